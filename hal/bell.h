#pragma once

#include <poll.h>
#include <sys/eventfd.h>

#include <algorithm>

#include "hal/clock.h"
#include "hal/descriptor.h"

namespace fitmirror {

/// Wakes a waiting thread. Ringing takes no lock and never blocks, and rings that pile up count as one.
class Bell {
 public:
  void ring() { eventfd_write(counter_.get(), 1); }

  /// Returns false if the monotonic clock reached `deadline` first.
  bool wait_until(double deadline) {
    const double left = std::max(0.0, deadline - monotonic_seconds());
    const auto whole = static_cast<time_t>(left);
    const timespec timeout{whole, static_cast<long>((left - static_cast<double>(whole)) * 1e9)};
    pollfd rung{.fd = counter_.get(), .events = POLLIN, .revents = 0};
    ppoll(&rung, 1, &timeout, nullptr);
    eventfd_t rings = 0;
    return eventfd_read(counter_.get(), &rings) == 0;
  }

 private:
  Descriptor counter_{eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "eventfd"};
};

}  // namespace fitmirror
