#include "sim/motion/postures.h"

#include "sim/body/limb_ik.h"

namespace fitmirror {

void sit_down(const Skeleton& skeleton, Pose& pose, float seat_height, float foot_height) {
  constexpr float kHipsAboveSeat = 0.085F;
  const float ankle_height = skeleton.frames(skeleton.bind_pose())[kFoot].position.y();
  pose.root.y() = seat_height + kHipsAboveSeat - skeleton.offset[kThigh].y();
  const JointPositions joints = skeleton.joints(pose);
  for (const Side side : kSides) {
    const Vec3& hip = joints[of_side(side, kHipJoint)];
    const Vec3 ankle(1.1F * hip.x(), foot_height + ankle_height, hip.z() + skeleton.length(kThigh) + 0.03F);
    solve_two_bone_ik(skeleton, pose, of_side(side, kThigh), ankle, on_side(side, Vec3(0.1F, 1, 1)));
    const Vec3 lap = hip + on_side(side, Vec3(0.07F, 0.13F, 0.2F));
    const Vec3& wrist = joints[of_side(side, kWristJoint)];
    if (wrist.y() < lap.y()) reach_to(skeleton, pose, side, mix(wrist, lap, ramp(0, 0.08F, lap.y() - wrist.y())));
  }
  level_feet(skeleton, pose);
}

void reach_to(const Skeleton& skeleton, Pose& pose, Side side, const Vec3& wrist) {
  const Quat heading = rotation_y(heading_of(pose.rotation[kPelvis].toRotationMatrix()));
  solve_two_bone_ik(skeleton, pose, of_side(side, kUpperArm), wrist, heading * on_side(side, Vec3(0.5F, -1, -0.4F)));
}

}  // namespace fitmirror
