#pragma once

#include <string>

/// Messages to the service manager. Outside systemd they do nothing.
namespace fitmirror::systemd {

/// Whether a manager waits for these messages.
bool is_listening();

void notify_ready();
void notify_stopping();
void notify_status(const std::string& status);
void feed_watchdog();

/// Its unit, such as "gdm.service", or nothing. It waits a second at most.
std::string running_display_manager();

}  // namespace fitmirror::systemd
