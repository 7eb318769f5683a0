#include "sim/geometry/section.h"

namespace fitmirror {

// Andrew's monotone chain.
void convex_hull(std::span<Vec2> points, std::vector<Vec2>& hull) {
  hull.clear();
  std::ranges::sort(points, {}, [](const Vec2& p) { return std::pair(p.x(), p.y()); });
  const auto extend = [&](const Vec2& point, std::size_t fixed) {
    while (hull.size() >= fixed + 2) {
      const Vec2 edge = hull.back() - hull[hull.size() - 2];
      const Vec2 next = point - hull.back();
      if (edge.x() * next.y() > edge.y() * next.x()) break;
      hull.pop_back();
    }
    hull.push_back(point);
  };
  for (const Vec2& point : points) extend(point, 0);
  if (points.size() < 2) return;
  const std::size_t lower = hull.size() - 1;
  for (auto point = points.rbegin() + 1; point != points.rend(); ++point) extend(*point, lower);
  hull.pop_back();
}

float perimeter(std::span<const Vec2> polygon) {
  float length = 0;
  for (std::size_t i = 0; i < polygon.size(); ++i) length += (polygon[(i + 1) % polygon.size()] - polygon[i]).norm();
  return length;
}

Slicer::Slicer() {
  constexpr std::size_t kUsualMost = 1024;
  points_.reserve(kUsualMost);
  hull_.reserve(kUsualMost + 1);
}

Section Slicer::cut(std::span<const Vec3> vertices, std::span<const Triangle> triangles, const Rigid& plane) {
  const Rigid to_plane = plane.inverse();
  const Vec3 normal = plane.rotation.col(1);
  const float offset = normal.dot(plane.position);
  Section section;
  points_.clear();
  for (const Triangle& triangle : triangles) {
    std::array<float, 3> height{};
    for (int i = 0; i < 3; ++i) height[i] = normal.dot(vertices[triangle[i]]) - offset;
    if ((height[0] < 0) == (height[1] < 0) && (height[1] < 0) == (height[2] < 0)) continue;
    std::array<Vec2, 2> ends{Vec2::Zero(), Vec2::Zero()};
    for (int i = 0; i < 3; ++i) {
      const int j = (i + 1) % 3;
      if ((height[i] < 0) == (height[j] < 0)) continue;
      const Vec3 p = to_plane * mix(vertices[triangle[i]], vertices[triangle[j]], height[i] / (height[i] - height[j]));
      ends[height[i] < 0 ? 0 : 1] = Vec2(p.x(), p.z());
    }
    section.surface_girth += (ends[0] - ends[1]).norm();
    points_.push_back(ends[0]);  // The other end is the next triangle's first.
  }
  convex_hull(points_, hull_);
  if (hull_.empty()) return section;
  section.girth = perimeter(hull_);
  section.low = section.high = hull_.front();
  for (const Vec2& point : hull_) {
    section.low = section.low.cwiseMin(point);
    section.high = section.high.cwiseMax(point);
  }
  return section;
}

}  // namespace fitmirror
