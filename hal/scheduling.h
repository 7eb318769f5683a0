#pragma once

#include <pthread.h>
#include <sched.h>

namespace fitmirror {

/// Names the calling thread and, for a priority above 0, asks for real-time scheduling. Returns whether it got it;
/// an ordinary user does not, and the mirror works without.
inline bool set_up_thread(const char* name, int priority) {
  pthread_setname_np(pthread_self(), name);
  const sched_param parameters{priority};
  return priority > 0 && sched_setscheduler(0, SCHED_FIFO, &parameters) == 0;
}

}  // namespace fitmirror
