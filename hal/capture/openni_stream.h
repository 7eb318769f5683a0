#pragma once

#include <OpenNI.h>

#include <optional>
#include <stdexcept>

#include "hal/capture/capture_link.h"

namespace fitmirror {

/// Throws with OpenNI2's own words unless the status is good.
void check_openni(openni::Status status);

/// What a stream says of its camera.
struct OpenNiLens {
  float across = 0, down = 0;  ///< The field of view, in radians.
  bool mirrored = false;
};

/// The depth and colour streams of a device or a file, which must outlive them.
class OpenNiStreams {
 public:
  /// Of a device it picks the modes, and asks for registration. Throws.
  explicit OpenNiStreams(openni::Device& device);

  /// Throws.
  void start();

  /// The earliest frame that is waiting in either stream, or nothing after `milliseconds`. Throws.
  std::optional<openni::VideoFrameRef> read(int milliseconds);

  /// Fills the channel's slot. `colour` may be invalid. Throws for a frame that is too large or of an unknown kind.
  void pack(const openni::VideoFrameRef& depth_frame, const openni::VideoFrameRef& colour_frame,
            CapturedFrame& slot) const;

  openni::VideoStream depth, colour;  ///< The colour is invalid if there is none.

 private:
  void choose_modes();
  void read_lenses();

  OpenNiLens depth_lens_, colour_lens_;  ///< Asking a file's stream would wait for its next frame.
  bool is_file_;
  bool registered_ = false;
};

std::uint32_t ticks_of(const openni::VideoFrameRef& frame);

}  // namespace fitmirror
