#pragma once

#include <ctime>

namespace fitmirror {

/// 0 for the clock of a thread that has ended.
double seconds_on(clockid_t clock);

/// Shared by all processes, and untouched when the date is set. Safe in real time.
double monotonic_seconds();

/// Processor time used by the calling thread.
double thread_seconds();

/// Since the kernel started this process, to a hundredth of a second.
double seconds_since_launch();

void sleep_until(double monotonic_time);

}  // namespace fitmirror
