#include "hal/kinect/capture_link.h"

#include <sys/mman.h>

#include <cerrno>
#include <cmath>
#include <system_error>

namespace fitmirror {

void UnmapChannel::operator()(CaptureChannel* channel) const { munmap(channel, sizeof(CaptureChannel)); }

MappedChannel map_capture_channel(int descriptor) {
  void* memory = mmap(nullptr, sizeof(CaptureChannel), PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
  if (memory == MAP_FAILED) throw std::system_error(errno, std::generic_category(), "mapping the capture memory");
  return MappedChannel(static_cast<CaptureChannel*>(memory));
}

double DeviceClock::seconds(std::uint32_t ticks, double arrival) {
  constexpr double kTicksPerSecond = 60e6;
  constexpr double kLargestDisagreement = 0.25;  // beyond this the counter has restarted, as after a reconnection
  const double by_device = (ticks - ticks_) / kTicksPerSecond;
  const double by_arrival = arrival - arrival_;
  const bool device_trusted = started_ && by_device > 0 && std::abs(by_device - by_arrival) < kLargestDisagreement;
  seconds_ += device_trusted ? by_device : by_arrival;
  started_ = true;
  ticks_ = ticks;
  arrival_ = arrival;
  return seconds_;
}

}  // namespace fitmirror
