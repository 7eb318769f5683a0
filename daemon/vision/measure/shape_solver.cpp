#include "daemon/vision/measure/shape_solver.h"

#include "daemon/vision/pose/kernels.h"
#include "sim/geometry/cholesky.h"

namespace fitmirror {
namespace {
constexpr int kModes = ShapeSpace::kModes;
constexpr std::size_t kMaxRows = 2048;
constexpr std::uint32_t kNoVertex = UINT32_MAX;

// Standard deviations in metres. They are well above the sensor's noise, as neighbouring errors go together.
constexpr float kSurfaceDeviation = 0.012F;
constexpr float kOutlineDeviation = 0.008F;
constexpr float kContactDeviation = 0.003F;
constexpr float kProposalDeviation = 0.035F;
constexpr float kPoseEnergyScale = 1 / square(0.015F);
constexpr float kFramesPerView = 20;  // Older frames fade, and with them the errors of the early, poor fits.

float cauchy_weight(float misfit, float scale) { return 1 / (1 + square(misfit / scale)); }

constexpr int kNobody = 0;

/// Bones that merge smoothly into each other in the outline share a number.
int limb_of(int bone) {
  if (is_arm(bone)) return 2 + side_of_bone(bone);
  return 1;
}

/// The mannequin's hands, feet and face are stylised, and shoes and hair hide the real ones.
float trust_in(int bone) {
  const Bone kind = kind_of_bone(bone);
  if (kind == kHand) return 0.05F;
  return kind == kFoot || kind == kHead ? 0.25F : 1;
}
}  // namespace

ShapeSolver::ShapeSolver()
    : views_(kViews),
      factor_(kModes, kModes),
      gram_(kColumns, kColumns),
      positions_(ShapeSpace::shared().sites().size()),
      normals_(positions_.size()) {
  rows_.reserve(kMaxRows * kColumns);
  reset();
}

void ShapeSolver::reset() {
  forget_views();
  fixed_.setZero();
  factor_.setIdentity();
}

void ShapeSolver::pose_model(const BodyModel& model, const JointAngles& angles) {
  const ShapeSpace& space = ShapeSpace::shared();
  frames_ = model.skeleton.frames(angles.pose());
  axes_ = angles.axes(frames_);
  space.site_skin().apply(bone_motions(model.skeleton, frames_),
                          {model.site_positions, model.site_normals, positions_, normals_});
  const BoneFrames bind = model.skeleton.frames(model.skeleton.bind_pose());
  std::array<ShapeSpace::Gradient, kBoneCount> bind_origins;
  bind_origins[kPelvis] = space.offset_gradient(kPelvis);
  origins_[kPelvis].setZero();
  for (int bone = 0; bone < kBoneCount; ++bone) {
    if (const int parent = parent_of(bone); parent >= 0) {
      bind_origins[bone] =
          bind_origins[parent] + space.offset_gradient(bone).lazyProduct(bind[parent].rotation.transpose());
      origins_[bone] = origins_[parent] + space.offset_gradient(bone).lazyProduct(frames_[parent].rotation.transpose());
    }
    turns_[bone] = frames_[bone].rotation * bind[bone].rotation.transpose();
    carried_[bone] = origins_[bone] - bind_origins[bone].lazyProduct(turns_[bone].transpose());
  }
}

/// One equation: the vertex, or with `kNoVertex` the bone's start, should move by `residual` along `direction`.
void ShapeSolver::add_row(std::uint32_t vertex, int bone, const Vec3& point, const Vec3& direction, float residual,
                          float weight) {
  if (rows_.size() == rows_.capacity()) return;
  rows_.resize(rows_.size() + kColumns);
  Eigen::Map<Eigen::Matrix<float, kColumns, 1>> row(&rows_[rows_.size() - kColumns]);
  row.head<3>() = direction;
  int ancestor = bone;
  for (int i = kDofCount - 1; i >= 0; --i) {
    const int moved = degrees_of_freedom()[i].bone;
    while (ancestor > moved) ancestor = parent_of(ancestor);
    if (ancestor == moved) row[3 + i] = axes_[i].dot((point - frames_[moved].position).cross(direction));
  }
  auto by_mode = row.segment<kModes>(kPoseColumns);
  if (vertex == kNoVertex) {
    by_mode = origins_[bone].lazyProduct(direction);
  } else {
    const Vec3 in_bind = turns_[bone].transpose() * direction;
    by_mode = ShapeSpace::shared().vertex_gradient(vertex).lazyProduct(in_bind) + carried_[bone].lazyProduct(direction);
  }
  row[kColumns - 1] = residual;
  row *= std::sqrt(weight);
}

bool ShapeSolver::is_under_skirt(std::size_t site) const {
  const Part part = kind_of_part(ShapeSpace::shared().sites()[site].part);
  return skirted_ && (part == kHipPart || (part >= kThighPart && part <= kShinPart));
}

void ShapeSolver::map_owners(const FrameFeatures& features) {
  constexpr float kInset = 0.012F;  // Each site covers a few cells. Sinking it keeps them within the outline.
  const Rigid camera_from_room = features.cutout.room_from_camera.inverse();
  const auto& sites = ShapeSpace::shared().sites();
  owners_.fill(owners_.box(), {1e9F, kNobody});
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const Vec3 seen = camera_from_room * (positions_[i] - normals_[i] * kInset);
    const Vec2 cell = features.silhouette.place_of(project(features.cutout.camera, seen));
    const int x = nearest_int(cell.x());
    const int y = nearest_int(cell.y());
    const Box splat = Box{x, y, x + 1, y + 1}.grown(1).within(owners_.box());
    for (int v = splat.top; v < splat.bottom; ++v) {
      for (int u = splat.left; u < splat.right; ++u) {
        if (seen.z() < owners_(u, v).depth) owners_(u, v) = {seen.z(), limb_of(sites[i].bone)};
      }
    }
  }
}

