#include "daemon/tools/training/random_pose.h"

#include "sim/body/limb_ik.h"

namespace fitmirror {
namespace {
void pose_trunk_and_legs(const Skeleton& skeleton, Pose& pose, Random& random) {
  const float kind = random.uniform();
  const float crouch = kind < 0.12F ? random.uniform(0.05F, 0.5F) : std::abs(random.normal(0.012F));
  const float stoop =
      kind > 0.91F ? random.uniform(0.3F, 1.4F) : crouch * random.uniform(0.3F, 1.8F) + random.normal(0.05F);
  const bool striding = random.chance(crouch > 0.05F ? 0.45F : 0.25F);
  const float liveliness = random.chance(0.3F) ? 2.5F : 1;

  pose.root = skeleton.offset[kPelvis] - Vec3(0, crouch, 0.35F * crouch + 0.08F * stoop);
  pose.rotation[kPelvis] = from_rotation_vector(Vec3{0.6F * stoop, 0, 0} + random.normal3(0.035F * liveliness));
  pose.rotation[kSpine] = pose.rotation[kChest] = from_rotation_vector(
      Vec3{0.2F * stoop + random.normal(0.04F), random.normal(0.07F * liveliness), random.normal(0.025F * liveliness)});
  pose.rotation[kNeck] = pose.rotation[kHead] =
      from_rotation_vector(Vec3{random.normal(0.11F) - 0.2F * stoop, random.normal(0.17F), random.normal(0.05F)});

  const BoneFrames bind = skeleton.frames(skeleton.bind_pose());
  const float stance = random.uniform(0.055F, random.chance(0.25F) ? 0.32F : 0.15F);
  const float stride = striding ? random.normal(0.17F + 0.5F * crouch) : 0;
  const int lifted = random.chance(0.2F) ? random.below(2) : -1;
  pose.root.y() -= 0.55F * (square(stride) + square(stance - 0.09F));
  for (const Side side : kSides) {
    Vec3 ankle = Vec3{outward(side) * stance + random.normal(0.02F), bind[kFoot].position.y(),
                      outward(side) * stride + random.normal(0.03F)};
    if (side == lifted) ankle += Vec3{0, random.uniform(0.03F, 0.4F), random.uniform(-0.3F, 0.12F)};
    if (side == lifted && random.chance(0.4F))
      ankle += Vec3{outward(side) * random.uniform(0, 0.3F), 0.1F, random.normal(0.3F)};
    solve_two_bone_ik(skeleton, pose, of_side(side, kThigh), ankle,
                      on_side(side, Vec3(random.uniform(0, 0.45F), 0.2F, 1)));
  }
  level_feet(skeleton, pose);
}

/// From the left shoulder, in arm lengths and in the chest's frame.
Vec3 random_wrist(Random& random) {
  const float kind = random.uniform();
  const auto within = [&](const Vec3& low, const Vec3& high) {
    return Vec3{random.uniform(low.x(), high.x()), random.uniform(low.y(), high.y()),
                random.uniform(low.z(), high.z())};
  };
  if (kind < 0.24F) return within({-0.02F, -1, -0.08F}, {0.22F, -0.92F, 0.25F});  // Hanging against the body.
  if (kind < 0.36F) return within({0.1F, -1, -0.3F}, {0.75F, -0.6F, 0.45F});      // Held a little out.
  if (kind < 0.40F) return within({0, -0.8F, -0.15F}, {0.12F, -0.6F, 0.2F});      // On the hip.
  if (kind < 0.54F) return within({-0.65F, -0.75F, 0.25F}, {0.1F, 0.1F, 0.55F});  // Close before the trunk.
  if (kind < 0.78F) return within({-0.7F, -0.55F, 0.3F}, {0.7F, 0.5F, 1});        // Gesturing.
  if (kind < 0.87F) return within({-0.3F, 0, -0.25F}, {0.7F, 1, 0.5F});           // By or above the head.
  return random.normal3().normalized() * random.uniform(0.6F, 1.1F) + Vec3(0.3F, 0, 0.1F);
}

bool is_inside_body(const Body& body, const BoneFrames& frames, const Vec3& point) {
  const Measurements& metres = body.shape.metres;
  const Vec3 local = frames[kChest].inverse() * point;
  const Vec2 half_axes(metres[measure::kWaistBreadth] / 2 + 0.03F, metres[measure::kChestDepth] / 2 + 0.025F);
  const bool in_trunk =
      local.y() < 0.18F && local.y() > -0.45F && Vec2(local.x(), local.z() - 0.03F).cwiseQuotient(half_axes).norm() < 1;
  return in_trunk || (point - frames[kHead] * body.skeleton.head_centre).norm() < 0.12F;
}

bool try_arm(const Body& body, Side side, const Vec3& wrist, Pose& pose, Random& random) {
  const Skeleton& skeleton = body.skeleton;
  const int arm = of_side(side, kUpperArm);
  const float shrug = 0.35F * ramp(-0.2F, 1, wrist.y()) + random.normal(0.05F);
  const float hunch = 0.25F * ramp(0.4F, 1, wrist.z() - 0.5F * std::min(0.0F, wrist.x())) + random.normal(0.05F);
  pose.rotation[arm - 1] = rotation_y(-outward(side) * hunch) * rotation_z(outward(side) * shrug);
  BoneFrames frames = skeleton.frames(pose);
  const Mat3 axes = Quat(frames[kChest].rotation).slerp(random.uniform(0, 0.7F), Quat::Identity()).toRotationMatrix();
  const Vec3 elbow =
      Vec3{random.uniform(0, 1.1F), random.uniform(-1, -0.1F), -0.45F + 0.9F * std::max(0.0F, wrist.y())};
  solve_two_bone_ik(skeleton, pose, arm, frames[arm].position + axes * on_side(side, wrist) * skeleton.arm_length(),
                    axes * on_side(side, elbow + random.normal3(0.15F)));
  const float twist = random.normal(wrist.y() < -0.8F ? 0.4F : 0.9F);
  pose.rotation[arm + 1] *= rotation_y(twist / 2);
  pose.rotation[arm + 2] =
      rotation_y(twist / 2) * from_rotation_vector(Vec3{random.normal(0.15F), 0, random.normal(0.35F)});
  frames = skeleton.frames(pose);
  const Vec3& at_elbow = frames[arm + 1].position;
  const Vec3& at_wrist = frames[arm + 2].position;
  return std::ranges::none_of(std::array{at_elbow, at_wrist, mix(at_elbow, at_wrist, 0.5F)},
                              [&](const Vec3& point) { return is_inside_body(body, frames, point); });
}

/// Both hands on one thing, such as a phone or a hanger, or each on the other arm.
std::array<Vec3, 2> joined_wrists(const Skeleton& skeleton, Random& random) {
  const float shoulder = (skeleton.offset[kClavicle] + skeleton.offset[kUpperArm]).x() / skeleton.arm_length();
  const bool folded = random.chance(0.35F);
  const Vec3 middle = folded ? Vec3{0, random.uniform(-0.55F, -0.15F), random.uniform(0.25F, 0.45F)}
                             : Vec3{random.normal(0.25F), random.uniform(-0.8F, 0.6F), random.uniform(0.3F, 0.85F)};
  const float apart = folded ? random.uniform(-0.3F, -0.05F) : random.uniform(0.04F, 0.2F);
  const Vec3 tilt{0, random.normal(0.05F), random.normal(0.05F)};
  return {middle + tilt + Vec3(apart - shoulder, 0, 0), on_side(kRight, middle) - tilt + Vec3(apart - shoulder, 0, 0)};
}

void pose_arms(const Body& body, Pose& pose, Random& random, float chance_of_joined_hands = 0) {
  constexpr int kTries = 12;
  std::optional<std::array<Vec3, 2>> joined;
  if (chance_of_joined_hands > 0 && random.chance(chance_of_joined_hands))
    joined = joined_wrists(body.skeleton, random);
  const bool alike = random.chance(0.35F);
  Vec3 wrist = random_wrist(random);
  for (const Side side : kSides) {
    wrist = alike ? wrist + random.normal3(0.04F) : random_wrist(random);
    if (joined) wrist = (*joined)[side];
    // Nudging outwards keeps the arms that just touch the body, which are the hard ones.
    for (int attempt = 0; attempt < kTries && !try_arm(body, side, wrist, pose, random); ++attempt) {
      wrist += wrist.z() > 0.25F ? Vec3(0.01F, 0, 0.04F) : Vec3(0.04F, 0, 0.01F);
    }
  }
}
}  // namespace

Act random_act(const Body& body, std::span<const Clip> clips, Random& random) {
  Act act;
  Pose& pose = act.pose;
  const bool from_clip = !clips.empty() && random.chance(0.25F);
  if (from_clip) {
    const Clip& clip = clips[random.below(static_cast<int>(clips.size()))];
    pose = clip.pose_at(random.uniform() * clip.duration(), body.skeleton);
    pose.root.x() = pose.root.z() = 0;
    pose.rotation[kPelvis] =
        rotation_y(-heading_of(pose.rotation[kPelvis].toRotationMatrix())) * pose.rotation[kPelvis];
  } else {
    pose_trunk_and_legs(body.skeleton, pose, random);
  }
  if (!from_clip || random.chance(0.25F)) pose_arms(body, pose, random, 0.18F);
  for (float& grip : act.grip) grip = std::clamp(random.uniform(-0.4F, 1.3F), 0.0F, 1.0F);
  return act;
}

namespace {
/// The tangent of the angle at which a hanging arm lies against the trunk. Arms sink into soft flesh, most of all high
/// up.
float resting_spread(const Body& body, Random& random) {
  const Vec3 shoulder = body.skeleton.joints(body.skeleton.bind_pose())[kShoulderJoint];
  const float highest_contact = random.uniform(0.16F, 0.32F);
  const float clearance = random.uniform(0.015F, 0.06F);
  float spread = 0.02F;
  for (std::size_t v = 0; v < body.vertices.size(); ++v) {
    const Vec3 offset = body.vertices[v] - shoulder;
    if (!is_arm(Mannequin::shared().main_bone(v)) && -offset.y() > highest_contact &&
        -offset.y() < body.skeleton.arm_length())
      spread = std::max(spread, (offset.x() + clearance) / -offset.y());
  }
  return spread;
}
}  // namespace

Pose random_stance(const Body& body, Random& random) {
  const Skeleton& skeleton = body.skeleton;
  Pose pose = skeleton.bind_pose();
  const float ankle_height = skeleton.frames(pose)[kFoot].position.y();
  const float half_stance = random.uniform(0.5F, 1.7F) * skeleton.offset[kThigh].x();
  pose.root += Vec3{random.normal(0.012F), -random.uniform(0, 0.003F), random.normal(0.03F) - 0.015F};
  for (const Bone bone : {kPelvis, kSpine, kChest})
    pose.rotation[bone] =
        from_rotation_vector(Vec3{random.normal(0.035F), random.normal(0.025F), random.normal(0.012F)});
  pose.rotation[kNeck] = pose.rotation[kHead] =
      from_rotation_vector(Vec3{random.normal(0.1F), random.normal(0.08F), random.normal(0.03F)});
  const float shrug = random.normal(0.05F);
  const float hunch = random.normal(0.07F);
  const float spread = resting_spread(body, random) + (random.chance(0.22F) ? random.uniform(0, 0.8F) : 0);
  const float bend = random.uniform(0.05F, spread > 0.5F ? 0.9F : 0.4F);
  for (const Side side : kSides) {
    solve_two_bone_ik(skeleton, pose, of_side(side, kThigh),
                      Vec3{outward(side) * half_stance, ankle_height, random.normal(0.025F)},
                      on_side(side, Vec3(0.15F, 0, 1)));
    pose.rotation[of_side(side, kClavicle)] = rotation_y(-outward(side) * hunch) * rotation_z(outward(side) * shrug);
    const Vec3 upper{spread - shrug + random.normal(0.02F), -1, random.normal(0.07F) - 0.03F};
    aim_limb(pose, of_side(side, kUpperArm), on_side(side, upper),
             on_side(side, upper + Vec3{random.normal(0.05F) - 0.04F, 0, bend}));
  }
  level_feet(skeleton, pose);
  stand_on_floor(skeleton, pose);
  return pose;
}

Pose with_posed_arms(const Body& body, Pose pose, Random& random) {
  const Pose before = pose;
  const float kind = random.uniform();
  const float raised = random.uniform(-0.5F, 1.3F);
  if (kind < 0.6F) pose_arms(body, pose, random);
  for (const Side side : kSides) {
    const int arm = of_side(side, kUpperArm);
    if (kind > 0.8F) {
      const Vec3 upper = Vec3(1, raised, 0.1F) + random.normal3(0.1F);
      pose.rotation[arm - 1] = Quat::Identity().slerp(random.uniform(), clavicle_for(side, upper));
      aim_limb(pose, arm, on_side(side, upper), on_side(side, upper + Vec3{-0.2F, random.uniform(0, 0.8F), 0.1F}));
    } else if (kind >= 0.6F) {
      const Measurements& metres = body.shape.metres;
      const Vec3 on_hip{metres[measure::kWaistBreadth] / 2 + random.uniform(0.02F, 0.09F),
                        random.uniform(0.58F, 0.64F) * metres[measure::kStature], random.normal(0.03F)};
      solve_two_bone_ik(body.skeleton, pose, arm, on_side(side, on_hip), on_side(side, Vec3(1, 0, -0.4F)));
    }
  }
  if (kind > 0.35F) return pose;
  // While one hand browses, the other hangs.
  const int hanging = of_side(kSides[random.below(2)], kClavicle);
  for (int bone = hanging; bone < hanging + 4; ++bone) pose.rotation[bone] = before.rotation[bone];
  return pose;
}

}  // namespace fitmirror
