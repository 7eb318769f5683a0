#pragma once

// Tracks one pose from frame to frame, and recovers it when a limb is lost.

#include "daemon/vision/pose/pose_solver.h"

namespace fitmirror {

using JointConfidences = std::array<float, kJointCount>;

/// Follows one person's pose. In each frame the pose carried on from the last competes with poses that are rebuilt
/// from the network's proposals, limb by limb and as a whole. All of it is safe in real time.
class Tracker {
 public:
  /// Finds the pose with no history.
  const PoseSolution& start(const FrameFeatures& features, const BodyModel& model);

  /// `seconds` have passed since the last call.
  const PoseSolution& follow(const FrameFeatures& features, const BodyModel& model, float seconds);

  /// Solves the same frame again after the model's shape has changed.
  const PoseSolution& solve_again(const FrameFeatures& features, const BodyModel& model);

  /// The room's frame has moved, as it does when the floor is first found.
  void shift(const Rigid& new_from_old) { solution_.angles.root = new_from_old * solution_.angles.root; }

  [[nodiscard]] const PoseSolution& solution() const { return solution_; }
  [[nodiscard]] JointConfidences confidences() const;

 private:
  [[nodiscard]] JointAngles rebuilt(const FrameFeatures& features, const Skeleton& skeleton, float heading) const;
  bool aim_at_proposals(const Skeleton& skeleton, JointAngles& angles, int upper, int choice) const;
  void try_limbs(const Skeleton& skeleton);
  void consider(const JointAngles& start, int steps);
  bool faces_the_wrong_way(const FrameFeatures& features, float seconds);

  PoseSolver solver_;
  PoseSolution solution_;
  Vec3 velocity_ = Vec3::Zero();
  float turn_rate_ = 0;
  std::array<Vec3, kBoneCount> limb_rates_ = filled<Vec3, kBoneCount>(Vec3::Zero());
  float reversal_evidence_ = 0;
  unsigned frame_ = 0;
};

}  // namespace fitmirror
