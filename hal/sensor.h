#pragma once

// The interface of every source of frames. Depth is in millimetres and is not mirrored.

#include <cstdint>

#include "config/settings.h"
#include "hal/image.h"

namespace fitmirror {

constexpr float kMetresPerMillimetre = 0.001F;

/// A pinhole camera. Pixel centres lie on whole coordinates. The defaults are those of the TUM RGB-D sets.
struct Intrinsics {
  int width = 640;
  int height = 480;
  float fx = 525, fy = 525, cx = 319.5F, cy = 239.5F;
  bool operator==(const Intrinsics&) const = default;
};

/// Finer colour than this would cost more to move than a screen gains from it.
constexpr std::size_t kMaxFinePixels = std::size_t{1280} * 960;

struct Frame {
  Intrinsics camera;
  DepthImage depth;           ///< Millimetres; 0 is no reading. Not mirrored.
  ColourImage colour;         ///< Registered to the depth, or empty.
  ColourImage fine_colour{};  ///< The same view, a whole number of times as large, if the camera has the pixels.
  double time = 0;            ///< Seconds on the source's own clock; always increases.
  double arrival = 0;         ///< `monotonic_seconds()` when the frame reached this computer.
  float colour_delay = 0;     ///< Seconds by which the colour was taken after the depth. It is negative if before.

  [[nodiscard]] const ColourImage& finest_colour() const { return fine_colour.empty() ? colour : fine_colour; }

  /// Makes room, so that filling the frame later allocates nothing.
  void reserve(const Intrinsics& format) {
    const auto count = static_cast<std::size_t>(format.width) * format.height;
    depth.pixels.reserve(count);
    colour.pixels.reserve(count);
  }
};

struct SensorHealth {
  std::string name;             ///< Of the sensor or its library, for messages.
  std::string fault;            ///< Why no frames come; empty while they do.
  bool colour_stopped = false;  ///< Depth still comes.
  int reconnects = 0;           ///< How often they have stopped and come back.
};

enum class ReadResult : std::uint8_t { kFrame, kNothingYet, kEnded };

/// A source of frames: a depth camera, a recording or the simulated shopper.
class Sensor {
 public:
  Sensor() = default;
  Sensor(const Sensor&) = delete;
  Sensor& operator=(const Sensor&) = delete;
  virtual ~Sensor() = default;

  /// Every frame has this size. The focal length of a live sensor is final only in its frames.
  [[nodiscard]] virtual Intrinsics format() const = 0;

  /// A live sensor sets the pace and `Frame::arrival`. The others deliver as fast as they are read.
  [[nodiscard]] virtual bool live() const { return false; }

  /// Waits a tenth of a second at most. May allocate and do I/O, so it has a thread of its own in the kiosk.
  virtual ReadResult read(Frame& frame) = 0;

  /// Any thread may call these two.
  virtual void configure(const SensorSettings& /*settings*/) {}
  [[nodiscard]] virtual SensorHealth health() const { return {}; }

  /// Lets go of the device. The thread that reads calls this before it ends.
  virtual void release() {}
};

}  // namespace fitmirror
