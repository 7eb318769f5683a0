#include <libfreenect.h>

#include <cstring>
#include <span>

#include "config/text.h"
#include "hal/capture/capture_link.h"
#include "hal/capture/capture_process.h"
#include "hal/capture/raw_depth.h"
#include "hal/clock.h"
#include "hal/signals.h"

namespace fitmirror {
namespace {
constexpr int kUsbInterrupted = -10;

/// The library's log callback has no argument for it.
CaptureChannel& freenect_channel() {
  static const MappedChannel channel = map_capture_channel(kCaptureMemoryDescriptor);
  return *channel;
}

/// The first error is the cause, and those after it are its effects.
void keep_reason(freenect_context* /*context*/, freenect_loglevel level, const char* message) {
  static freenect_loglevel worst = FREENECT_LOG_NOTICE;
  if (level < worst || (level == FREENECT_LOG_WARNING && worst == level))
    freenect_channel().set_reason(trimmed(message));
  worst = std::min(worst, level);
}

struct Streams {
  FramePairer pairer;
  std::array<Rgb, kKinectPixels> colour{};
  bool registered = false;

  /// The depth is in the channel's slot already.
  void send() const {
    CapturedFrame& frame = freenect_channel().frames.write_slot();
    frame.has_colour = pairer.has_colour(monotonic_seconds());
    frame.colour_delay = frame.has_colour ? pairer.colour_delay() : 0;
    if (frame.has_colour) std::memcpy(frame.colour.data(), colour.data(), sizeof(colour));
    freenect_channel().publish();
  }
};

void on_colour(freenect_device* device, void* pixels, std::uint32_t ticks) {
  auto& streams = *static_cast<Streams*>(freenect_get_user(device));
  std::memcpy(streams.colour.data(), pixels, sizeof(streams.colour));
  if (streams.pairer.on_colour(ticks, monotonic_seconds())) streams.send();
}

void on_depth(freenect_device* device, void* pixels, std::uint32_t ticks) {
  auto& streams = *static_cast<Streams*>(freenect_get_user(device));
  constexpr float kInfrared = kNominalInfraredFocalLength;
  CapturedFrame& frame = freenect_channel().frames.write_slot();
  frame.device_ticks = ticks;
  frame.colour_camera = {.fx = 0, .fy = 0};
  frame.depth_camera = streams.registered ? frame.colour_camera
                                          : Intrinsics{kKinectWidth, kKinectHeight, kInfrared, kInfrared, 320, 240};
  const std::span depth = std::span(frame.depth).first(kKinectPixels);
  std::memcpy(depth.data(), pixels, depth.size_bytes());
  for (std::uint16_t& value : depth) {
    if (!streams.registered) value = raw_depth_to_millimetres(value);
    if (value >= FREENECT_DEPTH_MM_MAX_VALUE) value = 0;
  }
  if (streams.pairer.on_depth(ticks, monotonic_seconds())) streams.send();
}

/// Asking for a mode that is not listed aborts under fakenect, so look through the list.
freenect_frame_mode best_depth_mode() {
  for (int i = 0; i < freenect_get_depth_mode_count(); ++i) {
    const freenect_frame_mode mode = freenect_get_depth_mode(i);
    if (mode.depth_format == FREENECT_DEPTH_REGISTERED && mode.resolution == FREENECT_RESOLUTION_MEDIUM) return mode;
  }
  return freenect_find_depth_mode(FREENECT_RESOLUTION_MEDIUM, FREENECT_DEPTH_11BIT);
}

void close_device(freenect_device* device) {
  // Closing alone would stop only the depth stream.
  freenect_stop_video(device);
  freenect_stop_depth(device);
  freenect_close_device(device);
}
}  // namespace

int capture_from_freenect() {
  become_capture_process();
  const auto streams = std::make_unique<Streams>();

  freenect_context* new_context = nullptr;
  if (freenect_init(&new_context, nullptr) < 0) return kCaptureNoSensor;
  const std::unique_ptr<freenect_context, decltype(&freenect_shutdown)> context(new_context, freenect_shutdown);
  freenect_set_log_level(context.get(), FREENECT_LOG_WARNING);
  freenect_set_log_callback(context.get(), keep_reason);
  // The motor needs firmware on newer models, and the floor tells the tilt anyway.
  freenect_select_subdevices(context.get(), FREENECT_DEVICE_CAMERA);
  if (freenect_num_devices(context.get()) < 1) return kCaptureNoSensor;

  freenect_device* new_device = nullptr;
  if (freenect_open_device(context.get(), &new_device, 0) < 0) return kCaptureCannotOpen;
  const std::unique_ptr<freenect_device, decltype(&close_device)> device(new_device, close_device);

  const freenect_frame_mode depth_mode = best_depth_mode();
  streams->registered = depth_mode.depth_format == FREENECT_DEPTH_REGISTERED;
  freenect_set_user(device.get(), streams.get());
  freenect_set_depth_callback(device.get(), on_depth);
  freenect_set_video_callback(device.get(), on_colour);
  if (freenect_set_depth_mode(device.get(), depth_mode) < 0 ||
      freenect_set_video_mode(device.get(), freenect_find_video_mode(FREENECT_RESOLUTION_MEDIUM, FREENECT_VIDEO_RGB)) <
          0 ||
      freenect_start_depth(device.get()) < 0 || freenect_start_video(device.get()) < 0) {
    return kCaptureCannotOpen;
  }

  ring_daemon();
  while (!stop_requested()) {
    timeval patience{.tv_sec = 0, .tv_usec = streams->pairer.waiting() ? 2'000 : 100'000};
    const int result = freenect_process_events_timeout(context.get(), &patience);
    if (result < 0 && result != kUsbInterrupted) return kCaptureStreamEnded;
    if (streams->pairer.on_idle(monotonic_seconds())) streams->send();
  }
  return 0;
}

}  // namespace fitmirror
