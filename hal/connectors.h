#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace fitmirror {

/// A graphics card's socket that has a screen on it.
struct Connector {
  int card = 0;  ///< The N of /dev/dri/cardN, which can change from boot to boot.
  std::string name;
  bool operator==(const Connector&) const = default;
};

inline constexpr const char* kDrmFolder = "/sys/class/drm";

/// In order of card and name.
std::vector<Connector> connected_screens(const std::filesystem::path& folder = kDrmFolder);

/// The one of this name, in any letter case, or else the first. There must be one.
const Connector& choose_screen(const std::vector<Connector>& screens, const std::string& name);

/// The sizes that its screen offers, such as "1920x1080", with its own first.
std::vector<std::string> modes_of(const Connector& connector, const std::filesystem::path& folder = kDrmFolder);

}  // namespace fitmirror
