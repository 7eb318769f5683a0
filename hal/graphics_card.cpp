#include "hal/graphics_card.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include <fstream>
#include <memory>
#include <span>

#include "config/text.h"
#include "hal/descriptor.h"
#include "hal/systemd.h"

namespace fitmirror {
namespace {
/// Opening a card that has no master makes this process its master, until it is closed.
std::unique_ptr<Descriptor> open_card(int card) {
  const int opened = open(fmt::format("/dev/dri/card{}", card).c_str(), O_RDWR | O_CLOEXEC);
  return opened < 0 ? nullptr : std::make_unique<Descriptor>(opened, "open");
}

/// Only root may read the kernel's table, so the unit leaves the service a copy as it starts.
std::string clients_of(int card) {
  std::ifstream table(fmt::format("/sys/kernel/debug/dri/{}/clients", card));
  if (const char* folder = std::getenv("RUNTIME_DIRECTORY"); !table && folder != nullptr)
    table = std::ifstream(std::string(folder) + "/drm-clients");
  std::string text;
  std::getline(table, text, '\0');
  return text;
}
}  // namespace

std::string master_in(const std::string& clients, int card) {
  for (const std::string_view line : split(clients, '\n')) {
    // The columns are command, process, card and master, and a command may have spaces.
    const auto cells = words(line);
    for (std::size_t i = 3; i < cells.size(); ++i) {
      if (cells[i] == "y" && cells[i - 1] == std::to_string(card) && parse_number(cells[i - 2]))
        return fmt::format("{} (process {})", fmt::join(std::span(cells).first(i - 2), " "), cells[i - 2]);
    }
  }
  return {};
}

std::string holder_of_card(int card) {
  const auto device = open_card(card);
  if (!device || drmIsMaster(device->get()) != 0) return {};
  // A desktop gets its card from logind, which the kernel then names.
  std::string master = master_in(clients_of(card), card);
  if (!master.empty() && !master.starts_with("systemd-logind")) return master;
  const std::string manager = systemd::running_display_manager();
  return manager.empty() ? "another program" : "the display manager " + manager;
}

std::vector<std::string> connectors_in_order(int card) {
  std::vector<std::string> names;
  const auto device = open_card(card);
  const std::unique_ptr<drmModeRes, decltype(&drmModeFreeResources)> resources(
      device ? drmModeGetResources(device->get()) : nullptr, drmModeFreeResources);
  if (!resources) return names;
  for (const std::uint32_t id : std::span(resources->connectors, resources->count_connectors)) {
    const std::unique_ptr<drmModeConnector, decltype(&drmModeFreeConnector)> connector(
        drmModeGetConnector(device->get(), id), drmModeFreeConnector);
    if (!connector || connector->connection != DRM_MODE_CONNECTED || connector->count_modes == 0) continue;
    const char* type = drmModeGetConnectorTypeName(connector->connector_type);
    names.push_back(fmt::format("{}-{}", type != nullptr ? type : "Unknown", connector->connector_type_id));
  }
  return names;
}

}  // namespace fitmirror
