#include "hal/clock.h"

#include <cerrno>
#include <ctime>

namespace fitmirror {
namespace {
double seconds_on(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}
}  // namespace

double monotonic_seconds() { return seconds_on(CLOCK_MONOTONIC); }

double thread_seconds() { return seconds_on(CLOCK_THREAD_CPUTIME_ID); }

void sleep_until(double monotonic_time) {
  const auto whole = static_cast<time_t>(monotonic_time);
  const timespec wake{whole, static_cast<long>((monotonic_time - static_cast<double>(whole)) * 1e9)};
  while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &wake, nullptr) == EINTR) {
  }
}

}  // namespace fitmirror
