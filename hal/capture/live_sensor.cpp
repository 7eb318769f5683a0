#include "hal/capture/live_sensor.h"

#include <fmt/format.h>
#include <sys/wait.h>

#include <utility>

#include "hal/capture/capture_process.h"
#include "hal/clock.h"
#include "hal/log.h"
#include "hal/resampling.h"

namespace fitmirror {

LiveSensor::LiveSensor(std::vector<std::string> command, const SensorSettings& settings, CapturePatience patience,
                       std::function<UsbSurvey()> survey, std::optional<CaptureLibrary> library)
    : command_(std::move(command)),
      focal_length_(settings.colour_focal_length),
      rotation_(settings.rotation),
      patience_(patience),
      survey_(std::move(survey)),
      chosen_library_(library),
      retry_delay_(patience.first_retry),
      reset_delay_(patience.between_resets),
      colour_patience_(2 * patience.without_colour) {}

Intrinsics LiveSensor::format() const { return turned({.fx = focal_length_, .fy = focal_length_}, rotation_); }

SensorHealth LiveSensor::health() const {
  const std::lock_guard lock(health_mutex_);
  return health_;
}

bool LiveSensor::camera_has_come_back() {
  constexpr double kSecondsBetweenSurveys = 0.5;
  if (monotonic_seconds() < surveyed_ + kSecondsBetweenSurveys) return false;
  surveyed_ = monotonic_seconds();
  const auto place = [](const UsbSurvey& bus) {
    return bus.camera ? std::pair(bus.camera->bus, bus.camera->address) : std::pair(0, 0);
  };
  const UsbSurvey before = std::exchange(bus_, survey_());
  return bus_.camera && place(bus_) != place(before);
}

void LiveSensor::note_frames_arriving() {
  colour_seen_ = monotonic_seconds();
  retry_delay_ = patience_.first_retry;
  const std::lock_guard lock(health_mutex_);
  health_.reconnects += std::exchange(has_streamed_, true) ? 1 : 0;
  if (std::exchange(health_.fault, {}).empty()) return;
  log_event(Severity::kInfo, "sensor", health_.name + ": frames are arriving",
            {{"RECONNECTS", std::to_string(health_.reconnects)}});
}

/// Only opening the sensor again can bring its colour back. That stops the depth too, so it is tried less and less
/// often.
void LiveSensor::watch_colour(bool amiss) {
  constexpr double kLongestPatience = 900;
  const double now = monotonic_seconds();
  if (!amiss) std::tie(colour_seen_, colour_patience_) = std::pair(now, 2 * patience_.without_colour);
  const bool stopped = amiss && (health_.colour_stopped || now > colour_seen_ + patience_.without_colour);
  if (stopped != health_.colour_stopped) {
    const std::lock_guard lock(health_mutex_);
    health_.colour_stopped = stopped;
    log_event(stopped ? Severity::kWarning : Severity::kInfo, "sensor",
              health_.name + (stopped ? ": it sends depth but no colour" : ": its colour is back"));
  }
  if (now < colour_seen_ + colour_patience_) return;
  colour_patience_ = std::min(2 * colour_patience_, kLongestPatience);
  child_.reset();
  streaming_ = false;
  deadline_ = now;
}

void LiveSensor::start_child() {
  constexpr double kLongestResetDelay = 120;
  library_ = chosen_library_.value_or(bus_.camera ? bus_.camera->library : library_);
  std::vector<std::string> command = command_;
  if (library_ == CaptureLibrary::kOpenNi) command.emplace_back("openni2");
  child_ = std::make_unique<CaptureChild>(command);
  ++starts_;
  deadline_ = monotonic_seconds() + patience_.first_frame;
  if (bus_.camera && bus_.camera->resets_when_opened) {
    next_reset_ = monotonic_seconds() + reset_delay_;
    reset_delay_ = std::min(2 * reset_delay_, kLongestResetDelay);
  }
  const std::lock_guard lock(health_mutex_);
  health_.name = library_ == CaptureLibrary::kOpenNi ? "OpenNI2" : "Kinect";
}

ReadResult LiveSensor::read(Frame& frame) {
  constexpr double kLongestWait = 0.1;
  // A process that hangs in opening a camera that has since been plugged in anew is not worth waiting for, unless it
  // was the opening that took the camera off the bus.
  if (!streaming_ && camera_has_come_back() && monotonic_seconds() > next_reset_) {
    child_.reset();
    deadline_ = 0;
  }
  if (!child_) {
    const double start = std::max(deadline_, next_reset_);
    sleep_until(std::min(start, monotonic_seconds() + kLongestWait));
    if (monotonic_seconds() < start) return ReadResult::kNothingYet;
    start_child();
  }
  const CaptureChild::News news = child_->wait();
  if (news == CaptureChild::News::kOpened) deadline_ = monotonic_seconds() + patience_.after_opening;
  if (child_->frames().take()) {
    const CapturedFrame& captured = child_->frames().current();
    copy_out(captured, frame);
    deadline_ = monotonic_seconds() + patience_.next_frame;
    if (monotonic_seconds() > next_reset_) reset_delay_ = patience_.between_resets;
    if (!std::exchange(streaming_, true)) note_frames_arriving();
    watch_colour(captured.colour_expected && !captured.has_colour);
    return ReadResult::kFrame;
  }
  if (news == CaptureChild::News::kEnded) {
    const int status = child_->stop();
    give_up_on_child(explain_exit(status, child_->reason()));
  } else if (monotonic_seconds() > deadline_) {
    child_->stop();
    give_up_on_child(child_->reason().empty() ? "it sends no frames" : "it sends no frames: " + child_->reason());
  }
  return ReadResult::kNothingYet;
}

void LiveSensor::copy_out(const CapturedFrame& captured, Frame& frame) {
  Frame& level = rotation_ == 0 ? frame : unturned_;
  level.camera = cropped_to(with_focal_length(captured.depth_camera, focal_length_), kKinectWidth, kKinectHeight);
  captured.unpack(focal_length_, level);
  if (rotation_ != 0) turn_pictures(level, rotation_, frame);
  frame.arrival = captured.arrival;
  frame.colour_delay = captured.colour_delay;
  frame.time = clock_.seconds(captured.device_ticks, captured.arrival);
}

std::string LiveSensor::explain_exit(int status, const std::string& reason) const {
  if (WIFSIGNALED(status)) return fmt::format("the capture process died of signal {}", WTERMSIG(status));
  const std::string because = reason.empty() ? "" : ": " + reason;
  switch (WEXITSTATUS(status)) {
    case kCaptureNoSensor:
      return advice_for_missing_camera(bus_, library_);
    case kCaptureCannotOpen:
      return "it cannot be opened" + because + advice_for_failed_opening(bus_, reason);
    case kCaptureStreamEnded:
      return "its stream ended" + because;
    default:
      return fmt::format("the capture process exited with status {}", WEXITSTATUS(status));
  }
}

void LiveSensor::give_up_on_child(const std::string& reason) {
  child_.reset();
  streaming_ = false;
  const std::lock_guard lock(health_mutex_);
  if (reason != std::exchange(health_.fault, reason))
    log_event(Severity::kWarning, "sensor", fmt::format("{}: {}. Trying again.", health_.name, reason),
              {{"REASON", reason}});
  deadline_ = monotonic_seconds() + retry_delay_;
  retry_delay_ = std::min(2 * retry_delay_, patience_.longest_retry);
}

}  // namespace fitmirror
