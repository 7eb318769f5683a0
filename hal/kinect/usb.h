#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace fitmirror {

/// The camera of a Kinect, as libusb describes it.
struct UsbCamera {
  std::string model;
  int bus = 0;
  int address = 0;  ///< It changes whenever the camera leaves the bus and comes back.
  bool fast_enough = true;
  bool may_open = false;
  bool only_for_root = false;
  bool may_autosuspend = false;
  std::string kernel_driver;  ///< That has claimed it, if any.
  bool operator==(const UsbCamera&) const = default;
};

struct UsbSurvey {
  std::string failure;  ///< Why the bus cannot be read, if it cannot.
  std::optional<UsbCamera> camera;
  bool other_parts = false;  ///< A motor, hub or audio device, which can show with no 12 V supply.
};

/// Looks at the bus without opening any device.
UsbSurvey survey_usb();

/// What to do about a survey that found no camera.
std::string advice_for_missing_camera(const UsbSurvey& survey);

}  // namespace fitmirror
