#include "hal/scheduling.h"

#include <fmt/format.h>
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <fstream>
#include <future>

#include "config/text.h"
#include "hal/clock.h"

namespace fitmirror {
namespace {
bool set_priority(int priority) {
  const sched_param parameters{priority};
  return sched_setscheduler(0, priority > 0 ? SCHED_FIFO : SCHED_OTHER, &parameters) == 0;
}

double bytes_in_pages(long pages) { return static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE)); }
}  // namespace

ThreadPriority::ThreadPriority(const char* name, int priority)
    : priority_(priority > 0 && set_priority(priority) ? priority : 0),
      real_time_(priority_ > 0),
      reviewed_(monotonic_seconds()),
      used_(thread_seconds()) {
  pthread_setname_np(pthread_self(), name);
}

void ThreadPriority::review() {
  constexpr double kSecondsBetween = 1;
  constexpr double kGreedy = 0.8;
  constexpr double kModest = 0.5;
  const double now = monotonic_seconds();
  if (priority_ == 0 || now - reviewed_ < kSecondsBetween) return;
  const double used = thread_seconds();
  const bool wanted = (used - used_) / (now - reviewed_) < (real_time_ ? kGreedy : kModest);
  if (wanted != real_time_ && set_priority(wanted ? priority_ : 0)) real_time_ = wanted;
  reviewed_ = now;
  used_ = used;
}

bool may_run_in_real_time() {
  constexpr int kHighestUsed = 12;
  return std::async(std::launch::async, set_priority, kHighestUsed).get();
}

void lock_memory_if_allowed() {
  // Under any finite limit, locking future pages would make a later allocation fail.
  if (rlimit limit{}; getrlimit(RLIMIT_MEMLOCK, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY)
    mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT);
}

double resident_bytes() {
  long mapped = 0;
  long resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return bytes_in_pages(resident);
}

double stolen_seconds() {
  constexpr int kStealColumn = 8;
  std::ifstream stat("/proc/stat");
  std::string word;
  for (int column = 0; column <= kStealColumn; ++column) stat >> word;
  return parse_number(word).value_or(0) / static_cast<double>(sysconf(_SC_CLK_TCK));
}

Hardware Hardware::here() {
  Hardware hardware;
  utsname system{};
  uname(&system);
  hardware.kernel = fmt::format("{} {} {}", system.sysname, system.release, system.machine);
  hardware.processor = system.machine;
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name") || line.starts_with("Model"))
      hardware.processor = trimmed(std::string_view(line).substr(line.find(':') + 1));
  }
  std::ifstream("/sys/devices/system/cpu/cpu0/cpufreq/scaling_governor") >> hardware.governor;
  cpu_set_t allowed{};
  sched_getaffinity(0, sizeof(allowed), &allowed);
  hardware.cores = CPU_COUNT(&allowed);
  hardware.memory_bytes = bytes_in_pages(sysconf(_SC_PHYS_PAGES));
  return hardware;
}

}  // namespace fitmirror
