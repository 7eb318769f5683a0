#pragma once

#include <filesystem>

#include "hal/capture/capture_child.h"
#include "hal/recording.h"

namespace fitmirror {

bool is_oni_file(const std::filesystem::path& path);

/// Plays an OpenNI recording through a capture process, as OpenNI2 can hang or crash on one. It loses no frame.
class OniFile final : public Sensor {
 public:
  /// `command` is as for LiveSensor. This and `read` throw InputError for a bad file. One that repeats starts again if
  /// its process is killed.
  OniFile(std::vector<std::string> command, std::filesystem::path file, Recording::AtEnd at_end);

  [[nodiscard]] Intrinsics format() const override { return camera_; }
  /// Waits until it has a frame, as a folder's recording does.
  ReadResult read(Frame& frame) override;
  [[nodiscard]] SensorHealth health() const override { return {"OpenNI2", "", false, restarts_}; }

 private:
  /// Returns false once the process has ended.
  bool take_frame();

  std::vector<std::string> command_;
  std::filesystem::path file_;
  Recording::AtEnd at_end_;
  std::unique_ptr<CaptureChild> child_;
  Intrinsics camera_;
  bool frame_waiting_ = false;
  std::optional<std::uint32_t> ticks_;  ///< Of the last frame from this process.
  std::optional<double> time_;
  std::atomic<int> restarts_ = 0;
};

}  // namespace fitmirror
