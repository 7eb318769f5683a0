#pragma once

namespace fitmirror {

/// From now on SIGTERM and SIGINT only set the flag that `stop_requested` reads.
void catch_stop_signals();

bool stop_requested();

}  // namespace fitmirror
