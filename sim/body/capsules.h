#pragma once

#include <span>

#include "sim/body/skeleton.h"

namespace fitmirror {

/// Two side by side for the trunk's lower half and two for its upper, the head, and each limb's two bones.
enum CapsuleId : std::uint8_t {
  kLowerTrunkCapsule,
  kUpperTrunkCapsule,
  kUpperArmCapsule,
  kForearmCapsule,
  kHandCapsule,
  kThighCapsule,
  kShinCapsule,
  kFootCapsule
};
constexpr int kCapsulesPerSide = 8;
constexpr int kHeadCapsule = 2 * kCapsulesPerSide;
constexpr int kCapsuleCount = kHeadCapsule + 1;
constexpr int of_side(Side side, CapsuleId id) { return id + (side == kRight ? kCapsulesPerSide : 0); }

using BodyCapsules = std::array<Capsule, kCapsuleCount>;

/// Tapered capsules that stand in for a body in collisions (Gultepe 2012, section 8.2). The paper sizes each sphere
/// by the nearest edge of the depth image; here both spheres are a least-squares fit to the surface between them.
class CapsuleRig {
 public:
  CapsuleRig() = default;

  /// `vertices` are the mannequin's, in the bind pose. Safe in real time.
  CapsuleRig(const Skeleton& skeleton, std::span<const Vec3> vertices);

  [[nodiscard]] BodyCapsules posed(const BoneFrames& frames) const;

  /// Of the sphere at a joint.
  [[nodiscard]] float radius_at(int joint) const;

 private:
  BodyCapsules local_;  ///< Each end in the frame of its bone.
};

float distance_to(const BodyCapsules& capsules, const Vec3& point);

}  // namespace fitmirror
