#include "hal/connectors.h"

#include <algorithm>
#include <fstream>

#include "config/text.h"

namespace fitmirror {

std::vector<Connector> connected_screens(const std::filesystem::path& folder) {
  constexpr std::string_view kPrefix = "card";
  std::vector<Connector> found;
  std::error_code no_cards;
  for (const auto& entry : std::filesystem::directory_iterator(folder, no_cards)) {
    const std::string name = entry.path().filename();
    const std::size_t dash = name.find('-');
    if (!name.starts_with(kPrefix) || dash == std::string::npos) continue;
    std::string status;
    std::ifstream(entry.path() / "status") >> status;
    const auto card = parse_number(name.substr(kPrefix.size(), dash - kPrefix.size()));
    if (status == "connected" && card) found.push_back({static_cast<int>(*card), name.substr(dash + 1)});
  }
  std::ranges::sort(found, {}, [](const Connector& each) { return std::tie(each.card, each.name); });
  return found;
}

const Connector& choose_screen(const std::vector<Connector>& screens, const std::string& name) {
  const auto named =
      std::ranges::find(screens, lower_case(name), [](const Connector& each) { return lower_case(each.name); });
  return named != screens.end() ? *named : screens.front();
}

std::vector<std::string> modes_of(const Connector& connector, const std::filesystem::path& folder) {
  std::vector<std::string> modes;
  std::ifstream list(folder / ("card" + std::to_string(connector.card) + "-" + connector.name) / "modes");
  for (std::string mode; list >> mode;) {
    if (std::ranges::count(modes, mode) == 0) modes.push_back(mode);
  }
  return modes;
}

}  // namespace fitmirror
