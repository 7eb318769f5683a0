#include "hal/clock.h"

#include <unistd.h>

#include <cerrno>
#include <ctime>
#include <fstream>

#include "config/text.h"

namespace fitmirror {

double seconds_on(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

double monotonic_seconds() { return seconds_on(CLOCK_MONOTONIC); }

double thread_seconds() { return seconds_on(CLOCK_THREAD_CPUTIME_ID); }

double seconds_since_launch() {
  constexpr std::size_t kStartTimeAfterName = 19;
  std::string stat;
  std::getline(std::ifstream("/proc/self/stat"), stat);
  const auto fields = words(std::string_view(stat).substr(stat.rfind(')') + 1));
  if (fields.size() <= kStartTimeAfterName) return 0;
  return seconds_on(CLOCK_BOOTTIME) -
         parse_number(fields[kStartTimeAfterName]).value_or(0) / static_cast<double>(sysconf(_SC_CLK_TCK));
}

void sleep_until(double monotonic_time) {
  const auto whole = static_cast<time_t>(monotonic_time);
  const timespec wake{whole, static_cast<long>((monotonic_time - static_cast<double>(whole)) * 1e9)};
  while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &wake, nullptr) == EINTR) {
  }
}

}  // namespace fitmirror
