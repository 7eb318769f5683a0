#pragma once

#include "daemon/vision/pose/pose_fit.h"

namespace fitmirror {

using JointConfidences = std::array<float, kJointCount>;

/// Follows one person's pose. In each frame the pose carried on from the last competes with poses that are rebuilt
/// from the forest's proposals, limb by limb and as a whole. All of it is safe in real time.
class Tracker {
 public:
  /// Finds the pose with no history.
  const Fitted& start(const Sight& sight, const BodyModel& model);

  /// `seconds` have passed since the last call.
  const Fitted& follow(const Sight& sight, const BodyModel& model, float seconds);

  /// Fits the same frame again after the model's shape has changed.
  const Fitted& refit(const Sight& sight, const BodyModel& model);

  /// The room's frame has moved, as it does when the floor is first found.
  void shift(const Rigid& new_from_old) { fitted_.angles.root = new_from_old * fitted_.angles.root; }

  [[nodiscard]] const Fitted& fitted() const { return fitted_; }
  [[nodiscard]] JointConfidences confidences() const;

 private:
  [[nodiscard]] Angles rebuilt(const Sight& sight, const Skeleton& skeleton, float heading) const;
  bool aim_at_proposals(const Skeleton& skeleton, Angles& angles, int upper, int choice) const;
  void try_limbs(const Skeleton& skeleton);
  void consider(const Angles& start, int steps);
  bool faces_the_wrong_way(const Sight& sight, float seconds);

  PoseFit fit_;
  Fitted fitted_;
  Vec3 velocity_ = Vec3::Zero();
  float turn_rate_ = 0;
  std::array<Vec3, kBoneCount> limb_rates_ = filled<Vec3, kBoneCount>(Vec3::Zero());
  float reversal_evidence_ = 0;
  unsigned frame_ = 0;
};

}  // namespace fitmirror
