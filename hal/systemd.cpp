#include "hal/systemd.h"

#include <systemd/sd-daemon.h>

#include <cstdlib>

namespace fitmirror::systemd {

bool is_listening() { return std::getenv("NOTIFY_SOCKET") != nullptr; }

void notify_ready() { sd_notify(0, "READY=1"); }
void notify_stopping() { sd_notify(0, "STOPPING=1"); }
void notify_status(const std::string& status) { sd_notify(0, ("STATUS=" + status).c_str()); }
void feed_watchdog() { sd_notify(0, "WATCHDOG=1"); }

}  // namespace fitmirror::systemd
