#include "sim/geometry/point_grid.h"

#include <numeric>

namespace fitmirror {

PointGrid::PointGrid(std::span<const Vec3> points) : points_(points), members_(points.size()) {
  Eigen::AlignedBox3f bounds;
  for (const Vec3& point : points) bounds.extend(point);
  origin_ = bounds.min();
  spacing_ = std::max(1e-6F, bounds.sizes().maxCoeff()) /
             std::clamp(std::sqrt(static_cast<float>(points.size())) / 2, 1.0F, 128.0F);
  cells_ = (bounds.sizes() / spacing_).array().cast<int>() + 1;
  starts_.resize(cells_.prod() + 1);
  const auto home = [&](const Vec3& point) {
    const Eigen::Array3i cell = cell_of(point);
    return index_of(cell.x(), cell.y(), cell.z());
  };
  for (const Vec3& point : points) ++starts_[home(point)];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (std::uint32_t i = 0; i < points.size(); ++i) members_[--starts_[home(points[i])]] = i;
}

Eigen::Array3i PointGrid::cell_of(const Vec3& point) const {
  return ((point - origin_) / spacing_).array().max(0.0F).min(1e6F).cast<int>().min(cells_ - 1).max(0);
}

std::uint32_t PointGrid::nearest(const Vec3& point) const {
  std::uint32_t best = 0;
  float least = std::numeric_limits<float>::max();
  // Search a growing cube until the best point is nearer than the cube's walls.
  for (float reach = spacing_ / 2;; reach = std::min(2 * reach, std::sqrt(least) * 1.0001F)) {
    const Eigen::Array3i low = cell_of(point - Vec3::Constant(reach));
    const Eigen::Array3i high = cell_of(point + Vec3::Constant(reach));
    for (int z = low.z(); z <= high.z(); ++z) {
      for (int y = low.y(); y <= high.y(); ++y) {
        for (std::uint32_t i = starts_[index_of(low.x(), y, z)]; i < starts_[index_of(high.x(), y, z) + 1]; ++i) {
          const float distance = (points_[members_[i]] - point).squaredNorm();
          if (distance < least) best = members_[i];
          least = std::min(least, distance);
        }
      }
    }
    if (least <= square(reach) || reach > 1e9F) return best;
  }
}

}  // namespace fitmirror
