#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace fitmirror {

enum class CaptureLibrary : std::uint8_t { kFreenect, kOpenNi };

/// A depth camera, as libusb describes it.
struct UsbCamera {
  std::string model;
  CaptureLibrary library = CaptureLibrary::kFreenect;
  std::string driver_source;        ///< Who supplies its OpenNI2 driver, if Debian does not.
  bool resets_when_opened = false;  ///< libfreenect resets its audio device, which can take all of it off the bus.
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

/// What to do when the library finds no camera.
std::string advice_for_missing_camera(const UsbSurvey& survey, CaptureLibrary library);

/// A clause to add to the library's `reason`, or nothing if the cause is not known.
std::string advice_for_failed_opening(const UsbSurvey& survey, const std::string& reason);

}  // namespace fitmirror
