#include "sim/body/avatar.h"

namespace fitmirror {

Avatar::Avatar(const Body& body)
    : body_(body),
      bind_normals_(body.vertices.size()),
      positions_(body.vertices),
      normals_(body.vertices.size()),
      previous_positions_(body.vertices),
      previous_normals_(body.vertices.size()) {
  reshape(body, 1);
  pose(body_.skeleton.bind_pose());
  pose(body_.skeleton.bind_pose());
}

void Avatar::reshape(const Body& target, float share) {
  body_.shape = {mix(body_.shape.metres, target.shape.metres, share),
                 mix(body_.shape.femininity, target.shape.femininity, share)};
  body_.skeleton = blend(body_.skeleton, target.skeleton, share);
  for (std::size_t v = 0; v < body_.vertices.size(); ++v)
    body_.vertices[v] = mix(body_.vertices[v], target.vertices[v], share);
  compute_normals(body_.vertices, Mannequin::shared().triangles(), bind_normals_);
  rig_ = CapsuleRig(body_.skeleton, body_.vertices);
  ++shape_number_;
}

void Avatar::pose(const Pose& pose) {
  const BoneFrames frames = body_.skeleton.frames(pose);
  motions_ = bone_motions(body_.skeleton, frames);
  capsules_ = rig_.posed(frames);
  positions_.swap(previous_positions_);
  normals_.swap(previous_normals_);
  Mannequin::shared().skin().apply(motions_, {body_.vertices, {}, positions_, {}});
  compute_normals(positions_, Mannequin::shared().triangles(), normals_);
}

void follow_sure_bones(Pose& held, const Pose& seen, const std::array<float, kJointCount>& confidences) {
  // The joint that shows where each kind of bone points.
  constexpr std::array kWitness{kPelvisJoint, kNeckJoint,  kNeckJoint, kHeadJoint, kHeadJoint,  kShoulderJoint,
                                kElbowJoint,  kWristJoint, kHandJoint, kKneeJoint, kAnkleJoint, kAnkleJoint};
  const auto sureness = [](float confidence) { return square(ramp(0.1F, 0.45F, confidence)); };
  const float trunk = std::max(confidences[kPelvisJoint], confidences[kNeckJoint]);
  held.root = mix(held.root, seen.root, sureness(trunk));
  for (int bone = 0; bone < kBoneCount; ++bone) {
    float confidence = bone == kPelvis ? trunk : confidences[of_side(side_of_bone(bone), kWitness[kind_of_bone(bone)])];
    // A hidden elbow or knee is still placed by the wrist or ankle beyond it.
    if (kind_of_bone(bone) == kUpperArm || kind_of_bone(bone) == kThigh) {
      confidence = std::max(confidence, confidences[of_side(side_of_bone(bone), kWitness[kind_of_bone(bone) + 1])]);
    }
    held.rotation[bone] = held.rotation[bone].slerp(sureness(confidence), seen.rotation[bone]).normalized();
  }
}

}  // namespace fitmirror
