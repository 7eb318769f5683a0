#include "hal/capture/capture_link.h"

#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <csignal>
#include <system_error>
#include <utility>

#include "hal/clock.h"
#include "hal/resampling.h"
#include "hal/signals.h"

namespace fitmirror {
namespace {
constexpr double kKinectPeriod = 1.0 / 30;
}  // namespace

Intrinsics with_focal_length(Intrinsics camera, float if_unknown) {
  if (camera.fx == 0) camera.fx = camera.fy = if_unknown;
  return camera;
}

void CapturedFrame::unpack(float focal_length, Frame& frame) const {
  set_depth(depth.data(), with_focal_length(depth_camera, focal_length), frame);
  frame.colour.reset(0, 0);
  frame.fine_colour.reset(0, 0);
  // Unregistered colour is cropped to the depth's view, and the parallax stays.
  if (has_colour)
    set_colour(reinterpret_cast<const Rgb*>(colour.data()), with_focal_length(colour_camera, focal_length), frame);
}

void CaptureChannel::set_reason(std::string_view words) {
  reason = {};
  words.copy(reason.data(), reason.size() - 1);
}

void CaptureChannel::publish() {
  frames.write_slot().arrival = monotonic_seconds();
  frames.publish();
  ring_daemon();
}

void become_capture_process() {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  catch_stop_signals();
  std::signal(SIGHUP, SIG_IGN);  // `killall -HUP fitmirror` is meant for the daemon.
}

void ring_daemon() {
  // A full pipe only means that the daemon has enough wake-ups waiting.
  [[maybe_unused]] const auto written = write(kCaptureWakeDescriptor, "", 1);
}

void UnmapChannel::operator()(CaptureChannel* channel) const { munmap(channel, sizeof(CaptureChannel)); }

MappedChannel map_capture_channel(int descriptor) {
  void* memory = mmap(nullptr, sizeof(CaptureChannel), PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
  if (memory == MAP_FAILED) throw std::system_error(errno, std::generic_category(), "mapping the capture memory");
  return MappedChannel(static_cast<CaptureChannel*>(memory));
}

float FramePairer::colour_delay() const { return static_cast<float>(seconds_between(depth_ticks_, colour_ticks_)); }

bool FramePairer::has_colour(double now) const {
  constexpr double kOldestUsefulColour = 0.5;
  return now - colour_arrival_ < kOldestUsefulColour;
}

bool FramePairer::on_depth(std::uint32_t ticks, double now) {
  depth_ticks_ = ticks;
  depth_arrival_ = now;
  // Colour that is older still has missed a frame or runs slowly, as in a dim room, and is not worth waiting for.
  const double age = -colour_delay();
  waiting_ = !waiting_ && has_colour(now) && age > kKinectPeriod / 2 && age < 1.1 * kKinectPeriod;
  return !waiting_;
}

bool FramePairer::on_colour(std::uint32_t ticks, double now) {
  colour_ticks_ = ticks;
  colour_arrival_ = now;
  return std::exchange(waiting_, false);
}

bool FramePairer::on_idle(double now) {
  constexpr double kLongestWait = 0.6 * kKinectPeriod;
  return now - depth_arrival_ > kLongestWait && std::exchange(waiting_, false);
}

double DeviceClock::seconds(std::uint32_t ticks, double arrival) {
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
