#include "hal/recording_writer.h"

#include "config/files.h"
#include "config/input_error.h"
#include "hal/image_file.h"
#include "hal/recording.h"

namespace fitmirror {

RecordingWriter::RecordingWriter(std::filesystem::path folder) : folder_(std::move(folder)) {
  require_empty_folder(folder_);
  make_folder(folder_);
}

void RecordingWriter::write(const Frame& frame) {
  if (frames_ == 0) {
    first_time_ = frame.time;
    const Intrinsics& camera = frame.camera;
    write_file(folder_ / "camera.toml",
               fmt::format("version = {}\nfx = {}\nfy = {}\ncx = {}\ncy = {}\ndepth_units_per_metre = 1000\n",
                           kRecordingVersion, camera.fx, camera.fy, camera.cx, camera.cy));
    make_folder(folder_ / "depth");
  }
  const double time = frame.time - first_time_;
  if (!frame.colour.empty()) {
    const std::string colour_file = fmt::format("rgb/{:06}.jpg", frames_);
    make_folder(folder_ / "rgb");
    write_jpeg(folder_ / colour_file, frame.finest_colour());
    // The times must rise, even where two frames share one picture.
    colour_time_ = std::max(colour_time_ + 1e-4, time + frame.colour_delay);
    list(colour_list_, "rgb.txt", colour_time_, colour_file);
  }
  const std::string depth_file = fmt::format("depth/{:06}.png", frames_);
  write_png(folder_ / depth_file, frame.depth);
  list(depth_list_, "depth.txt", time, depth_file);
  ++frames_;
}

void RecordingWriter::list(std::ofstream& stream, const char* list_name, double time, const std::string& file) {
  if (!stream.is_open()) {
    stream.open(folder_ / list_name);
    stream << "# seconds file\n";
  }
  stream << fmt::format("{:.6f} {}\n", time, file) << std::flush;
  if (!stream) throw std::runtime_error(fmt::format("{}: cannot be written", (folder_ / list_name).string()));
}

}  // namespace fitmirror
