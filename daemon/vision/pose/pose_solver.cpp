#include "daemon/vision/pose/pose_solver.h"

#include "sim/geometry/cholesky.h"

namespace fitmirror {
namespace {
// Energies are in square metres, and a sampled point has a weight of about 1.
constexpr float kAreaPerUnitWeight = 0.0013F;
constexpr float kPointScale = 0.03F;  // Misfits beyond this are clothes or mistakes, and count less and less.
constexpr float kWrongPartCost = square(0.07F);
constexpr float kSlideWeight = 0.04F;  // Along the surface a match says little.
constexpr float kSiteReach = 0.025F;
constexpr float kFreeSpaceWeight = 0.3F;
constexpr float kProposalScale = 0.07F;
constexpr float kLimitStiffness = 1.0F;
constexpr std::array kProposalWeights{2.0F, 1.5F, 2.0F, 2.0F, 3.0F, 3.0F, 3.0F, 1.5F, 2.5F, 2.5F};

/// Geman-McClure: a cost that levels off at `scale` squared, and the weight that least squares needs to follow it.
struct RobustLoss {
  float cost;
  float weight;
};
RobustLoss geman_mcclure(float squared, float scale) {
  const float share = square(scale) / (square(scale) + squared);
  return {squared * share, square(share)};
}

/// Cauchy: keeps growing, so that far points still draw a lost limb.
RobustLoss cauchy(float squared, float scale) {
  const float ratio = 1 + squared / square(scale);
  return {square(scale) * std::log(ratio), 1 / ratio};
}
}  // namespace

PoseSolver::PoseSolver() : positions_(ShapeSpace::shared().sites().size()), normals_(positions_.size()) {
  targets_.reserve(positions_.size());
  target_sites_.reserve(positions_.size());
}

void PoseSolver::begin(const FrameFeatures& features, const BodyModel& model, const PosePrediction& prediction) {
  features_ = &features;
  model_ = &model;
  prediction_ = prediction;
  expected_joints_ = model.skeleton.joints(prediction.angles.pose());
  camera_from_room_ = features.cutout.room_from_camera.inverse();
  priced_frontality_ = -1;
  skirted_ = ramp(0.02F, 0.08F, features.network_output.part_areas[kSkirtPart]);
}

/// 1 when facing the sensor and 0 when facing away. Side on, the network's left and right mean little.
float PoseSolver::frontality(const JointAngles& angles) const {
  const float heading = FrameFeatures::turn_from_sensor(angles) + angles.turn[kSpine].y();
  return std::round(4 * ramp(-0.4F, 0.4F, std::cos(heading))) / 4;
}

const std::array<Proposal, 2>& PoseSolver::proposals_for(int joint, const JointAngles& angles) const {
  return features_->network_output.proposals[frontality(angles) >= 0.5F ? joint : mirrored_joint(joint)];
}

void PoseSolver::price_parts(float frontality) {
  if (frontality == priced_frontality_) return;
  priced_frontality_ = frontality;
  const auto& shares = features_->network_output.part_shares;
  const float as_named = std::min(1.0F, 2 * frontality + 0.15F);
  const float swapped = std::min(1.0F, 2 * (1 - frontality) + 0.15F);
  for (int part = 0; part < kPartCount; ++part) {
    const Part kind = kind_of_part(part);
    const float under_skirt = kind == kHipPart || kind >= kThighPart ? 1 : 0;
    for (int i = 0; i < NetworkOutput::kMaxPoints; ++i) {
      const float share =
          as_named * shares[part][i] + swapped * shares[mirrored_part(part)][i] + under_skirt * shares[kSkirtPart][i];
      costs_[part][i] = kWrongPartCost * square(1 - std::min(1.0F, 2 * share));
    }
  }
}

void PoseSolver::add_residual(int bone, const Vec3& point, const Vec3& direction, float residual, float weight) {
  const Vec3 turn = (point - frames_[kPelvis].position).cross(direction);
  const Twist row(turn.x(), turn.y(), turn.z(), direction.x(), direction.y(), direction.z(), residual, 0);
  for (int column = 0; column < 6; ++column) inertia_[bone].col(column) += row * (weight * row[column]);
}

void PoseSolver::add_position_residual(int bone, const Vec3& point, const Vec3& goal, float weight) {
  for (int axis = 0; axis < 3; ++axis) add_residual(bone, point, Vec3::Unit(axis), goal[axis] - point[axis], weight);
}

void PoseSolver::add_points(PoseSolution& solution) {
  const NetworkOutput& network_output = features_->network_output;
  const auto& sites = ShapeSpace::shared().sites();
  const Vec3 towards_eye = (features_->eye() - frames_[kSpine].position).normalized();
  targets_.clear();
  target_sites_.clear();
  for (int i = 0; i < std::ssize(sites); ++i) {
    if (normals_[i].dot(towards_eye) < 0.05F) continue;
    targets_.push_back({positions_[i], sites[i].part});
    target_sites_.push_back(i);
  }
  solution.support = {};
  solution.explained = 0;
  if (targets_.empty()) return;
  match_points(network_output, costs_, targets_, matches_);
  const float unit = network_output.area_per_point / kAreaPerUnitWeight;
  float total = 1e-6F;
  for (int i = 0; i < network_output.point_count; ++i) {
    const int site = target_sites_[matches_[i]];
    const Vec3 gap = network_output.point(i) - positions_[site];
    const float off = gap.dot(normals_[site]);
    const Vec3 slide = gap - off * normals_[site];
    const float slid = slide.norm();
    const float beyond = std::max(0.0F, slid - kSiteReach);
    const RobustLoss misfit = cauchy(square(off) + square(beyond), kPointScale);
    // A skirt stands off the legs, so it must not draw them out to it.
    const bool on_skirt = off > 0 && is_leg(sites[site].bone) && network_output.part_shares[kSkirtPart][i] > 0.1F;
    const float weight = unit * network_output.weights[i] * (on_skirt ? 1 - 0.95F * skirted_ : 1);
    const float wrong_part = costs_[sites[site].part][i];
    solution.energy += weight * (misfit.cost + 0.12F * wrong_part);
    add_residual(sites[site].bone, positions_[site], normals_[site], off, weight * misfit.weight);
    if (beyond > 0)
      add_residual(sites[site].bone, positions_[site], slide / slid, beyond,
                   weight * misfit.weight * (kSlideWeight + beyond / slid));
    total += weight;
    if (square(off) + square(beyond) > square(0.045F)) continue;
    solution.explained += weight;
    solution.support[sites[site].bone] += network_output.area_per_point * network_output.weights[i];
  }
  solution.explained /= total;
}

void PoseSolver::add_free_space(PoseSolution& solution) {
  constexpr float kOutlineSlack = 0.9F;  // cells
  constexpr float kDepthSlack = 0.035F;
  constexpr float kLowestSeen = 0.09F;  // The floor's removal may take the feet.
  const auto& sites = ShapeSpace::shared().sites();
  const Cutout& cutout = features_->cutout;
  const Mat3& to_room = cutout.room_from_camera.rotation;
  for (std::size_t i = 0; i < sites.size(); i += 2) {
    if (positions_[i].y() < kLowestSeen) continue;
    const Vec3 seen = camera_from_room_ * positions_[i];
    const Vec2 pixel = project(cutout.camera, seen);
    const int x = nearest_int(pixel.x());
    const int y = nearest_int(pixel.y());
    float residual = cutout.at(x, y) - seen.z() - kDepthSlack;
    Vec3 direction = seen;
    // Fingers curl, and the sensor loses thin things.
    float weight = kind_of_bone(sites[i].bone) == kHand ? 0.25F * kFreeSpaceWeight : kFreeSpaceWeight;
    if (cutout.at(x, y) == 0) {
      if (features_->is_hidden(x, y, seen.z())) continue;
      const Vec2 way = features_->silhouette.way_in(pixel);
      residual = (way.norm() - kOutlineSlack) * Silhouette::kCellSize;
      const float reading = static_cast<float>((*features_->raw)(x, y)) * kMetresPerMillimetre;
      if (reading == 0) weight *= 0.6F;  // No reading is no proof of empty space.
      if (reading > 0 && cutout.is_carried(x, y)) {
        residual = reading - seen.z() + kDepthSlack;  // They are behind what they hold.
      } else {
        direction = Vec3(way.x(), way.y(), 0);
      }
    }
    if (residual <= 0) continue;
    const RobustLoss misfit = cauchy(square(residual), kPointScale);
    solution.energy += weight * misfit.cost;
    add_residual(sites[i].bone, positions_[i], to_room * direction.normalized(), residual, weight * misfit.weight);
  }
}

void PoseSolver::add_proposals(PoseSolution& solution, float frontality) {
  for (int joint = 0; joint < kJointCount; ++joint) {
    // Each proposal is a well in the energy, and the joint is drawn by the one that it is deepest in.
    float deepest = 0;
    float weight = 0;
    Vec3 goal = joints_[joint];
    solution.backing[joint] = 0;
    for (const auto& [named, belief] :
         {std::pair(joint, 2 * frontality), std::pair(mirrored_joint(joint), 2 - 2 * frontality)}) {
      for (const Proposal& proposal : features_->network_output.proposals[named]) {
        const float strength = std::min(1.0F, belief + 0.1F) * std::min(1.0F, proposal.strength);
        const RobustLoss misfit = geman_mcclure((proposal.position - joints_[joint]).squaredNorm(), kProposalScale);
        const float depth = strength * (square(kProposalScale) - misfit.cost);
        if (depth <= deepest) continue;
        deepest = depth;
        weight = strength * misfit.weight;
        goal = proposal.position;
        solution.backing[joint] = depth / square(kProposalScale);
      }
    }
    const float importance = kProposalWeights[kind_of_joint(joint)];
    solution.energy += importance * (square(kProposalScale) - deepest);
    add_position_residual(bone_of_joint(joint), joints_[joint], goal, importance * weight);
  }
}

void PoseSolver::add_expected_joints(PoseSolution& solution) {
  constexpr float kLikelyMove = 0.08F;
  const float importance = 0.7F * prediction_.trust;
  for (int joint = 0; joint < kJointCount; ++joint) {
    const RobustLoss misfit = cauchy((expected_joints_[joint] - joints_[joint]).squaredNorm(), kLikelyMove / 2);
    solution.energy += importance * misfit.cost;
    add_position_residual(bone_of_joint(joint), joints_[joint], expected_joints_[joint], importance * misfit.weight);
  }
}

/// Arms stay out of the trunk, legs out of each other, and feet out of the floor.
void PoseSolver::add_contacts(PoseSolution& solution) {
  constexpr float kContactWeight = 4;
  const BodyCapsules capsules = model_->capsules.posed(frames_);
  const auto push = [&](int bone, const Vec3& point, const Vec3& direction, float depth) {
    if (depth <= 0) return;
    solution.energy += kContactWeight * square(depth);
    add_residual(bone, point, direction, depth, kContactWeight);
  };
  const auto keep_out = [&](int bone, const Vec3& point, const Capsule& capsule, float clearance) {
    const Vec3 on_axis = mix(capsule.a, capsule.b, nearest_on_segment(point, capsule.a, capsule.b));
    push(bone, point, (point - on_axis).normalized(), clearance - capsule.distance(point));
  };
  for (const Side side : kSides) {
    const Capsule& forearm = capsules[of_side(side, kForearmCapsule)];
    for (const Vec3& point : {forearm.a, mix(forearm.a, forearm.b, 0.5F), forearm.b}) {
      for (const Side half : kSides) {
        for (const CapsuleId id : {kLowerTrunkCapsule, kUpperTrunkCapsule, kThighCapsule}) {
          keep_out(of_side(side, kForearm), point, capsules[of_side(half, id)], 0.005F);
        }
      }
    }
    const Capsule& shin = capsules[of_side(side, kShinCapsule)];
    for (const Vec3& point : {shin.a, shin.b}) {
      keep_out(of_side(side, kShin), point, capsules[of_side(opposite(side), kShinCapsule)], 0.03F);
    }
    const float standing = model_->shape.metres[measure::kAnkleHeight];
    if (features_->floor_known) push(of_side(side, kShin), shin.b, Vec3::UnitY(), standing - shin.b.y());
  }
}

/// Sums the residuals from the fingertips inwards, as the composite rigid body algorithm sums inertias, and solves.
void PoseSolver::step(PoseSolution& solution) {
  constexpr float kLargestTurn = 0.6F;
  constexpr float kTurnDamping = 0.003F;
  constexpr float kShiftDamping = 0.5F;
  JointAngles& angles = solution.angles;
  for (int bone = kBoneCount - 1; bone > 0; --bone) inertia_[parent_of(bone)] += inertia_[bone];

  std::array<Eigen::Matrix<float, 6, 1>, kPoseUnknowns> motions;
  std::array<int, kPoseUnknowns> bones{};
  std::array<std::uint32_t, kBoneCount> lineage{1};
  for (int bone = 1; bone < kBoneCount; ++bone) lineage[bone] = lineage[parent_of(bone)] | 1U << bone;
  for (int axis = 0; axis < 3; ++axis) motions[axis] << Vec3::Zero(), Vec3::Unit(axis);
  const auto axes = angles.axes(frames_);
  for (int i = 0; i < kDofCount; ++i) {
    const int bone = bones[3 + i] = degrees_of_freedom()[i].bone;
    motions[3 + i] << axes[i], (frames_[bone].position - frames_[kPelvis].position).cross(axes[i]);
  }
  Eigen::Matrix<float, kPoseUnknowns, kPoseUnknowns> hessian = decltype(hessian)::Zero();
  Eigen::Matrix<float, kPoseUnknowns, 1> change;
  for (int i = 0; i < kPoseUnknowns; ++i) {
    const Twist force = inertia_[bones[i]] * motions[i];
    change[i] = force[6];
    for (int j = 0; j <= i; ++j) {
      if ((lineage[bones[i]] >> bones[j] & 1U) != 0) hessian(i, j) = motions[j].dot(force.head<6>());
    }
    hessian(i, i) += i < 3 ? kShiftDamping : kTurnDamping;
  }
  for (int i = 0; i < kDofCount; ++i) {
    const DegreeOfFreedom& dof = degrees_of_freedom()[i];
    const float angle = angles.turn[dof.bone][dof.axis];
    const auto spring = [&](float goal, float stiffness) {
      solution.energy += stiffness * square(goal - angle);
      hessian(3 + i, 3 + i) += stiffness;
      change[3 + i] += stiffness * (goal - angle);
    };
    spring(dof.rest, dof.stiffness * (is_leg(dof.bone) ? 1 + 0.7F * skirted_ : 1));
    const float allowed = std::clamp(angle, dof.lowest, dof.highest);
    if (allowed != angle) spring(allowed, kLimitStiffness);
    const float steadiness = dof.bone == kPelvis ? 0.02F : 0.5F * dof.stiffness;
    spring(prediction_.angles.turn[dof.bone][dof.axis], prediction_.trust * steadiness);
  }
  if (!factorise(hessian)) return;
  solve(hessian, change);
  angles.root += change.head<3>();
  for (int i = 0; i < kDofCount; ++i) {
    constexpr float kGive = 0.02F;  // Just past a limit, its spring holds the angle in the next step.
    const DegreeOfFreedom& dof = degrees_of_freedom()[i];
    float& angle = angles.turn[dof.bone][dof.axis];
    angle = std::clamp(angle + std::clamp(change[3 + i], -kLargestTurn, kLargestTurn), dof.lowest - kGive,
                       dof.highest + kGive);
  }
}

PoseSolution PoseSolver::refine(const JointAngles& start, int steps) {
  PoseSolution solution{.angles = start};
  const float facing = frontality(start);
  price_parts(facing);
  for (int i = 0; i < steps; ++i) {
    frames_ = model_->skeleton.frames(solution.angles.pose());
    joints_ = model_->skeleton.joints(frames_);
    ShapeSpace::shared().site_skin().apply(bone_motions(model_->skeleton, frames_),
                                           {model_->site_positions, model_->site_normals, positions_, normals_});
    inertia_.fill(Inertia::Zero());
    solution.energy = 0;
    add_points(solution);
    add_free_space(solution);
    add_proposals(solution, facing);
    add_expected_joints(solution);
    add_contacts(solution);
    step(solution);
  }
  return solution;
}

}  // namespace fitmirror
