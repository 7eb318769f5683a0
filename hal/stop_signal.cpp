#include "hal/stop_signal.h"

#include <atomic>
#include <csignal>

namespace fitmirror {
namespace {
std::atomic<bool> signalled = false;
}

void catch_stop_signals() {
  struct sigaction action{};
  action.sa_handler = [](int) { signalled = true; };
  action.sa_flags = SA_RESTART;
  sigaction(SIGTERM, &action, nullptr);
  sigaction(SIGINT, &action, nullptr);
}

bool stop_requested() { return signalled; }

}  // namespace fitmirror
