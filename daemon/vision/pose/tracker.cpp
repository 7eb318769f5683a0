#include "daemon/vision/pose/tracker.h"

#include "sim/body/limb_ik.h"

namespace fitmirror {
namespace {
constexpr float kFaintestProposal = 0.08F;
constexpr float kDisagreement = 0.09F;  // Metres between a joint and its proposal that call for a second opinion.

/// The heading that the network likes best, given that people at a mirror mostly face it.
float likeliest_heading(const NetworkOutput& network_output) {
  constexpr int kSteps = 16;
  float best = 0;
  float best_score = 0;
  for (int step = 0; step < kSteps; ++step) {
    const float heading = wrapped(2 * kPi * static_cast<float>(step) / kSteps);
    const float score = network_output.heading_share(heading) * (1.6F + std::cos(heading));
    if (score <= best_score) continue;
    best_score = score;
    best = heading;
  }
  return best;
}
}  // namespace

/// Returns false if the proposals are too faint, or say nothing new. `choice` picks the first or second for the end.
bool Tracker::aim_at_proposals(const Skeleton& skeleton, JointAngles& angles, int upper, int choice) const {
  const Side side = side_of_bone(upper);
  const int middle_joint = of_side(side, is_arm(upper) ? kElbowJoint : kKneeJoint);
  Pose pose = angles.pose();
  const JointPositions joints = skeleton.joints(pose);
  const Vec3& start = joints[middle_joint - 1];
  Proposal end = solver_.proposals_for(middle_joint + 1, angles)[choice];
  if (is_arm(upper)) {
    const Proposal& hand = solver_.proposals_for(middle_joint + 2, angles)[choice];
    if (hand.strength > 1.5F * end.strength) end = {mix(hand.position, start, 0.1F), hand.strength};
  }
  if (end.strength < kFaintestProposal) return false;

  // Of the two elbows or knees, take the one that the bones' lengths allow.
  const auto suitability = [&](const Proposal& middle) {
    const float misfit = square((middle.position - start).norm() - skeleton.length(upper)) +
                         square((middle.position - end.position).norm() - skeleton.length(upper + 1));
    return middle.strength / (1 + misfit / square(0.06F));
  };
  const Proposal middle = std::ranges::max(solver_.proposals_for(middle_joint, angles), {}, suitability);
  const bool middle_seen = suitability(middle) > kFaintestProposal / 2;
  const bool news = (end.position - joints[middle_joint + 1]).norm() > kDisagreement ||
                    (middle_seen && (middle.position - joints[middle_joint]).norm() > kDisagreement);
  const Vec3 usual =
      rotation_y(angles.heading()) * on_side(side, is_arm(upper) ? Vec3(0.4F, -0.6F, -0.6F) : Vec3(0.1F, 0, 1));
  const Vec3 seen = middle_seen ? Vec3(middle.position - (start + end.position) / 2) : Vec3::Zero();
  solve_two_bone_ik(skeleton, pose, upper, end.position, seen + 0.04F * usual);
  angles.adopt(pose, upper);
  angles.adopt(pose, upper + 1);
  angles.turn[upper + 2].setZero();
  return news;
}

JointAngles Tracker::rebuilt(const FrameFeatures& features, const Skeleton& skeleton, float heading) const {
  const auto& proposals = features.network_output.proposals;
  const Proposal& pelvis = proposals[kPelvisJoint][0];
  const Proposal& neck = proposals[kNeckJoint][0];
  JointAngles angles = JointAngles::at_rest();
  angles.turn[kPelvis].y() = heading;
  const Vec3 upright_trunk = skeleton.joints(Pose{})[kNeckJoint];
  const Vec3 trunk = neck.position - pelvis.position;
  const bool both_seen = std::min(pelvis.strength, neck.strength) > kFaintestProposal &&
                         std::abs(trunk.norm() - upright_trunk.norm()) < 0.15F && trunk.y() > -0.1F;
  angles.root = both_seen || pelvis.strength > neck.strength ? pelvis.position : neck.position - upright_trunk;
  if (both_seen) {
    const Vec3 lean = to_rotation_vector(swing(upright_trunk, rotation_y(-heading) * trunk));
    angles.turn[kPelvis] += 0.7F * Vec3(lean.x(), 0, lean.z());
    angles.turn[kSpine] = 0.4F * Vec3(lean.x(), 0, lean.z());
  }
  for (const Side side : kSides) {
    for (const Bone upper : {kUpperArm, kThigh}) aim_at_proposals(skeleton, angles, of_side(side, upper), 0);
  }
  return angles;
}

void Tracker::consider(const JointAngles& start, int steps) {
  const PoseSolution rival = solver_.refine(start, steps);
  if (rival.energy < solution_.energy) solution_ = rival;
}

void Tracker::try_limbs(const Skeleton& skeleton) {
  constexpr int kSteps = 3;
  const auto aimed = [&](JointAngles& angles, Side side, Bone upper, int choice) {
    JointAngles trial = angles;
    const bool news = aim_at_proposals(skeleton, trial, of_side(side, upper), choice);
    if (news) angles = trial;
    return news;
  };
  // Two limbs that have taken each other's place can only be mended together.
  for (const Bone upper : {kUpperArm, kThigh}) {
    JointAngles both = solution_.angles;
    const bool left = aimed(both, kLeft, upper, 0);
    const bool right = aimed(both, kRight, upper, 0);
    if (upper == kThigh ? left || right : left && right) consider(both, kSteps);
  }
  for (const Side side : kSides) {
    JointAngles one = solution_.angles;
    const int wrist = of_side(side, kWristJoint);
    const bool lost = solution_.support[of_side(side, kForearm)] < 0.004F && solution_.backing[wrist] < 0.1F;
    if (aimed(one, side, kUpperArm, lost && frame_ % 2 == 1 ? 1 : 0)) {
      consider(one, kSteps);
    } else if (lost) {
      for (const Bone bone : {kUpperArm, kForearm, kHand})
        one.turn[of_side(side, bone)] = JointAngles::at_rest().turn[of_side(side, bone)];
      consider(one, kSteps);
    }
  }
}

const PoseSolution& Tracker::start(const FrameFeatures& features, const BodyModel& model) {
  constexpr int kSteps = 6;
  velocity_.setZero();
  turn_rate_ = reversal_evidence_ = 0;
  limb_rates_.fill(Vec3::Zero());
  solver_.begin(features, model, {});
  const float to_sensor = FrameFeatures::heading_to_sensor(features.network_output.proposals[kNeckJoint][0].position);
  solution_ =
      solver_.refine(rebuilt(features, model.skeleton, to_sensor + likeliest_heading(features.network_output)), kSteps);
  try_limbs(model.skeleton);
  return solution_;
}

const PoseSolution& Tracker::solve_again(const FrameFeatures& features, const BodyModel& model) {
  solver_.begin(features, model, {});
  solution_ = solver_.refine(solution_.angles, 3);
  return solution_;
}

/// Gathers the network's doubts about front and back over time. Few are needed to turn someone to face the mirror.
bool Tracker::faces_the_wrong_way(const FrameFeatures& features, float seconds) {
  constexpr float kBenefitOfDoubt = 0.35F;
  constexpr float kFavourOfFacing = 0.6F;
  constexpr float kEnough = 0.3F;  // log odds times seconds
  const float heading = FrameFeatures::turn_from_sensor(solution_.angles);
  const float log_odds =
      std::log(features.network_output.heading_share(heading + kPi) / features.network_output.heading_share(heading));
  const float doubt = std::clamp(log_odds, -2.0F, 2.0F) - kFavourOfFacing * std::cos(heading) - kBenefitOfDoubt;
  reversal_evidence_ = std::max(0.0F, reversal_evidence_ + doubt * seconds);
  return reversal_evidence_ > kEnough;
}

const PoseSolution& Tracker::follow(const FrameFeatures& features, const BodyModel& model, float seconds) {
  constexpr float kLongestPrediction = 0.07F;
  constexpr float kLargestLag = radians(32);
  ++frame_;
  const JointAngles before = solution_.angles;
  const float ahead = std::min(seconds, kLongestPrediction);
  PosePrediction prediction{before, std::min(1.0F, 0.05F / seconds)};
  prediction.angles.root += velocity_ * ahead;
  prediction.angles.turn[kPelvis].y() += turn_rate_ * ahead;
  for (int bone = 1; bone < kBoneCount; ++bone) prediction.angles.turn[bone] += limb_rates_[bone] * ahead;
  solver_.begin(features, model, prediction);
  solution_ = solver_.refine(prediction.angles, 4);
  try_limbs(model.skeleton);

  const float trunk_backing =
      solution_.backing[kHeadJoint] + solution_.backing[kNeckJoint] + solution_.backing[kPelvisJoint];
  const float seen_heading = FrameFeatures::heading_to_sensor(before.root) + likeliest_heading(features.network_output);
  const float lag = std::remainder(seen_heading - solution_.angles.heading(), kPi);  // Never a reversal.
  // In a quick turn the solver can fall behind, twisting the spine instead.
  const bool left_behind = std::abs(lag) > kLargestLag && lag * turn_rate_ > 0;
  if (faces_the_wrong_way(features, ahead)) {
    const float heading = solution_.angles.heading() + kPi;
    reversal_evidence_ = 0;
    solver_.begin(features, model, {});
    solution_ = solver_.refine(rebuilt(features, model.skeleton, heading), 6);
  } else if (left_behind || solution_.explained < 0.85F || trunk_backing < 0.6F) {
    consider(rebuilt(features, model.skeleton, solution_.angles.heading() + (left_behind || frame_ % 2 == 0 ? lag : 0)),
             5);
  }
  solution_ = solver_.refine(solution_.angles, 1);

  // A leap is a correction, not a movement to carry on.
  const auto rate = [seconds](const Vec3& change, float largest) -> Vec3 {
    return change.norm() < largest ? Vec3(change / seconds) : Vec3::Zero();
  };
  velocity_ = mix(velocity_, rate(solution_.angles.root - before.root, 0.15F), 0.5F);
  turn_rate_ = mix(turn_rate_, rate(solution_.angles.turn[kPelvis] - before.turn[kPelvis], 0.6F).y(), 0.35F);
  for (int bone = 1; bone < kBoneCount; ++bone) {
    const bool seen_limb = (is_arm(bone) || is_leg(bone)) && solution_.support[bone] > 0.003F;
    limb_rates_[bone] =
        seen_limb ? Vec3(0.6F * rate(solution_.angles.turn[bone] - before.turn[bone], 0.6F)) : Vec3::Zero();
  }
  return solution_;
}

JointConfidences Tracker::confidences() const {
  // Square metres on the bones that meet at a joint, from which it is sure.
  constexpr std::array kSureSupport{0.015F, 0.04F, 0.04F, 0.02F, 0.015F, 0.008F, 0.005F, 0.03F, 0.025F, 0.015F};
  JointConfidences result{};
  for (int joint = 0; joint < kJointCount; ++joint) {
    const int bone = bone_of_joint(joint);
    const Joint kind = kind_of_joint(joint);
    float support = solution_.support[bone] + solution_.support[bone == kPelvis ? kSpine : parent_of(bone)];
    if (kind == kShoulderJoint) support += solution_.support[kChest] / 4;
    const float seen = std::min(1.0F, support / kSureSupport[kind]);
    result[joint] =
        (1 - (1 - 0.85F * seen) * (1 - 0.9F * solution_.backing[joint])) * ramp(0.3F, 0.8F, solution_.explained);
  }
  return result;
}

}  // namespace fitmirror
