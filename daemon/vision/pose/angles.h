#pragma once

#include <span>

#include "sim/body/skeleton.h"

namespace fitmirror {

/// One angle that the fit may change.
struct Freedom {
  int bone;
  int axis;
  float lowest, highest;
  float rest;
  float stiffness;  ///< Square metres of misfit that a square radian away from rest is worth.
};

constexpr int kFreedomCount = 42;
/// The pelvis's position, then the freedoms.
constexpr int kPoseUnknowns = 3 + kFreedomCount;

/// Ordered by bone.
std::span<const Freedom, kFreedomCount> freedoms();

/// A pose as the fit sees it: a rotation vector for each bone, measured from the middle of its range, so that limits
/// are plain bounds. The pelvis's y is its heading and is unbounded.
struct Angles {
  Vec3 root = Vec3::Zero();
  std::array<Vec3, kBoneCount> turn = filled<Vec3, kBoneCount>(Vec3::Zero());

  static Angles at_rest();

  [[nodiscard]] float heading() const { return turn[kPelvis].y(); }
  [[nodiscard]] Pose pose() const;

  /// Takes a bone's rotation from a pose, within the limits.
  void adopt(const Pose& pose, int bone);

  /// The axis, in the room's frame, about which each freedom turns its bone.
  [[nodiscard]] std::array<Vec3, kFreedomCount> axes(const BoneFrames& frames) const;
};

}  // namespace fitmirror
