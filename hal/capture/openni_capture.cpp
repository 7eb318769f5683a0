#include <fmt/format.h>

#include <cstdlib>
#include <semaphore>

#include "hal/capture/capture_process.h"
#include "hal/capture/openni_stream.h"
#include "hal/clock.h"
#include "hal/signals.h"

namespace fitmirror {
namespace {
bool is_depth(const openni::VideoFrameRef& frame) { return frame.getSensorType() == openni::SENSOR_DEPTH; }

void stream_live(OpenNiStreams& streams, CaptureChannel& channel) {
  FramePairer pairer;
  openni::VideoFrameRef depth, colour;
  while (!stop_requested()) {
    const auto frame = streams.read(pairer.waiting() ? 2 : 100);
    const double now = monotonic_seconds();
    bool due = false;
    if (frame) {
      (is_depth(*frame) ? depth : colour) = *frame;
      due = is_depth(*frame) ? pairer.on_depth(ticks_of(*frame), now) : pairer.on_colour(ticks_of(*frame), now);
    }
    if (!due && !pairer.on_idle(now)) continue;
    if (!pairer.has_colour(now)) colour.release();
    streams.pack(depth, colour, channel.frames.write_slot());
    channel.publish();
  }
}

/// The file driver's own stepping can hang or skip. It asks for a buffer before each frame, so it is held there.
class FrameGate final : public openni::VideoStream::FrameAllocator {
 public:
  void* allocateFrameBuffer(int size) override {
    open_.acquire();
    return std::malloc(size);
  }
  void freeFrameBuffer(void* data) override { std::free(data); }
  void let_one_through() { open_.release(); }

 private:
  std::counting_semaphore<> open_{0};
};

/// Gives each depth frame the colour frame before or after it, whichever is nearer.
void stream_file(OpenNiStreams& streams, FrameGate& gate, openni::PlaybackControl& playback, CaptureChannel& channel) {
  constexpr int kPatienceMilliseconds = 2000;
  constexpr float kStepping = -1, kFastest = 0;
  openni::VideoFrameRef depth, colour;
  const auto send = [&] {
    if (!depth.isValid()) return;
    streams.pack(depth, colour, channel.frames.write_slot());
    depth.release();
    while (!channel.frames.is_taken() && !stop_requested()) sleep_until(monotonic_seconds() + 0.002);
    channel.publish();
  };
  const auto frames_of = [&](const openni::VideoStream& stream) {
    return stream.isValid() ? static_cast<std::uint32_t>(playback.getNumberOfFrames(stream)) : 0;
  };
  const std::uint32_t all_depths = frames_of(streams.depth), all_colours = frames_of(streams.colour);
  playback.setRepeatEnabled(false);
  playback.setSpeed(kStepping);  // Until both streams run, or the second would lose its first frames.
  check_openni(streams.depth.setFrameBuffersAllocator(&gate));
  streams.colour.setFrameBuffersAllocator(&gate);
  streams.start();
  streams.read(0);  // This takes the one step, which the driver would otherwise wait two seconds for.
  playback.setSpeed(kFastest);
  ring_daemon();
  std::uint32_t depths = 0, colours = 0;
  while (!stop_requested() && (depths < all_depths || (depth.isValid() && colours < all_colours))) {
    gate.let_one_through();
    const auto frame = streams.read(kPatienceMilliseconds);
    if (!frame) {
      send();
      throw std::runtime_error(fmt::format("it is cut short or damaged after {} frames", depths));
    }
    (is_depth(*frame) ? depths : colours) = frame->getFrameIndex();
    const auto gap_to = [&](const openni::VideoFrameRef& other) {
      return std::abs(static_cast<std::int64_t>(other.getTimestamp() - depth.getTimestamp()));
    };
    if (is_depth(*frame) || (depth.isValid() && colour.isValid() && gap_to(colour) < gap_to(*frame))) send();
    (is_depth(*frame) ? depth : colour) = *frame;
    if (!is_depth(*frame)) send();
  }
  send();
}
}  // namespace

int capture_from_openni() {
  become_capture_process();
  const MappedChannel channel = map_capture_channel(kCaptureMemoryDescriptor);
  int failure = kCaptureCannotOpen;
  try {
    check_openni(openni::OpenNI::initialize());
    openni::Array<openni::DeviceInfo> devices;
    openni::OpenNI::enumerateDevices(&devices);
    if (devices.getSize() == 0) return kCaptureNoSensor;
    openni::Device device;
    check_openni(device.open(openni::ANY_DEVICE));
    OpenNiStreams streams(device);
    streams.start();
    ring_daemon();
    failure = kCaptureStreamEnded;
    stream_live(streams, *channel);
    return 0;
  } catch (const std::runtime_error& error) {
    channel->set_reason(error.what());
    return failure;
  }
}

int capture_from_oni_file(const char* file) {
  become_capture_process();
  const MappedChannel channel = map_capture_channel(kCaptureMemoryDescriptor);
  // Closing would wait for the driver's thread, which stands at the gate, so the process ends with everything open.
  openni::Device device;
  std::optional<OpenNiStreams> streams;
  FrameGate gate;
  try {
    check_openni(openni::OpenNI::initialize());
    if (device.open(file) != openni::STATUS_OK || device.getPlaybackControl() == nullptr)
      throw std::runtime_error("it is not an OpenNI recording, or it is cut short or damaged");
    stream_file(streams.emplace(device), gate, *device.getPlaybackControl(), *channel);
    std::_Exit(0);
  } catch (const std::runtime_error& error) {
    channel->set_reason(error.what());
    std::_Exit(kCaptureStreamEnded);
  }
}

}  // namespace fitmirror
