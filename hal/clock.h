#pragma once

namespace fitmirror {

/// Shared by all processes, and untouched when the date is set. Safe in real time.
double monotonic_seconds();

/// Processor time used by the calling thread.
double thread_seconds();

void sleep_until(double monotonic_time);

}  // namespace fitmirror
