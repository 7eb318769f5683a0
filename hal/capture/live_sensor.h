#pragma once

#include <atomic>
#include <functional>
#include <mutex>

#include "hal/capture/capture_child.h"
#include "hal/capture/usb.h"

namespace fitmirror {

/// Seconds that the capture process is given.
struct CapturePatience {
  double first_frame = 15;  ///< Opening a newer Kinect can take it off the bus for over 10 s.
  double after_opening = 2;
  double next_frame = 1;
  double first_retry = 0.25;
  double longest_retry = 1;
  double between_resets = 15;  ///< From one failed opening of such a Kinect to the next. It doubles.
  double without_colour =
      3;  ///< Before that is reported. The sensor is opened anew after twice as long, and that doubles.
};

/// A depth camera, read by a child process that is killed and started anew whenever frames stop. It never ends. Its
/// frames have the Kinect's size, whatever the camera's own, so one can be exchanged for another while the mirror runs.
class LiveSensor final : public Sensor {
 public:
  /// `command` starts a capture process for libfreenect, or with one more word, "openni2", for that. With no `library`
  /// it is the one for the camera that is on the bus.
  LiveSensor(std::vector<std::string> command, const SensorSettings& settings, CapturePatience patience = {},
             std::function<UsbSurvey()> survey = survey_usb, std::optional<CaptureLibrary> library = {});

  [[nodiscard]] Intrinsics format() const override;
  [[nodiscard]] bool live() const override { return true; }
  ReadResult read(Frame& frame) override;
  /// Takes up the focal length. The rotation stays, as the frames' size would change with it.
  void configure(const SensorSettings& settings) override { focal_length_ = settings.colour_focal_length; }
  [[nodiscard]] SensorHealth health() const override;
  void release() override { child_.reset(); }

  /// How many capture processes have been started.
  [[nodiscard]] int starts() const { return starts_; }

 private:
  void start_child();
  void copy_out(const CapturedFrame& captured, Frame& frame);
  void note_frames_arriving();
  void watch_colour(bool amiss);
  bool camera_has_come_back();
  [[nodiscard]] std::string explain_exit(int status, const std::string& reason) const;
  void give_up_on_child(const std::string& reason);

  std::vector<std::string> command_;
  std::atomic<float> focal_length_;
  int rotation_;
  CapturePatience patience_;
  std::function<UsbSurvey()> survey_;
  std::optional<CaptureLibrary> chosen_library_;
  CaptureLibrary library_ = CaptureLibrary::kFreenect;
  UsbSurvey bus_;
  double surveyed_ = 0;
  bool streaming_ = false;
  bool has_streamed_ = false;
  std::unique_ptr<CaptureChild> child_;
  DeviceClock clock_;
  Frame unturned_;
  double deadline_ = 0;  ///< For the next frame, or with no child for the next start.
  double retry_delay_;
  double next_reset_ = 0, reset_delay_;  ///< When a Kinect that opening resets may next be opened.
  double colour_seen_ = 0, colour_patience_;
  int starts_ = 0;
  mutable std::mutex health_mutex_;  ///< Not taken while whole frames flow.
  SensorHealth health_;
};

}  // namespace fitmirror
