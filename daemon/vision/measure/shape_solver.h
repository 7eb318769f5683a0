#pragma once

#include "daemon/vision/measure/shape_space.h"
#include "daemon/vision/pose/frame_features.h"
#include "daemon/vision/pose/joint_angles.h"

namespace fitmirror {

/// Solves the shape of the shopper's outside from depth and outline over many frames. Each frame's pose is solved out
/// of its equations, so a frame says only what it can: a front view does not fix the body's depth. Errors repeat from
/// frame to frame, so frames from one direction are averaged, and only new directions add certainty. Safe in real time.
class ShapeSolver {
 public:
  using Modes = ShapeSpace::Modes;
  static constexpr int kViews = 12;

  ShapeSolver();
  void reset();
  /// Drops what has been seen, but keeps any bones that are fixed.
  void forget_views() { std::ranges::fill(views_, View{}); }

  /// `crown` is the height of the top of the head, or 0 if it does not show. A skirt hides the hips and legs.
  void add_frame(const FrameFeatures& features, const BodyModel& model, const JointAngles& angles, float crown,
                 bool skirted);

  /// From now on the bones keep the lengths that they have in `modes`.
  void fix_bones(const Modes& modes);

  /// The likeliest shape so far.
  Modes solve();

  /// The standard deviation, after the last `solve`, of a quantity with this gradient.
  [[nodiscard]] float deviation(Modes gradient) const;

  /// The share of the way round that the shopper has been seen from.
  [[nodiscard]] float coverage() const;

 private:
  static constexpr int kPoseColumns = 47;
  static constexpr int kColumns = kPoseColumns + ShapeSpace::kModes + 1;  ///< The last is the residual.
  static_assert(kPoseColumns >= kPoseUnknowns && kColumns % 16 == 0);
  using Information = Eigen::Matrix<float, ShapeSpace::kModes, ShapeSpace::kModes + 1>;

  struct View {
    Information information = Information::Zero();
    float frames = 0;
  };

  void pose_model(const BodyModel& model, const JointAngles& angles);
  void add_row(std::uint32_t vertex, int bone, const Vec3& point, const Vec3& direction, float residual, float weight);
  [[nodiscard]] bool is_under_skirt(std::size_t site) const;
  void map_owners(const FrameFeatures& features);
  [[nodiscard]] int owner_at(const FrameFeatures& features, const Vec2& pixel, float depth) const;
  void add_surface(const FrameFeatures& features);
  void add_outline(const FrameFeatures& features);
  void add_fingertips(const FrameFeatures& features, const BodyModel& model);
  void add_floor(const BodyModel& model);
  void add_proposals(const FrameFeatures& features, const JointAngles& angles);
  void keep_in_proportion(Modes& modes) const;
  bool solve_out_pose(const JointAngles& angles, const Modes& modes, Information& information);

  std::vector<View> views_;
  Information fixed_ = Information::Zero();
  Eigen::MatrixXf factor_;
  Eigen::MatrixXf gram_;
  std::vector<float> rows_;
  bool skirted_ = false;

  BoneFrames frames_;
  std::array<Vec3, kDofCount> axes_;
  std::array<Mat3, kBoneCount> turns_;                    ///< From the bind pose.
  std::array<ShapeSpace::Gradient, kBoneCount> origins_;  ///< Of each posed bone's start.
  std::array<ShapeSpace::Gradient, kBoneCount> carried_;  ///< That, less the turned gradient of its bind start.
  std::vector<Vec3> positions_, normals_;

  /// The model drawn coarsely over the patch: which limb is in front at each cell, and how near it is.
  struct Owner {
    float depth = 0;
    int limb = 0;
  };
  Image<Owner> owners_{Silhouette::kWidth, Silhouette::kHeight};
};

}  // namespace fitmirror