/// The limb that the model shows at a pixel, if it is nearer than `depth`.
int ShapeSolver::owner_at(const FrameFeatures& features, const Vec2& pixel, float depth) const {
  const Vec2 cell = features.silhouette.place_of(pixel);
  const int x = nearest_int(cell.x());
  const int y = nearest_int(cell.y());
  return owners_.box().contains(x, y) && owners_(x, y).depth < depth ? owners_(x, y).limb : kNobody;
}

/// Each site that faces the sensor is compared with the depth on its own ray.
void ShapeSolver::add_surface(const FrameFeatures& features) {
  constexpr float kLargestGap = 0.09F;
  const Cutout& cutout = features.cutout;
  const Rigid camera_from_room = cutout.room_from_camera.inverse();
  const auto& sites = ShapeSpace::shared().sites();

  for (std::size_t i = 0; i < sites.size(); ++i) {
    const float facing = normals_[i].dot((features.eye() - positions_[i]).normalized());
    if (facing < 0.3F || is_under_skirt(i)) continue;
    const Vec3 seen = camera_from_room * positions_[i];
    const Vec2 pixel = project(cutout.camera, seen);
    const int x = nearest_int(pixel.x());
    const int y = nearest_int(pixel.y());
    if (cutout.at(x, y) == 0 || std::abs(cutout.depth(x, y) - seen.z()) > kLargestGap) continue;
    const int before = owner_at(features, pixel, seen.z());
    if (before != kNobody && before != limb_of(sites[i].bone)) continue;
    const float gap = (cutout.point(x, y) - positions_[i]).dot(normals_[i]);
    const float weight = trust_in(sites[i].bone) * ramp(0.2F, 0.6F, facing) * cauchy_weight(gap, 0.015F);
    add_row(sites[i].vertex, sites[i].bone, positions_[i], normals_[i], gap, weight / square(kSurfaceDeviation));
  }
}

/// Each site on the model's rim is compared with the nearest edge of the depth along its normal.
void ShapeSolver::add_outline(const FrameFeatures& features) {
  constexpr float kSearch = 0.05F;
  constexpr float kEdgeJump = 0.12F;
  const Cutout& cutout = features.cutout;
  const Rigid camera_from_room = cutout.room_from_camera.inverse();
  const auto& sites = ShapeSpace::shared().sites();
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const Vec3 ray = (positions_[i] - features.eye()).normalized();
    const float facing = normals_[i].dot(ray);
    if (std::abs(facing) > 0.2F || positions_[i].y() < 0.12F || kind_of_bone(sites[i].bone) == kHand ||
        is_under_skirt(i))
      continue;
    const Vec3 outwards = (normals_[i] - ray * facing).normalized();
    const Vec3 seen = camera_from_room * positions_[i];
    const Vec2 pixel = project(cutout.camera, seen);
    const Vec2 way = project(cutout.camera, camera_from_room * (positions_[i] + outwards * kSearch)) - pixel;
    // Where the model's own arm or other leg is in the way, the edge is not this site's.
    const int beside = owner_at(features, pixel + 0.9F * way, seen.z() + kEdgeJump);
    if (beside != kNobody || owner_at(features, pixel - 0.4F * way, seen.z() + kEdgeJump) != limb_of(sites[i].bone))
      continue;

    const int steps = std::max(2, nearest_int(way.norm()));
    int inside = 0;
    bool usable = true;
    bool on_body = false;
    for (int step = -steps; step <= steps && usable; ++step) {
      const Vec2 at = pixel + way * static_cast<float>(step) / static_cast<float>(steps);
      const int x = nearest_int(at.x());
      const int y = nearest_int(at.y());
      on_body = std::abs(cutout.at(x, y) - seen.z() + 0.04F) < kEdgeJump + 0.04F;
      inside += on_body ? 1 : 0;
      usable = !features.is_hidden(x, y, seen.z()) && (on_body || step > -steps / 2);
    }
    if (!usable || on_body) continue;
    const float gap = kSearch * (static_cast<float>(inside - steps) - 0.5F) / static_cast<float>(steps);
    const float weight = trust_in(sites[i].bone) * cauchy_weight(gap, 0.015F);
    add_row(sites[i].vertex, sites[i].bone, positions_[i], outwards, gap, weight / square(kOutlineDeviation));
  }
}

