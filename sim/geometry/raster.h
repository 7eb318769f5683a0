#pragma once

#include <span>

#include "sim/geometry/camera.h"
#include "sim/geometry/mesh.h"

namespace fitmirror {

/// Draws triangles, given in the camera's frame, into an image of 1/z, sampling at pixel centres. For each pixel
/// that passes the depth test it calls `shade(x, y, triangle, weights)`. Returns the box that it drew in.
template <class Shade>
Box rasterise(const Intrinsics& camera, std::span<const Vec3> points, std::span<const Triangle> triangles,
              Image<float>& inverse_depth, Shade&& shade) {
  constexpr float kNearest = 0.2F;
  Box drawn;
  for (const Triangle& triangle : triangles) {
    const Vec3 z(points[triangle[0]].z(), points[triangle[1]].z(), points[triangle[2]].z());
    if (!(z.minCoeff() > kNearest)) continue;
    const Vec2 a = project(camera, points[triangle[0]]);
    const Vec2 b = project(camera, points[triangle[1]]) - a;
    const Vec2 c = project(camera, points[triangle[2]]) - a;
    const float area = b.x() * c.y() - b.y() * c.x();
    if (area > -1e-9F) continue;  // Faces away: the image's y runs down.
    const Vec2 low = a + b.cwiseMin(c).cwiseMin(0.0F);
    const Vec2 high = a + b.cwiseMax(c).cwiseMax(0.0F);
    const auto after = [](float x) { return static_cast<int>(std::clamp(x + 1, 0.0F, 1e5F)); };
    const Box box = Box{after(low.x() - 1e-3F), after(low.y() - 1e-3F), after(high.x()), after(high.y())}.within(
        inverse_depth.box());
    if (box.empty()) continue;
    drawn.include(box.left, box.top);
    drawn.include(box.right - 1, box.bottom - 1);
    const Vec3 inverse_z = z.cwiseInverse();
    const float inverse_area = 1 / area;
    for (int y = box.top; y < box.bottom; ++y) {
      for (int x = box.left; x < box.right; ++x) {
        const Vec2 p = Vec2(static_cast<float>(x), static_cast<float>(y)) - a;
        const float wb = (p.x() * c.y() - p.y() * c.x()) * inverse_area;
        const float wc = (b.x() * p.y() - b.y() * p.x()) * inverse_area;
        const Vec3 weights(1 - wb - wc, wb, wc);
        if (weights.minCoeff() < -1e-5F) continue;
        const float nearness = weights.dot(inverse_z);
        if (nearness <= inverse_depth(x, y)) continue;
        inverse_depth(x, y) = nearness;
        shade(x, y, triangle, weights);
      }
    }
  }
  return drawn;
}

}  // namespace fitmirror
