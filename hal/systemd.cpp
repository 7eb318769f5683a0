#include "hal/systemd.h"

#include <systemd/sd-bus.h>
#include <systemd/sd-daemon.h>

#include <cstdlib>
#include <memory>

namespace fitmirror::systemd {

bool is_listening() { return std::getenv("NOTIFY_SOCKET") != nullptr; }

void notify_ready() { sd_notify(0, "READY=1"); }
void notify_stopping() { sd_notify(0, "STOPPING=1"); }
void notify_status(const std::string& status) { sd_notify(0, ("STATUS=" + status).c_str()); }
void feed_watchdog() { sd_notify(0, "WATCHDOG=1"); }

std::string running_display_manager() {
  constexpr std::uint64_t kPatienceMicroseconds = 500'000;
  sd_bus* opened = nullptr;
  if (sd_bus_open_system(&opened) < 0) return {};
  const std::unique_ptr<sd_bus, decltype(&sd_bus_close_unref)> bus(opened, sd_bus_close_unref);
  sd_bus_set_method_call_timeout(bus.get(), kPatienceMicroseconds);
  const auto property = [&](const char* name) -> std::string {
    char* value = nullptr;
    sd_bus_get_property_string(bus.get(), "org.freedesktop.systemd1",
                               "/org/freedesktop/systemd1/unit/display_2dmanager_2eservice",
                               "org.freedesktop.systemd1.Unit", name, nullptr, &value);
    const std::unique_ptr<char, decltype(&std::free)> owner(value, std::free);
    return value != nullptr ? value : "";
  };
  return property("ActiveState").starts_with("activ") ? property("Id") : "";
}

}  // namespace fitmirror::systemd
