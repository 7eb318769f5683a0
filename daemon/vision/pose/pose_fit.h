#pragma once

#include "daemon/vision/measure/shape_space.h"
#include "daemon/vision/pose/angles.h"
#include "daemon/vision/pose/kernels.h"
#include "daemon/vision/pose/sight.h"

namespace fitmirror {

/// A pose with what is known about how well it fits.
struct Fitted {
  Angles angles;
  float energy = 1e9F;
  float explained = 0;                       ///< The share of the points that lie on the model.
  std::array<float, kBoneCount> support{};   ///< Square metres of points on each bone.
  std::array<float, kJointCount> backing{};  ///< The strength of the proposal at each joint.
};

/// Where the last frames say that the body should be now.
struct Expectation {
  Angles angles;
  float trust = 0;  ///< 0 when there is no history.
};

/// Fits the body model to one frame by Gauss-Newton steps (after Ganapathi 2012). The energy has terms for points
/// off the surface, surface in space seen to be empty, the forest's proposals, limbs inside the trunk, the floor,
/// the joints' limits and rest angles, and the expectation. All of it is safe in real time.
class PoseFit {
 public:
  PoseFit();

  /// The arguments must outlive the calls to `refine` that follow.
  void begin(const Sight& sight, const BodyModel& model, const Expectation& expectation);

  /// The energy is that before the last step, so it is comparable between calls with any number of steps.
  Fitted refine(const Angles& start, int steps);

  /// The joint's proposals, with the sides swapped if the heading faces away.
  [[nodiscard]] const std::array<Proposal, 2>& proposals_for(int joint, const Angles& angles) const;

 private:
  using Twist = Eigen::Matrix<float, 8, 1>;  ///< Turn, shift, the residual and padding.
  using Inertia = Eigen::Matrix<float, 8, 6>;

  [[nodiscard]] float frontality(const Angles& angles) const;
  void price_parts(float frontality);
  void add_points(Fitted& fitted);
  void add_free_space(Fitted& fitted);
  void add_proposals(Fitted& fitted, float frontality);
  void add_expected_joints(Fitted& fitted);
  void add_contacts(Fitted& fitted);
  void step(Fitted& fitted);

  /// Asks that `point`, carried by `bone`, move by `shortfall` along `direction`.
  void pull(int bone, const Vec3& point, const Vec3& direction, float shortfall, float weight);
  void pull_to(int bone, const Vec3& point, const Vec3& goal, float weight);

  const Sight* sight_ = nullptr;
  const BodyModel* model_ = nullptr;
  Expectation expectation_;
  JointPositions expected_joints_;
  Rigid camera_from_room_;
  float priced_frontality_ = -1;
  float skirted_ = 0;
  PartCosts costs_{};

  BoneFrames frames_;
  JointPositions joints_;
  std::vector<Vec3> positions_, normals_;
  std::vector<Target> targets_;
  std::vector<int> target_sites_;
  std::array<int, Evidence::kMostPoints> matches_{};
  std::array<Inertia, kBoneCount> inertia_;
};

}  // namespace fitmirror
