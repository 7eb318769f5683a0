#pragma once

#include "daemon/vision/pose/frame_features.h"

namespace fitmirror {

/// Where the colour picture shows the face to point: x to the picture's right, and y at the sensor. Its length, up to
/// about 1, is how plainly. A face is whatever has the hue of skin and differs from the top of the head, so no one skin
/// tone is favoured. Where the two are alike in the hue of skin, as on a bald head, it is zero. Safe in real time.
Vec2 face_direction(const ColourImage& colour, const Cutout& cutout, const Vec3& head);

/// Shifts the network's belief in each heading by it.
void weigh_in_face(const Vec2& direction, NetworkOutput& network_output);

}  // namespace fitmirror
