#pragma once

// Brings a sensor's pictures onto the grid that vision works on. Two cameras here share one place and one aim, and a
// negative `fx` is a mirrored picture.

#include "hal/sensor.h"

namespace fitmirror {

/// The same view with another number of pixels.
Intrinsics resized(const Intrinsics& camera, int width, int height);

/// The middle of the view, with pixels of the same shape.
Intrinsics cropped_to(const Intrinsics& camera, int width, int height);

/// Each sets its part of the frame for `frame.camera`, from the pixels of `camera`.
void set_depth(const std::uint16_t* pixels, const Intrinsics& camera, Frame& frame);
void set_colour(const Rgb* pixels, const Intrinsics& camera, Frame& frame);

/// Both turn the pictures clockwise, by 0, 90, 180 or 270 degrees.
Intrinsics turned(Intrinsics camera, int degrees);
void turn_pictures(const Frame& from, int degrees, Frame& to);

}  // namespace fitmirror
