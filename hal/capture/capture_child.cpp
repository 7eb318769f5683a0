#include "hal/capture/capture_child.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include <csignal>
#include <utility>

#include "hal/clock.h"

namespace fitmirror {

CaptureChild::CaptureChild(std::vector<std::string> command) {
  const Descriptor memory(memfd_create("fitmirror-capture", MFD_CLOEXEC), "memfd_create");
  if (ftruncate(memory.get(), sizeof(CaptureChannel)) != 0) throw std::system_error(errno, std::generic_category());
  channel_ = map_capture_channel(memory.get());
  std::construct_at(channel_.get());

  std::array<int, 2> ends{-1, -1};
  [[maybe_unused]] const int piped = pipe2(ends.data(), O_CLOEXEC | O_NONBLOCK);
  bell_ = std::make_unique<Descriptor>(ends[0], "pipe2");
  const Descriptor rope(ends[1], "pipe2");
  // Copies above the inherited numbers cannot overwrite each other as they move into place.
  const Descriptor high_memory(fcntl(memory.get(), F_DUPFD_CLOEXEC, kCaptureWakeDescriptor + 1), "fcntl");
  const Descriptor high_rope(fcntl(rope.get(), F_DUPFD_CLOEXEC, kCaptureWakeDescriptor + 1), "fcntl");

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  const std::unique_ptr<posix_spawn_file_actions_t, int (*)(posix_spawn_file_actions_t*)> owner(
      &actions, posix_spawn_file_actions_destroy);
  posix_spawn_file_actions_adddup2(&actions, high_memory.get(), kCaptureMemoryDescriptor);
  posix_spawn_file_actions_adddup2(&actions, high_rope.get(), kCaptureWakeDescriptor);
  // The library prints to standard output, which is kept for results.
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  std::vector<char*> arguments(command.size() + 1, nullptr);
  std::ranges::transform(command, arguments.begin(), [](std::string& word) { return word.data(); });
  if (const int error = posix_spawn(&process_, arguments[0], &actions, nullptr, arguments.data(), environ)) {
    throw std::system_error(error, std::generic_category(), "starting the capture process");
  }
}

CaptureChild::News CaptureChild::wait() {
  constexpr int kLongestWaitMilliseconds = 100;
  pollfd bell{.fd = bell_->get(), .events = POLLIN, .revents = 0};
  poll(&bell, 1, kLongestWaitMilliseconds);
  std::array<char, 256> rings{};
  const auto count = ::read(bell_->get(), rings.data(), rings.size());
  if (count <= 0) return count == 0 ? News::kEnded : News::kNone;
  return std::exchange(opened_, true) ? News::kRang : News::kOpened;
}

int CaptureChild::stop() {
  if (process_ == 0) return status_;
  constexpr double kTimeToClose = 0.3;
  kill(process_, SIGTERM);
  const double deadline = monotonic_seconds() + kTimeToClose;
  while (waitpid(process_, &status_, WNOHANG) == 0) {
    if (monotonic_seconds() > deadline) kill(process_, SIGKILL);
    sleep_until(monotonic_seconds() + 0.005);
  }
  process_ = 0;
  return status_;
}

}  // namespace fitmirror
