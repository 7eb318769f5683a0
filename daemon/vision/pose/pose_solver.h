#pragma once

// Articulated ICP (iterative closest point): finds the joint angles with which the body model best explains one frame.

#include "daemon/vision/measure/shape_space.h"
#include "daemon/vision/pose/frame_features.h"
#include "daemon/vision/pose/joint_angles.h"
#include "daemon/vision/pose/kernels.h"

namespace fitmirror {

/// A pose and how well it explains the frame.
struct PoseSolution {
  JointAngles angles;
  float energy = 1e9F;
  float explained = 0;                       ///< The share of the points that lie on the model.
  std::array<float, kBoneCount> support{};   ///< Square metres of points on each bone.
  std::array<float, kJointCount> backing{};  ///< The strength of the proposal at each joint.
};

/// Where the last frames say that the body should be now.
struct PosePrediction {
  JointAngles angles;
  float trust = 0;  ///< 0 when there is no history.
};

/// Solves the pose in one frame by Gauss-Newton steps (after Ganapathi 2012). The energy has terms for points
/// off the surface, surface in space seen to be empty, the network's proposals, limbs inside the trunk, the floor,
/// the joints' limits and rest angles, and the prediction. All of it is safe in real time.
class PoseSolver {
 public:
  PoseSolver();

  /// The arguments must outlive the calls to `refine` that follow.
  void begin(const FrameFeatures& features, const BodyModel& model, const PosePrediction& prediction);

  /// The energy is that before the last step, so it is comparable between calls with any number of steps.
  PoseSolution refine(const JointAngles& start, int steps);

  /// The joint's proposals, with the sides swapped if the heading faces away.
  [[nodiscard]] const std::array<Proposal, 2>& proposals_for(int joint, const JointAngles& angles) const;

 private:
  using Twist = Eigen::Matrix<float, 8, 1>;  ///< Turn, shift, the residual and padding.
  using Inertia = Eigen::Matrix<float, 8, 6>;

  [[nodiscard]] float frontality(const JointAngles& angles) const;
  void price_parts(float frontality);
  void add_points(PoseSolution& solution);
  void add_free_space(PoseSolution& solution);
  void add_proposals(PoseSolution& solution, float frontality);
  void add_expected_joints(PoseSolution& solution);
  void add_contacts(PoseSolution& solution);
  void step(PoseSolution& solution);

  /// Asks that `point`, carried by `bone`, move by `residual` along `direction`.
  void add_residual(int bone, const Vec3& point, const Vec3& direction, float residual, float weight);
  void add_position_residual(int bone, const Vec3& point, const Vec3& goal, float weight);

  const FrameFeatures* features_ = nullptr;
  const BodyModel* model_ = nullptr;
  PosePrediction prediction_;
  JointPositions expected_joints_;
  Rigid camera_from_room_;
  float priced_frontality_ = -1;
  float skirted_ = 0;
  PartCosts costs_{};

  BoneFrames frames_;
  JointPositions joints_;
  std::vector<Vec3> positions_, normals_;
  std::vector<IcpTarget> targets_;
  std::vector<int> target_sites_;
  std::array<int, NetworkOutput::kMaxPoints> matches_{};
  std::array<Inertia, kBoneCount> inertia_;
};

}  // namespace fitmirror
