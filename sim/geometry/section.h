#pragma once

#include <span>
#include <vector>

#include "sim/geometry/mesh.h"

namespace fitmirror {

/// Counter-clockwise, without collinear points. Sorts `points`; allocates only if `hull` has too little room.
void convex_hull(std::span<Vec2> points, std::vector<Vec2>& hull);

float perimeter(std::span<const Vec2> polygon);

/// The cut of a surface by a plane, as a taut tape and callipers would find it.
struct Section {
  float girth = 0;          ///< Round the convex hull.
  float surface_girth = 0;  ///< Along the surface, into every hollow.
  Vec2 low = Vec2::Zero();  ///< Bounds along the plane's x and z.
  Vec2 high = Vec2::Zero();

  [[nodiscard]] float breadth() const { return high.x() - low.x(); }
  [[nodiscard]] float depth() const { return high.y() - low.y(); }
};

/// Cuts surfaces. It keeps its working memory, so it is safe in real time for cuts of up to 1,024 triangles.
class Slicer {
 public:
  Slicer();

  /// The plane is y = 0 of the frame `plane`.
  Section cut(std::span<const Vec3> vertices, std::span<const Triangle> triangles, const Rigid& plane);
  Section cut_level(std::span<const Vec3> vertices, std::span<const Triangle> triangles, float height) {
    return cut(vertices, triangles, {Mat3::Identity(), Vec3(0, height, 0)});
  }

  /// Of the last cut.
  [[nodiscard]] std::span<const Vec2> hull() const { return hull_; }

 private:
  std::vector<Vec2> points_;
  std::vector<Vec2> hull_;
};

}  // namespace fitmirror
