#pragma once

// What the daemon and its capture process share: frames in shared memory, and a pipe that signals each of them.

#include <array>
#include <memory>
#include <string_view>

#include "hal/latest_value.h"
#include "hal/sensor.h"

namespace fitmirror {

constexpr int kKinectWidth = 640;
constexpr int kKinectHeight = 480;
constexpr std::size_t kKinectPixels = std::size_t{kKinectWidth} * kKinectHeight;

constexpr std::size_t kMaxCapturedDepth = std::size_t{1280} * 1024, kMaxCapturedColour = std::size_t{1920} * 1200;
constexpr double kTicksPerSecond = 60e6;  ///< Of the Kinect's counter, to which other clocks are converted.

/// It is right across the counter's wrap, and negative if `to` is the earlier.
inline double seconds_between(std::uint32_t from, std::uint32_t to) {
  return static_cast<std::int32_t>(to - from) / kTicksPerSecond;
}

/// The pictures as the library gave them. A camera's focal length is 0 if the library does not know it.
struct CapturedFrame {
  // NOLINTNEXTLINE(modernize-use-equals-default): the pixels stay untouched, so that only those in use take memory.
  CapturedFrame() {}

  Intrinsics depth_camera, colour_camera;
  bool has_colour = false;
  bool colour_expected = true;
  std::uint32_t device_ticks = 0;
  float colour_delay = 0;  ///< As in Frame.
  double arrival = 0;
  std::array<std::uint16_t, kMaxCapturedDepth> depth;
  std::array<std::uint8_t, sizeof(Rgb) * kMaxCapturedColour> colour;

  /// Sets the frame's pictures for its camera. `focal_length` stands in for an unknown one.
  void unpack(float focal_length, Frame& frame) const;
};

Intrinsics with_focal_length(Intrinsics camera, float if_unknown);

/// The daemon and its capture process share this in memory.
struct CaptureChannel {
  // NOLINTNEXTLINE(modernize-use-equals-default): as above.
  CaptureChannel() {}

  LatestValue<CapturedFrame> frames;
  std::array<char, 256> reason{};  ///< The library's words for a failure, to be read once the process has ended.

  /// These two are the capture process's.
  void set_reason(std::string_view words);
  void publish();
};

/// The capture process calls this first, and `ring_daemon` once the device is open.
void become_capture_process();
void ring_daemon();

/// The capture process inherits the shared memory, and a pipe to which it writes a byte once the device is open and
/// another for each frame.
constexpr int kCaptureMemoryDescriptor = 3;
constexpr int kCaptureWakeDescriptor = 4;

struct UnmapChannel {
  void operator()(CaptureChannel* channel) const;
};
using MappedChannel = std::unique_ptr<CaptureChannel, UnmapChannel>;

MappedChannel map_capture_channel(int descriptor);

/// Gives each depth frame the colour frame that was taken nearest to it in time. The two streams run freely, so that
/// may be the next one, for which the depth then waits. The wait is under half a frame.
class FramePairer {
 public:
  /// Each returns whether the newest depth frame should now go out, with the newest colour frame.
  bool on_depth(std::uint32_t ticks, double now);
  bool on_colour(std::uint32_t ticks, double now);
  /// The same, for when the colour does not come.
  bool on_idle(double now);

  [[nodiscard]] bool waiting() const { return waiting_; }
  [[nodiscard]] bool has_colour(double now) const;
  [[nodiscard]] float colour_delay() const;

 private:
  std::uint32_t depth_ticks_ = 0, colour_ticks_ = 0;
  double depth_arrival_ = 0, colour_arrival_ = -1e9;
  bool waiting_ = false;
};

/// Turns the Kinect's 60 MHz counter, which wraps every 71.6 s, into seconds on the monotonic clock's scale.
class DeviceClock {
 public:
  double seconds(std::uint32_t ticks, double arrival);

 private:
  bool started_ = false;
  std::uint32_t ticks_ = 0;
  double arrival_ = 0;
  double seconds_ = 0;
};

}  // namespace fitmirror
