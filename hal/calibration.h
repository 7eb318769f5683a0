#pragma once

#include <filesystem>
#include <string>

#include "hal/sensor.h"

namespace fitmirror {

/// Where the sensor hangs, and what it sees when nobody is there.
struct Calibration {
  static constexpr int kVersion = 1;
  static constexpr const char* kSystemFile = "/var/lib/fitmirror/calibration.json";

  std::string source;  ///< "kinect", "simulated" or "recording".
  bool floor_seen = false;
  float height = 0, pitch_degrees = 0, roll_degrees = 0;
  Intrinsics camera;
  int stride = 1;
  DepthImage empty_scene;  ///< Millimetres at every `stride`th pixel of every `stride`th row; 0 for no reading.

  /// Throws InputError.
  static Calibration load(const std::filesystem::path& file);
  [[nodiscard]] std::string to_json() const;
};

}  // namespace fitmirror
