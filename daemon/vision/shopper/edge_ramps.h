#pragma once

#include <array>

#include "daemon/vision/shopper/cutout.h"

namespace fitmirror {

/// Stereo matching smooths the step at an outline into a ramp, whose pixels lie on neither surface, and so pulls thin
/// limbs back towards the wall. The true outline is half way down the ramp in disparity, and what the lower half has
/// gained the upper half has lost. This grows the cutout to there, and gives it back. A sharp step is left as it is.
class EdgeRamps {
 public:
  explicit EdgeRamps(const Intrinsics& format);

  /// Safe in real time.
  void sharpen(const DepthImage& raw, Cutout& cutout);

 private:
  /// Returns the box of the pixels that it would change.
  Box trace(const DepthImage& raw, const Cutout& cutout, int x, int y, int across, int down);

  /// The restored disparity from ramps along the rows, and from those along the columns. It is 0 between frames.
  std::array<Image<float>, 2> restored_;
};

}  // namespace fitmirror
