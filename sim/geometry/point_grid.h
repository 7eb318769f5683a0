#pragma once

#include <span>
#include <vector>

#include "sim/geometry/math.h"

namespace fitmirror {

/// Finds the nearest of a fixed set of points, which must outlive it and not be empty.
class PointGrid {
 public:
  explicit PointGrid(std::span<const Vec3> points);

  [[nodiscard]] std::uint32_t nearest(const Vec3& point) const;

 private:
  [[nodiscard]] Eigen::Array3i cell_of(const Vec3& point) const;
  [[nodiscard]] int index_of(int x, int y, int z) const { return (z * cells_.y() + y) * cells_.x() + x; }

  std::span<const Vec3> points_;
  Vec3 origin_;
  float spacing_;
  Eigen::Array3i cells_;
  std::vector<std::uint32_t> starts_, members_;
};

}  // namespace fitmirror
