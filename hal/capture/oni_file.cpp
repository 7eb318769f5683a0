#include "hal/capture/oni_file.h"

#include <sys/wait.h>

#include <fstream>
#include <utility>

#include "config/input_error.h"
#include "config/text.h"
#include "hal/clock.h"
#include "hal/log.h"
#include "hal/resampling.h"

namespace fitmirror {

bool is_oni_file(const std::filesystem::path& path) {
  std::error_code error;
  return lower_case(path.extension().string()) == ".oni" && !std::filesystem::is_directory(path, error);
}

OniFile::OniFile(std::vector<std::string> command, std::filesystem::path file, Recording::AtEnd at_end)
    : command_(std::move(command)), file_(std::move(file)), at_end_(at_end) {
  if (std::error_code error; !std::filesystem::is_regular_file(file_, error) || !std::ifstream(file_))
    throw InputError(file_, "is missing, or may not be read");
  if (std::filesystem::file_size(file_) == 0) throw InputError(file_, "is empty");
  command_.insert(command_.end(), {"openni2", file_.string()});
  child_ = std::make_unique<CaptureChild>(command_);
  frame_waiting_ = take_frame();
  if (!frame_waiting_) throw InputError(file_, "has no frames");
  const Intrinsics& own = child_->frames().current().depth_camera;
  camera_ = cropped_to(own, own.width, own.height);
}

bool OniFile::take_frame() {
  constexpr double kPatience = 8;  // Longer than the process's own, and shorter than the watchdog's.
  const double deadline = monotonic_seconds() + kPatience;
  for (bool ended = false; !child_->frames().take();
       ended = child_->wait() == CaptureChild::News::kEnded || monotonic_seconds() > deadline) {
    if (!ended) continue;
    const int status = child_->stop();
    if (!child_->reason().empty()) throw InputError(file_, child_->reason());
    if (status == 0 && monotonic_seconds() < deadline) return false;
    const std::string fault = WIFSIGNALED(status)
                                  ? fmt::format("the capture process died of signal {}", WTERMSIG(status))
                                  : "the capture process failed";
    if (at_end_ == Recording::AtEnd::kStop || !time_) throw InputError(file_, "cannot be played: " + fault);
    ++restarts_;
    log_event(Severity::kWarning, "sensor", fmt::format("OpenNI2: {}. Starting the file again.", fault),
              {{"REASON", fault}});
    return false;
  }
  return true;
}

ReadResult OniFile::read(Frame& frame) {
  constexpr double kUsualPeriod = 1.0 / 30;
  if (!std::exchange(frame_waiting_, false) && !take_frame()) {
    if (at_end_ == Recording::AtEnd::kStop) return ReadResult::kEnded;
    ticks_.reset();
    child_ = std::make_unique<CaptureChild>(command_);
    if (!take_frame()) return ReadResult::kNothingYet;
  }
  const CapturedFrame& captured = child_->frames().current();
  frame.camera = camera_;
  captured.unpack(0, frame);
  frame.colour_delay = captured.colour_delay;
  const double step = ticks_ ? seconds_between(*ticks_, captured.device_ticks) : 0;
  ticks_ = captured.device_ticks;
  frame.time = time_.emplace(time_ ? *time_ + (step > 0 ? step : kUsualPeriod) : 0);
  return ReadResult::kFrame;
}

}  // namespace fitmirror
