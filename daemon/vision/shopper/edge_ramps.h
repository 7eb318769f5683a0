#pragma once

#include "daemon/vision/shopper/cutout.h"

namespace fitmirror {

/// Stereo matching smooths the step at an outline into a ramp, whose pixels lie on neither surface. The true outline
/// is half way down it in disparity, so this grows the cutout to there, at the depth of its edge. It leaves a sharp
/// step as it is. Safe in real time.
void grow_down_ramps(const DepthImage& raw, Cutout& cutout);

}  // namespace fitmirror
