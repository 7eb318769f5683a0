#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "config/settings.h"
#include "hal/kinect/capture_link.h"
#include "hal/kinect/usb.h"
#include "hal/sensor.h"

namespace fitmirror {

/// Seconds that the capture process is given.
struct CapturePatience {
  double first_frame = 15;  ///< Opening a newer model can take it off the bus for over 10 s.
  double after_opening = 2;
  double next_frame = 1;
  double first_retry = 0.25;
  double longest_retry = 1;
};

/// A Kinect, read by a child process that is killed and started anew whenever frames stop. It never ends.
class Kinect final : public Sensor {
 public:
  /// `command` is a program and its arguments that call `run_capture_process`.
  Kinect(std::vector<std::string> command, const SensorSettings& settings, CapturePatience patience = {},
         std::function<UsbSurvey()> survey = survey_usb);
  ~Kinect() override;

  [[nodiscard]] Intrinsics format() const override;
  [[nodiscard]] bool live() const override { return true; }
  ReadResult read(Frame& frame) override;
  void configure(const SensorSettings& settings) override { focal_length_ = settings.colour_focal_length; }
  [[nodiscard]] SensorHealth health() const override;

  /// A capture process is killed outright when the thread that started it ends, with no time to close the device.
  void release() override;

  /// How many capture processes have been started.
  [[nodiscard]] int starts() const { return starts_; }

 private:
  class Child;

  void copy_out(const CapturedFrame& captured, Frame& frame);
  void note_frames_arriving();
  bool camera_has_come_back();
  void give_up_on_child(const std::string& reason);

  std::vector<std::string> command_;
  std::atomic<float> focal_length_;
  CapturePatience patience_;
  std::function<UsbSurvey()> survey_;
  UsbSurvey bus_;
  double surveyed_ = 0;
  bool streaming_ = false;
  bool has_streamed_ = false;
  std::unique_ptr<Child> child_;
  DeviceClock clock_;
  double deadline_ = 0;  ///< For the next frame, or with no child for the next start.
  double retry_delay_;
  int starts_ = 0;
  mutable std::mutex health_mutex_;  ///< Not taken while frames flow.
  SensorHealth health_;
};

}  // namespace fitmirror
