#include "daemon/vision/pose/angles.h"

namespace fitmirror {
namespace {
/// An arm's range is centred out to the side and a little forwards.
Quat middle_of_range(int bone) {
  if (kind_of_bone(bone) != kUpperArm) return Quat::Identity();
  return turn_z(outward(side_of_bone(bone)) * 1.0F) * turn_x(-0.4F);
}

std::array<Freedom, kFreedomCount> list_freedoms() {
  constexpr float kAny = 1e6F;
  constexpr std::array kMiddle{Freedom{kPelvis, 0, -0.5F, 1.2F, 0, 0.06F}, Freedom{kPelvis, 1, -kAny, kAny, 0, 0},
                               Freedom{kPelvis, 2, -0.5F, 0.5F, 0, 0.12F}, Freedom{kSpine, 0, -0.3F, 0.6F, 0, 0.12F},
                               Freedom{kSpine, 1, -0.5F, 0.5F, 0, 0.05F},  Freedom{kSpine, 2, -0.4F, 0.4F, 0, 0.12F},
                               Freedom{kChest, 0, -0.3F, 0.5F, 0, 0.12F},  Freedom{kChest, 1, -0.5F, 0.5F, 0, 0.05F},
                               Freedom{kChest, 2, -0.4F, 0.4F, 0, 0.12F},  Freedom{kNeck, 0, -0.6F, 0.7F, 0, 0.01F},
                               Freedom{kNeck, 2, -0.5F, 0.5F, 0, 0.015F},  Freedom{kHead, 0, -0.5F, 0.5F, 0, 0.02F},
                               Freedom{kHead, 1, -1.0F, 1.0F, 0, 0.006F},  Freedom{kHead, 2, -0.3F, 0.3F, 0, 0.03F}};
  constexpr std::array kLeftSide{
      Freedom{kClavicle, 1, -0.45F, 0.25F, 0, 0.035F},     Freedom{kClavicle, 2, -0.12F, 0.55F, 0, 0.035F},
      Freedom{kUpperArm, 0, -2.1F, 1.35F, 0.33F, 0.0004F}, Freedom{kUpperArm, 1, -1.9F, 1.9F, 0, 0.0004F},
      Freedom{kUpperArm, 2, -1.6F, 2.1F, -0.85F, 0.0002F}, Freedom{kForearm, 0, -2.65F, -0.05F, -0.3F, 0.0002F},
      Freedom{kHand, 0, -0.5F, 0.5F, 0, 0.004F},           Freedom{kHand, 1, -1.6F, 1.6F, 0, 0.0003F},
      Freedom{kHand, 2, -1.0F, 1.0F, 0, 0.002F},           Freedom{kThigh, 0, -2.1F, 0.6F, 0, 0.003F},
      Freedom{kThigh, 1, -0.6F, 0.8F, 0.1F, 0.008F},       Freedom{kThigh, 2, -0.35F, 0.9F, 0.03F, 0.005F},
      Freedom{kShin, 0, 0.0F, 2.5F, 0.05F, 0.002F},        Freedom{kFoot, 0, -0.6F, 0.7F, 0, 0.004F}};
  static_assert(kMiddle.size() + 2 * kLeftSide.size() == kFreedomCount);
  std::array<Freedom, kFreedomCount> all{};
  auto* next = std::ranges::copy(kLeftSide, std::ranges::copy(kMiddle, all.begin()).out).out;
  for (const Freedom& left : kLeftSide) {
    *next =
        left.axis == 0 ? left : Freedom{left.bone, left.axis, -left.highest, -left.lowest, -left.rest, left.stiffness};
    (next++)->bone += kBonesPerSide;
  }
  return all;
}

/// How the rotation turns, in its own frame, as one component of its vector grows: a column of the right Jacobian.
Vec3 turning_axis(const Vec3& vector, int axis) {
  const float angle = std::max(vector.norm(), 1e-2F);
  const Vec3 once = vector.cross(Vec3::Unit(axis));
  return Vec3::Unit(axis) - once * (1 - std::cos(angle)) / square(angle) +
         vector.cross(once) * (angle - std::sin(angle)) / (angle * square(angle));
}

Vec3 tilt_of(const Vec3& pelvis) { return {pelvis.x(), 0, pelvis.z()}; }
}  // namespace

std::span<const Freedom, kFreedomCount> freedoms() {
  static const std::array<Freedom, kFreedomCount> all = list_freedoms();
  return all;
}

Angles Angles::at_rest() {
  Angles angles;
  for (const Freedom& freedom : freedoms()) angles.turn[freedom.bone][freedom.axis] = freedom.rest;
  return angles;
}

Pose Angles::pose() const {
  Pose pose;
  pose.root = root;
  pose.rotation[kPelvis] = turn_y(heading()) * from_rotation_vector(tilt_of(turn[kPelvis]));
  for (int bone = 1; bone < kBoneCount; ++bone)
    pose.rotation[bone] = middle_of_range(bone) * from_rotation_vector(turn[bone]);
  return pose;
}

void Angles::adopt(const Pose& pose, int bone) {
  const Vec3 vector = to_rotation_vector(middle_of_range(bone).conjugate() * pose.rotation[bone]);
  for (const Freedom& freedom : freedoms()) {
    if (freedom.bone == bone)
      turn[bone][freedom.axis] = std::clamp(vector[freedom.axis], freedom.lowest, freedom.highest);
  }
}

std::array<Vec3, kFreedomCount> Angles::axes(const BoneFrames& frames) const {
  std::array<Vec3, kFreedomCount> result;
  for (int i = 0; i < kFreedomCount; ++i) {
    const auto& freedom = freedoms()[i];
    const Vec3 vector = freedom.bone == kPelvis ? tilt_of(turn[kPelvis]) : turn[freedom.bone];
    const bool is_heading = freedom.bone == kPelvis && freedom.axis == 1;
    result[i] = is_heading ? Vec3::UnitY() : Vec3(frames[freedom.bone].rotation * turning_axis(vector, freedom.axis));
  }
  return result;
}

}  // namespace fitmirror
