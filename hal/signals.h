#pragma once

namespace fitmirror {

/// From now on SIGTERM and SIGINT only set the flag that `stop_requested` reads.
void catch_stop_signals();
bool stop_requested();

/// The same for SIGHUP. `take_reload_request` clears its flag.
void catch_reload_signal();
bool take_reload_request();

}  // namespace fitmirror
