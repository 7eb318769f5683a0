#pragma once

#include <memory>
#include <string>
#include <vector>

#include "config/settings.h"
#include "hal/kinect/capture_link.h"
#include "hal/sensor.h"

namespace fitmirror {

/// Whether the camera of any Kinect model is on the USB bus.
bool kinect_is_plugged_in();

/// Seconds that the capture process is given.
struct CapturePatience {
  double first_frame = 15;  ///< Opening a newer model can take it off the bus for over 10 s.
  double next_frame = 1;
  double first_retry = 0.25;
  double longest_retry = 2;
};

/// A Kinect, read by a child process that is killed and started anew whenever frames stop. It never ends.
class Kinect final : public Sensor {
 public:
  /// `command` is a program and its arguments that call `run_capture_process`.
  Kinect(std::vector<std::string> command, const SensorSettings& settings, CapturePatience patience = {});
  ~Kinect() override;

  [[nodiscard]] Intrinsics format() const override { return colour_camera_; }
  [[nodiscard]] bool live() const override { return true; }
  ReadResult read(Frame& frame) override;

  /// A capture process is killed outright when the thread that started it ends, with no time to close the device.
  void release() override;

  /// How many capture processes have been started.
  [[nodiscard]] int starts() const { return starts_; }

 private:
  class Child;

  void copy_out(const CapturedFrame& captured, Frame& frame);
  void give_up_on_child(const std::string& reason);

  std::vector<std::string> command_;
  Intrinsics colour_camera_;
  CapturePatience patience_;
  std::unique_ptr<Child> child_;
  DeviceClock clock_;
  double deadline_ = 0;  ///< For the next frame, or with no child for the next start.
  double retry_delay_;
  int starts_ = 0;
  std::string last_complaint_;
};

}  // namespace fitmirror
