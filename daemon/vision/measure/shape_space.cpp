#include "daemon/vision/measure/shape_space.h"

#include "daemon/vision/pose/parts.h"
#include "sim/body/statistics.h"
#include "sim/geometry/cholesky.h"

namespace fitmirror {
namespace {
namespace m = measure;
constexpr int kFemininity = m::kCount;
}  // namespace

const ShapeSpace& ShapeSpace::shared() {
  static const ShapeSpace space;
  return space;
}

void ShapeSpace::set_prior() {
  constexpr float kShoppersOverSoldiers = 1.4F;
  const auto& women = BodyStatistics::shipped().of(Form::kFemale);
  const auto& men = BodyStatistics::shipped().of(Form::kMale);
  mean_ << ((women.mean + men.mean) / 2).array().exp().cast<float>(), 0.5F;
  Eigen::VectorXf between(kMeasuredModes);
  between << ((women.mean - men.mean) / 2).cast<float>(), 1;
  // Relative changes first; scaled to metres below.
  Eigen::MatrixXf covariance = between * between.transpose();
  covariance.topLeftCorner(m::kCount, m::kCount) +=
      ((women.covariance + men.covariance) / 2).cast<float>() * square(kShoppersOverSoldiers);
  // Clothes, posture and our landmarks loosen the survey's ties between the values.
  for (int id = 1; id < m::kCount; ++id) covariance(id, id) += square(m::is_vertical(id) ? 0.004F : 0.03F);
  covariance(kFemininity, kFemininity) += square(0.5F);
  const auto loosen_together = [&](std::initializer_list<int> ids, float deviation) {
    for (const int i : ids) {
      for (const int j : ids) covariance(i, j) += square(deviation);
    }
  };
  loosen_together({m::kArmLength, m::kForearmLength}, 0.05F);
  loosen_together({m::kShoulderWidth, m::kShoulderBreadth}, 0.03F);
  loosen_together({m::kChest, m::kChestDepth}, 0.05F);
  loosen_together({m::kWaist, m::kWaistBreadth, m::kWaistDepth}, 0.06F);
  loosen_together({m::kThigh, m::kKnee, m::kCalf, m::kAnkle}, 0.08F);
  loosen_together({m::kUpperArm, m::kForearm, m::kWrist}, 0.1F);
  loosen_together({m::kHeadGirth, m::kHeadBreadth, m::kHeadDepth}, 0.05F);
  factorise(covariance);
  roots_.setZero();
  roots_.leftCols<kMeasuredModes>() = covariance.triangularView<Eigen::Lower>();
  for (int row = 0; row < kMeasuredModes; ++row) roots_.row(row) *= mean_[row];
}

ShapeSpace::ShapeSpace() {
  set_prior();
  const Mannequin& mannequin = Mannequin::shared();
  mean_body_ = mannequin.build(shape(Modes::Zero()));
  vertex_gradients_.assign(mannequin.vertex_count(), Gradient::Zero());
  offset_gradients_.fill(Gradient::Zero());
  for (int mode = 0; mode < kMeasuredModes; ++mode) {
    const Body more = mannequin.build(shape(Modes::Unit(mode)));
    const Body less = mannequin.build(shape(-Modes::Unit(mode)));
    for (std::size_t v = 0; v < vertex_gradients_.size(); ++v) {
      vertex_gradients_[v].row(mode) = (more.vertices[v] - less.vertices[v]) / 2;
    }
    for (int bone = 0; bone < kBoneCount; ++bone) {
      offset_gradients_[bone].row(mode) = (more.skeleton.offset[bone] - less.skeleton.offset[bone]) / 2;
    }
  }
  add_free_modes();
  choose_sites();
}

/// At nine heights: the trunk shifts forwards, its front swells, and its flanks swell.
void ShapeSpace::add_free_modes() {
  constexpr int kLevels = (kModes - kMeasuredModes) / 3;
  constexpr float kLowest = 0.47F;
  constexpr float kSpacing = 0.042F;
  const Mannequin& mannequin = Mannequin::shared();
  const std::vector<Vec3> normals = normals_of(mean_body_.vertices, mannequin.triangles());
  for (std::size_t v = 0; v < normals.size(); ++v) {
    const BoneWeights weights = mannequin.skin().weights()[v].spread();
    float on_trunk = 1;
    for (int bone = 0; bone < kBoneCount; ++bone) on_trunk -= is_arm(bone) ? weights[bone] : 0;
    const float height = mean_body_.vertices[v].y() / mean_[m::kStature];
    for (int level = 0; level < kLevels; ++level) {
      const float share = on_trunk * std::exp(-square((height - kLowest) / kSpacing - static_cast<float>(level)));
      auto rows = vertex_gradients_[v].middleRows<3>(kMeasuredModes + 3 * level);
      rows(0, 2) = 0.008F * share;
      rows(1, 2) = 0.005F * share * std::max(0.0F, normals[v].z());
      rows(2, 0) = 0.004F * share * normals[v].x();
    }
  }
}

void ShapeSpace::choose_sites() {
  constexpr float kSpacing = 0.026F;
  const Mannequin& mannequin = Mannequin::shared();
  const std::vector<Vec3>& vertices = mean_body_.vertices;
  for (std::uint32_t v = 0; v < vertices.size(); ++v) {
    const bool crowded = std::ranges::any_of(sites_, [&](const Site& site) {
      return (vertices[site.vertex] - vertices[v]).squaredNorm() < square(kSpacing);
    });
    if (!crowded) sites_.push_back({v, mannequin_parts()[v], static_cast<std::uint8_t>(mannequin.main_bone(v))});
  }
  std::ranges::stable_sort(sites_, {}, &Site::bone);
  std::vector<SkinWeights> weights;
  weights.reserve(sites_.size());
  for (const Site& site : sites_) weights.push_back(mannequin.skin().weights()[site.vertex]);
  site_skin_ = Skin(std::move(weights));
}

ShapeSpace::Modes ShapeSpace::modes_for(float stature) const {
  return Modes::Unit(m::kStature) * (stature - mean_[m::kStature]) / roots_(m::kStature, m::kStature);
}

BodyShape ShapeSpace::shape(const Modes& modes) const {
  const Eigen::Matrix<float, kMeasuredModes, 1> values = mean_ + roots_ * modes;
  return {values.head<m::kCount>().cwiseMax(0.4F * mean_.head<m::kCount>()),
          std::clamp(values[kFemininity], 0.0F, 1.0F)};
}

Skeleton ShapeSpace::skeleton(const Modes& modes) const { return skeleton_for(shape(modes).metres); }

void ShapeSpace::vertices(const Modes& modes, std::span<Vec3> vertices) const {
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    for (int axis = 0; axis < 3; ++axis)
      vertices[v][axis] = mean_body_.vertices[v][axis] + vertex_gradients_[v].col(axis).dot(modes);
  }
}

BodyModel::BodyModel()
    : vertices(Mannequin::shared().vertex_count()),
      normals(vertices.size()),
      site_positions(ShapeSpace::shared().sites().size()),
      site_normals(site_positions.size()) {
  set(ShapeSpace::Modes::Zero());
}

void BodyModel::set(const ShapeSpace::Modes& new_modes) {
  const ShapeSpace& space = ShapeSpace::shared();
  modes = new_modes;
  shape = space.shape(modes);
  skeleton = space.skeleton(modes);
  space.vertices(modes, vertices);
  compute_normals(vertices, Mannequin::shared().triangles(), normals);
  capsules = CapsuleRig(skeleton, vertices);
  for (std::size_t i = 0; i < site_positions.size(); ++i) {
    site_positions[i] = vertices[space.sites()[i].vertex];
    site_normals[i] = normals[space.sites()[i].vertex];
  }
}

}  // namespace fitmirror
