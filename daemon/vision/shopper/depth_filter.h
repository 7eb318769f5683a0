#pragma once

#include "daemon/vision/shopper/cutout.h"

namespace fitmirror {

/// Fills holes in the shopper's depth and smooths it (Gultepe 2012, section 8.1). The paper fills with the body's
/// mean depth and blurs everything; here only neighbours on the same surface take part, so edges stay sharp.
class DepthFilter {
 public:
  explicit DepthFilter(const Intrinsics& format) : across_(format.width, format.height) {}

  /// `raw` tells a hole, which has no reading, from a gap that shows the background. Safe in real time.
  void apply(const DepthImage& raw, Cutout& cutout);

 private:
  Image<float> across_;
};

}  // namespace fitmirror
