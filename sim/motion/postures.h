#pragma once

// Changes to a pose that stands at the origin and faces +z: sitting down, and holding something.

#include "sim/body/skeleton.h"

namespace fitmirror {

/// How far in front of a seat's back the pelvis is.
constexpr float kPelvisFromSeatBack = 0.14F;

/// Lowers the pelvis onto a seat, with the feet `foot_height` above the floor. Hanging hands come to rest on the lap.
void sit_down(const Skeleton& skeleton, Pose& pose, float seat_height, float foot_height);

/// Brings a wrist to a point in the pose's frame, with the elbow down and out.
void reach_to(const Skeleton& skeleton, Pose& pose, Side side, const Vec3& wrist);

}  // namespace fitmirror