/// Where a hand ends in free space, that is the surest sign of the arm's length.
void ShapeSolver::add_fingertips(const FrameFeatures& features, const BodyModel& model) {
  constexpr float kRadius = 0.06F;
  constexpr float kLongestHand = 0.3F;
  constexpr float kLostFingertip = 2.5F;  // Pixels. The sensor cannot read the thin ends of the fingers.
  const Cutout& cutout = features.cutout;
  const Rigid camera_from_room = cutout.room_from_camera.inverse();
  for (const Side side : kSides) {
    const int hand = of_side(side, kHand);
    const Vec3 wrist = camera_from_room * frames_[hand].position;
    const Vec3 direction = -(frames_[hand].rotation.col(1) + frames_[hand - 1].rotation.col(1)).normalized();
    const Vec3 along = camera_from_room.rotation * direction;
    Box box;
    for (const Vec3& end : {wrist, Vec3(wrist + along * kLongestHand)}) {
      box.include(nearest_int(project(cutout.camera, end).x()), nearest_int(project(cutout.camera, end).y()));
    }
    box = box.grown(nearest_int(kRadius * cutout.camera.fx / wrist.z())).within(cutout.box);
    float reach = 0;
    for (int y = box.top; y < box.bottom; ++y) {
      for (int x = box.left; x < box.right; ++x) {
        const Vec3 offset = unproject(cutout.camera, x, y, cutout.depth(x, y)) - wrist;
        if (offset.cross(along).squaredNorm() < square(kRadius)) reach = std::max(reach, offset.dot(along));
      }
    }
    // A hand that lies on the thigh seems to go on, and a fist stops short.
    const float length = model.shape.metres[measure::kHandLength];
    if (reach < 0.55F * length || reach > 0.9F * kLongestHand) continue;
    const float gap = reach + kLostFingertip * wrist.z() / cutout.camera.fx - length;
    add_row(Mannequin::shared().fingertip_vertex(side), hand, frames_[hand].position + direction * length, direction,
            gap, cauchy_weight(gap, 0.05F) / square(kOutlineDeviation));
  }
}

void ShapeSolver::add_floor(const BodyModel& model) {
  for (const Side side : kSides) {
    const int foot = of_side(side, kFoot);
    const float gap = model.shape.metres[measure::kAnkleHeight] - frames_[foot].position.y();
    if (gap < -0.08F) continue;
    add_row(kNoVertex, foot, frames_[foot].position, Vec3::UnitY(), gap,
            cauchy_weight(gap, 0.03F) / square(2 * kContactDeviation));
  }
}

/// A straight limb's surface does not show where its joints are, but the network has an opinion.
void ShapeSolver::add_proposals(const FrameFeatures& features, const JointAngles& angles) {
  const bool facing = std::cos(angles.heading()) > 0;
  for (int joint = kShoulderJoint; joint < kJointCount; ++joint) {
    const int bone = bone_of_joint(joint);
    const Proposal& proposal = features.network_output.proposals[facing ? joint : mirrored_joint(joint)][0];
    const Vec3 gap = proposal.position - frames_[bone].position;
    if (kind_of_joint(joint) == kHandJoint || gap.norm() > 0.12F) continue;

    for (int axis = 0; axis < 3; ++axis) {
      add_row(kNoVertex, bone, frames_[bone].position, Vec3::Unit(axis), gap[axis],
              std::min(1.0F, proposal.strength) * cauchy_weight(gap.norm(), 0.05F) / square(kProposalDeviation));
    }
  }
}

