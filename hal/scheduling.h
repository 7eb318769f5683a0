#pragma once

#include <string>

namespace fitmirror {

/// Names the calling thread and holds its real-time priority, if it may have one; the mirror works without.
/// A thread that hardly rests would starve every ordinary one, the worker included, so it gives the priority up for as
/// long as that lasts.
class ThreadPriority {
 public:
  /// A priority of 0 asks for nothing.
  ThreadPriority(const char* name, int priority);

  /// Call it in each turn of the thread's loop. Safe in real time.
  void review();
  [[nodiscard]] bool real_time() const { return real_time_; }

 private:
  int priority_;
  bool real_time_ = false;
  double reviewed_, used_;
};

bool may_run_in_real_time();

/// Keeps pages in memory once they are touched, where the limit on that is lifted.
void lock_memory_if_allowed();

/// Of this process.
double resident_bytes();

/// For which a hypervisor has kept this virtual machine's cores waiting since it started, over all of them.
double stolen_seconds();

/// The computer, for reports.
struct Hardware {
  std::string processor, kernel;
  std::string governor;  ///< Of the processor's frequency; empty if there is none.
  int cores = 0;
  double memory_bytes = 0;

  static Hardware here();
};

}  // namespace fitmirror
