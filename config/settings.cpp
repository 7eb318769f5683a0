#include "config/settings.h"

#include <cmath>

#include "config/input_error.h"
#include "config/text.h"
#include "config/toml_file.h"

namespace fitmirror {
namespace {
constexpr int kSettingsVersion = 1;
constexpr int kSmallestSide = 120;
constexpr int kLargestSide = 8192;
/// Relative to the settings, like every path, but it need not exist yet.
void read_output_path(TomlFile& toml, const std::string& key, const std::filesystem::path& settings,
                      std::filesystem::path& target) {
  std::string name;
  toml.read(key, name);
  if (!name.empty()) target = settings.parent_path() / name;
}

/// From "1920x1080", "1920 x 1080" or "1920x1080@50".
std::optional<ScreenMode> parse_mode(const std::string& text) {
  const std::string plain = replaced(replaced(replaced(lower_case(text), "×", "x"), "hz", ""), " ", "");
  const auto parts = split(plain, '@');
  const auto sides = split(parts.front(), 'x');
  if (parts.size() > 2 || sides.size() != 2) return std::nullopt;
  const double width = parse_number(sides[0]).value_or(0), height = parse_number(sides[1]).value_or(0);
  const double hertz = parts.size() == 2 ? parse_number(parts[1]).value_or(-1) : 0;
  const auto is_side = [](double pixels) {
    return pixels >= kSmallestSide && pixels <= kLargestSide && pixels == std::floor(pixels);
  };
  if (!is_side(width) || !is_side(height) || hertz < 0 || hertz > 1000) return std::nullopt;
  return ScreenMode{static_cast<int>(width), static_cast<int>(height), static_cast<int>(std::lround(hertz))};
}

void read_mode(TomlFile& toml, const std::string& key, ScreenMode& target) {
  std::string text;
  toml.read(key, text);
  if (text.empty()) return;
  const auto mode = parse_mode(text);
  if (!mode) toml.refuse(key, R"(must be a size such as "1920x1080", or with a rate "1920x1080@50")");
  target = *mode;
}

void read_rotation(TomlFile& toml, const std::string& key, int& target) {
  toml.read(key, target, std::numeric_limits<int>::min(), std::numeric_limits<int>::max());
  if (target % 90 != 0 || target < 0 || target > 270) toml.refuse(key, "must be 0, 90, 180 or 270");
}
}  // namespace

Settings load_settings(const std::filesystem::path& file, const std::filesystem::path& original) {
  Settings settings;
  const std::filesystem::path& home = original.empty() ? file : original;
  TomlFile toml(file, kSettingsVersion);
  toml.set_folder(home.parent_path());
  read_rotation(toml, "sensor.rotation", settings.sensor.rotation);
  toml.read("sensor.height", settings.sensor.height, 0.1, 4);
  toml.read("sensor.pitch_degrees", settings.sensor.pitch_degrees, -45, 45);
  toml.read("sensor.roll_degrees", settings.sensor.roll_degrees, -20, 20);
  toml.read("sensor.colour_focal_length", settings.sensor.colour_focal_length, 400, 700);
  read_output_path(toml, "sensor.calibration", home, settings.sensor.calibration);
  read_output_path(toml, "fleet.metrics", home, settings.fleet.metrics);
  toml.read("zone.nearest", settings.zone.nearest, 0.5, 5);
  toml.read("zone.farthest", settings.zone.farthest, 1, 6);
  toml.read("zone.half_width", settings.zone.half_width, 0.2, 3);
  toml.read("display.fullscreen", settings.display.fullscreen);
  toml.read("display.width", settings.display.width, kSmallestSide, kLargestSide);
  toml.read("display.height", settings.display.height, kSmallestSide, kLargestSide);
  toml.read("display.rate", settings.display.rate, 10, 240);
  settings.display.view = static_cast<ViewChoice>(toml.choice("display.view", {"mirror", "avatar"}, 0));
  read_rotation(toml, "display.rotation", settings.display.rotation);
  toml.read("display.connector", settings.display.connector);
  read_mode(toml, "display.mode", settings.display.mode);
  toml.read("display.soft_body", settings.display.soft_body);
  toml.read("display.light_colour", settings.display.light_colour, 0, 1);
  toml.read_path("shop.mannequin", settings.shop.mannequin);
  toml.read_path("display.font", settings.display.font);
  toml.read_path("shop.catalogue", settings.shop.catalogue);
  toml.read_path("shop.texts", settings.shop.texts);
  toml.read_path("shop.logo", settings.shop.logo);
  const std::vector<std::string> languages{"en", "de"};
  settings.shop.language = languages[toml.choice("shop.language", languages, 0)];
  toml.read("shop.first_garment", settings.shop.first_garment);
  toml.read("shop.accent", settings.shop.accent);
  toml.read("shop.show_measurements", settings.shop.show_measurements);
  toml.read("shop.dwell_seconds", settings.shop.dwell_seconds, 0.4, 5);
  toml.read("shop.grace_seconds", settings.shop.grace_seconds, 0.2, 30);
  toml.refuse_unknown_keys();
  if (settings.zone.farthest <= settings.zone.nearest) {
    toml.refuse(toml.has("zone.farthest") ? "zone.farthest" : "zone.nearest",
                fmt::format("leaves no zone: nearest is {} m and farthest is {} m", settings.zone.nearest,
                            settings.zone.farthest));
  }
  return settings;
}

Settings find_settings(const std::filesystem::path& file) {
  if (!file.empty()) return load_settings(file);
  return std::filesystem::exists(kSystemSettings) ? load_settings(kSystemSettings) : Settings{};
}

void set_window_size(DisplaySettings& display, const std::string& size) {
  const auto mode = parse_mode(size);
  if (!mode || mode->hertz != 0) {
    throw InputError(fmt::format("--size {}: give WIDTHxHEIGHT, such as 1280x720, each from {} to {}", size,
                                 kSmallestSide, kLargestSide));
  }
  display.width = mode->width;
  display.height = mode->height;
  display.fullscreen = false;
}

}  // namespace fitmirror
