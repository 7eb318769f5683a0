#pragma once

#include "daemon/vision/observation.h"

namespace fitmirror {

/// The depth in grey and the shopper in colour, with the skeleton (left red, right blue, faint where unsure) and the
/// network's strongest proposals as small squares. Not mirrored. Safe in real time if `image` has room.
void draw_overlay(const Frame& frame, const FrameFeatures& features, const Observation& observation, int zoom,
                  ColourImage& image);

}  // namespace fitmirror
