#pragma once

#include "daemon/vision/pose/network_output.h"
#include "daemon/vision/shopper/cutout.h"

namespace fitmirror {

/// Carries the network's verdict on each site over to the pixels on the same surface, so that the outline is as sharp
/// as the depth's own.
class Segmenter {
 public:
  explicit Segmenter(const Image<float>& grid) : mask_(grid.width, grid.height) {}

  /// From the proposer's last run. With `floor_known` it wins back the soles, too. Safe in real time.
  void cut_out(const Frame& frame, const Foreground& foreground, const JointProposer& proposer, bool floor_known,
               Cutout& cutout);

 private:
  void copy_pixels(const Frame& frame, const Foreground& foreground, Cutout& cutout) const;
  static void grow_into_soles(const Frame& frame, Cutout& cutout);

  MaskImage mask_;
  Box box_;
};

}  // namespace fitmirror