/// The Schur complement of the pose. The result is about modes of zero, so that frames can be added up.
bool ShapeSolver::solve_out_pose(const JointAngles& angles, const Modes& modes, Information& information) {
  gram_matrix(rows_, kColumns, std::span(gram_.data(), gram_.size()));
  for (int i = 0; i < kPoseColumns; ++i) gram_(i, i) += 1;
  for (int i = 0; i < kDofCount; ++i) {
    const DegreeOfFreedom& dof = degrees_of_freedom()[i];
    const float stiffness = dof.stiffness * kPoseEnergyScale;
    gram_(3 + i, 3 + i) += stiffness;
    gram_(3 + i, kColumns - 1) += stiffness * (dof.rest - angles.turn[dof.bone][dof.axis]);
  }
  auto pose_block = gram_.topLeftCorner<kPoseColumns, kPoseColumns>();
  auto coupling = gram_.topRightCorner<kPoseColumns, kModes + 1>();
  if (!factorise(pose_block)) return false;
  solve_lower(pose_block, coupling);
  information = gram_.bottomRightCorner<kModes + 1, kModes + 1>().topRows<kModes>() -
                coupling.leftCols<kModes>().transpose().lazyProduct(coupling);
  information.col(kModes) += Modes(information.leftCols<kModes>().lazyProduct(modes));
  return information.allFinite();
}

void ShapeSolver::add_frame(const FrameFeatures& features, const BodyModel& model, const JointAngles& angles,
                            float crown, bool skirted) {
  rows_.clear();
  skirted_ = skirted;
  pose_model(model, angles);
  map_owners(features);
  add_surface(features);
  add_outline(features);
  add_fingertips(features, model);
  add_proposals(features, angles);
  if (features.floor_known) add_floor(model);
  if (crown > 0) {
    const Vec3 top = frames_[kHead] * model.skeleton.head_centre;
    const std::uint32_t vertex = Mannequin::shared().crown_vertex();
    const float above_centre =
        model.vertices[vertex].y() - model.skeleton.joints(model.skeleton.bind_pose())[kHeadJoint].y();
    add_row(vertex, kHead, top + Vec3(0, above_centre, 0), Vec3::UnitY(), crown - top.y() - above_centre,
            1 / square(kContactDeviation));
  }
  Information information;
  if (!solve_out_pose(angles, model.modes, information)) return;
  const float turns = wrapped(FrameFeatures::turn_from_sensor(angles)) / (2 * kPi);
  View& view = views_[(nearest_int(turns * kViews) + kViews) % kViews];
  view.frames = std::min(view.frames + 1, kFramesPerView);
  view.information += (information - view.information) * (2 / (view.frames + 1));
}

void ShapeSolver::fix_bones(const Modes& modes) {
  constexpr float kHeld = 1 / square(0.0005F);
  namespace m = measure;
  fixed_.setZero();
  for (const int id : {m::kArmLength, m::kForearmLength, m::kHipHeight, m::kKneeHeight, m::kAnkleHeight}) {
    const Modes gradient = ShapeSpace::shared().measurement_gradient(id);
    fixed_.leftCols<kModes>() += kHeld * gradient.lazyProduct(gradient.transpose());
    fixed_.col(kModes) += kHeld * gradient * gradient.dot(modes);
  }
}

/// Many frames of one misread pose outweigh the prior, and give a skeleton that nobody has. So these lengths are held
/// within the proportions of all but one person in a hundred, by the change that the frames resist least.
void ShapeSolver::keep_in_proportion(Modes& modes) const {
  constexpr float kMaxDeviations = 1.8F;  // Of the prior, which is wider than the survey.
  namespace m = measure;
  for (const int id : {m::kArmLength, m::kHipHeight, m::kNeckHeight, m::kShoulderHeight}) {
    Modes for_stature = ShapeSpace::shared().measurement_gradient(id);
    for_stature[m::kStature] = 0;
    for_stature.normalize();
    const float deviations = for_stature.dot(modes);
    if (std::abs(deviations) < kMaxDeviations) continue;
    Modes easiest = for_stature;
    fitmirror::solve(factor_, easiest);
    modes -= easiest * ((deviations - std::copysign(kMaxDeviations, deviations)) / for_stature.dot(easiest));
  }
}

ShapeSolver::Modes ShapeSolver::solve() {
  Information total = fixed_;
  for (const View& view : views_) {
    if (view.frames > 0) total += view.information * std::min(1.0F, 0.4F + 0.2F * view.frames);
  }
  factor_ = total.leftCols<kModes>();
  factor_.diagonal().array() += 1;
  Modes modes = total.col(kModes);
  if (!factorise(factor_)) {
    reset();
    return Modes::Zero();
  }
  fitmirror::solve(factor_, modes);
  keep_in_proportion(modes);
  return modes.cwiseMax(-6).cwiseMin(6);
}

float ShapeSolver::deviation(Modes gradient) const {
  solve_lower(factor_, gradient);
  return gradient.norm();
}

float ShapeSolver::coverage() const {
  return static_cast<float>(std::ranges::count_if(views_, [](const View& view) { return view.frames >= 2; })) / kViews;
}

}  // namespace fitmirror
