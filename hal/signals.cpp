#include "hal/signals.h"

#include <atomic>
#include <csignal>

namespace fitmirror {
namespace {
std::atomic<bool> stop_signalled = false;
std::atomic<bool> reload_signalled = false;

void catch_signal(int number, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, nullptr);
}
}  // namespace

void catch_stop_signals() {
  for (const int number : {SIGTERM, SIGINT}) catch_signal(number, [](int) { stop_signalled = true; });
}

bool stop_requested() { return stop_signalled; }

void catch_reload_signal() {
  catch_signal(SIGHUP, [](int) { reload_signalled = true; });
}

bool take_reload_request() { return reload_signalled.exchange(false); }

}  // namespace fitmirror
