#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "config/rgb.h"

namespace fitmirror {

/// How the sensor is mounted; used while no floor shows.
struct SensorSettings {
  float height = 1.2F;
  float pitch_degrees = 0;  ///< Positive looks down.
  float roll_degrees = 0;
  int rotation = 0;                 ///< Degrees clockwise by which its pictures are turned upright: 0, 90, 180 or 270.
  float colour_focal_length = 525;  ///< Pixels; libfreenect does not report it.
  std::filesystem::path calibration;  ///< Empty for the system's.
  bool operator==(const SensorSettings&) const = default;
};

/// Where a shopper should stand, as distances from the sensor along the floor.
struct ZoneSettings {
  float nearest = 1.5F;
  float farthest = 3.5F;
  float half_width = 0.9F;
  bool operator==(const ZoneSettings&) const = default;
};

enum class ViewChoice : std::uint8_t { kMirror, kAvatar };

/// Zeros leave the choice to the screen.
struct ScreenMode {
  int width = 0, height = 0, hertz = 0;
  bool operator==(const ScreenMode&) const = default;
};

struct DisplaySettings {
  bool fullscreen = true;
  int width = 1280;
  int height = 720;
  int rate = 60;
  int rotation = 0;  ///< Degrees clockwise by which the picture is turned: 0, 90, 180 or 270.
  ViewChoice view = ViewChoice::kMirror;
  bool soft_body = true;
  float light_colour = 1;      ///< How far a garment takes on the colour of the room's light.
  std::filesystem::path font;  ///< Empty for Inter.
  std::string connector{};     ///< Such as "HDMI-A-1"; empty for the first that has a screen.
  ScreenMode mode{};
  bool operator==(const DisplaySettings&) const = default;
};

struct ShopSettings {
  std::filesystem::path catalogue;  ///< Empty for the shipped one.
  std::filesystem::path texts;      ///< Empty for the shipped file of `language`.
  std::filesystem::path logo;
  std::filesystem::path mannequin;  ///< The idle screen's model; empty for the drafted ones.
  std::string language = "en";
  std::string first_garment;
  Rgb accent{232, 169, 92};
  bool show_measurements = false;
  float dwell_seconds = 1;
  float grace_seconds = 2;
  bool operator==(const ShopSettings&) const = default;
};

struct FleetSettings {
  std::filesystem::path metrics;  ///< Empty for the service's own file, or outside the service for none.
  bool operator==(const FleetSettings&) const = default;
};

struct Settings {
  SensorSettings sensor;
  ZoneSettings zone;
  DisplaySettings display;
  ShopSettings shop;
  FleetSettings fleet;
  bool operator==(const Settings&) const = default;
};

inline constexpr const char* kSystemSettings = "/etc/fitmirror/fitmirror.toml";

/// Reads `file`; keys that it leaves out keep their defaults. Paths are relative to `original`, if it is a copy of
/// that. Throws InputError.
Settings load_settings(const std::filesystem::path& file, const std::filesystem::path& original = {});

/// Reads `file` if one is named, else the system's settings if there are any.
Settings find_settings(const std::filesystem::path& file);

/// Takes "1280x720" as the size of a window. Throws InputError.
void set_window_size(DisplaySettings& display, const std::string& size);

}  // namespace fitmirror
