#include "hal/recording.h"

#include <cmath>

#include "config/files.h"
#include "config/input_error.h"
#include "config/text.h"
#include "config/toml_file.h"
#include "hal/image_file.h"
#include "hal/log.h"
#include "hal/resampling.h"

namespace fitmirror {
namespace {
namespace fs = std::filesystem;

constexpr std::size_t kLargestList = 64 * kMebibyte;  // about 18 hours at 30 Hz
constexpr int kSmallestFrameSide = 32;
constexpr double kNominalPeriod = 1.0 / 30;
}  // namespace

Recording::Recording(const fs::path& folder, AtEnd at_end) : at_end_(at_end) {
  if (std::error_code error; !fs::is_directory(folder, error)) {
    throw InputError(folder, fmt::format("{}; a recording is a folder that holds depth.txt, or an .oni file",
                                         fs::exists(folder, error) ? "is not a folder" : "is missing"));
  }
  depths_ = read_list(folder / "depth.txt");
  if (depths_.empty()) throw InputError(folder / "depth.txt", "lists no frames");
  if (fs::exists(folder / "rgb.txt")) colours_ = read_list(folder / "rgb.txt");

  DepthImage first;
  read_depth_png(depths_.front().file, first);
  if (std::min(first.width, first.height) < kSmallestFrameSide) {
    throw InputError(depths_.front().file, fmt::format("is {}x{}, but a frame needs at least {} pixels a side",
                                                       first.width, first.height, kSmallestFrameSide));
  }
  camera_.width = first.width;
  camera_.height = first.height;
  const fs::path camera_file = folder / "camera.toml";
  if (fs::exists(camera_file)) read_camera(camera_file);

  // A principal point far from the middle means that the figures belong to pictures of another size.
  const auto off_centre = [](float centre, int side) {
    return std::abs(centre / static_cast<float>(side) - 0.5F) > 0.2F;
  };
  if (off_centre(camera_.cx, camera_.width) || off_centre(camera_.cy, camera_.height)) {
    throw InputError(depths_.front().file,
                     fmt::format("is {}x{}, which does not suit cx = {} and cy = {}; give the right figures in {}",
                                 first.width, first.height, camera_.cx, camera_.cy, camera_file.string()));
  }
}

void Recording::read_camera(const fs::path& file) {
  TomlFile toml(file, kRecordingVersion);
  toml.read("fx", camera_.fx, 20, 20000);
  toml.read("fy", camera_.fy, 20, 20000);
  toml.read("cx", camera_.cx, 0, kLargestImageSide);
  toml.read("cy", camera_.cy, 0, kLargestImageSide);
  toml.read("depth_units_per_metre", depth_units_per_metre_, 10, 65535);
  toml.refuse_unknown_keys();
  for (const char* key : {"fx", "fy", "cx", "cy", "depth_units_per_metre"}) {
    if (!toml.has(key)) log_line(fmt::format("{} has no {}, so TUM's value is used", file.string(), key));
  }
}

std::vector<Recording::Entry> Recording::read_list(const fs::path& list) {
  std::vector<Entry> entries;
  const std::string text = read_text_file(list, kLargestList);
  std::size_t number = 0;
  for (std::string_view line : split(text, '\n')) {
    ++number;
    line = trimmed(line);
    if (line.empty() || line.starts_with('#')) continue;
    auto gap = line.find_first_of(" \t;");
    if (gap == std::string_view::npos) gap = line.rfind(',');
    const auto time = parse_number(line.substr(0, gap));
    if (!time || gap == std::string_view::npos) {
      throw InputError(list, number, fmt::format("expected \"seconds file\", found \"{:.60}\"", line));
    }
    if (!entries.empty() && *time <= entries.back().time) {
      throw InputError(list, number, fmt::format("the time {} is not later than the one before it", *time));
    }
    std::string name(trimmed(line.substr(gap + 1)));
    std::ranges::replace(name, '\\', '/');
    const fs::path file = list.parent_path() / name;
    if (std::error_code error; !fs::is_regular_file(file, error)) {
      throw InputError(list, number, fmt::format("{} is missing", file.string()));
    }
    entries.push_back({*time, file});
  }
  return entries;
}

void Recording::require_size(const fs::path& file, int width, int height) const {
  if (width == camera_.width && height == camera_.height) return;
  throw InputError(file, fmt::format("is {}x{}, but the recording's first depth frame is {}x{}", width, height,
                                     camera_.width, camera_.height));
}

void Recording::read_depth(const Entry& entry, DepthImage& depth) const {
  read_depth_png(entry.file, depth);
  require_size(entry.file, depth.width, depth.height);
  const float to_millimetres = 1000 / depth_units_per_metre_;
  if (to_millimetres == 1) return;
  for (std::uint16_t& value : depth.pixels) {
    const float millimetres = std::rint(static_cast<float>(value) * to_millimetres);
    value = millimetres > UINT16_MAX ? 0 : static_cast<std::uint16_t>(millimetres);
  }
}

void Recording::read_colour(double time, Frame& frame) const {
  ColourImage& colour = frame.colour;
  frame.colour_delay = 0;
  frame.fine_colour.reset(0, 0);
  if (colours_.empty()) {
    colour.reset(0, 0);
    return;
  }
  auto nearest = std::ranges::lower_bound(colours_, time, {}, &Entry::time);
  if (nearest == colours_.end() || (nearest != colours_.begin() && time - (nearest - 1)->time < nearest->time - time)) {
    --nearest;
  }
  frame.colour_delay = static_cast<float>(nearest->time - time);
  read_colour_image(nearest->file, colour);
  if (colour.width == camera_.width && colour.height == camera_.height) return;
  // It must show the depth's view, and so have its shape to within a pixel.
  const bool same_shape = std::abs(colour.width * camera_.height - colour.height * camera_.width) < camera_.width;
  if (!same_shape || colour.width < camera_.width) require_size(nearest->file, colour.width, colour.height);
  const ColourImage larger = std::exchange(colour, {});
  set_colour(larger.pixels.data(), resized(camera_, larger.width, larger.height), frame);
}

int Recording::colour_width() const {
  if (colours_.empty()) return camera_.width;
  ColourImage first;
  read_colour_image(colours_.front().file, first);
  return first.width;
}

ReadResult Recording::read(Frame& frame) {
  if (next_ == depths_.size()) {
    if (at_end_ == AtEnd::kStop) return ReadResult::kEnded;
    next_ = 0;
    time_offset_ += depths_.back().time - depths_.front().time + kNominalPeriod;
  }
  const Entry& entry = depths_[next_++];
  frame.camera = camera_;
  frame.time = entry.time + time_offset_;
  read_depth(entry, frame.depth);
  read_colour(entry.time, frame);
  return ReadResult::kFrame;
}

}  // namespace fitmirror
