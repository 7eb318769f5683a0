#pragma once

#include <span>
#include <vector>

#include "sim/geometry/mesh.h"

namespace fitmirror {

/// One Catmull-Clark step over a cage of quads, worked out once for its topology. The cage's vertices keep their
/// indices, and quad `q` becomes quads `4q` to `4q + 3`. Open borders follow a cubic B-spline.
class Subdivision {
 public:
  Subdivision(std::size_t cage_vertices, std::span<const Quad> cage);

  [[nodiscard]] const std::vector<Quad>& quads() const { return quads_; }
  [[nodiscard]] std::size_t vertex_count() const { return stencils_.size(); }

  /// Works for any quantity that can be scaled and added.
  template <class Value>
  [[nodiscard]] std::vector<Value> apply(const std::vector<Value>& cage) const {
    std::vector<Value> fine;
    fine.reserve(stencils_.size());
    for (const Stencil& stencil : stencils_) fine.push_back(blend(stencil, cage));
    return fine;
  }

  /// Subdivides a cage that is first swollen, so that the surface passes close to `points` instead of shrinking.
  [[nodiscard]] std::vector<Vec3> through(const std::vector<Vec3>& points) const;

 private:
  using Stencil = std::vector<std::pair<std::uint32_t, float>>;

  template <class Value>
  static Value blend(const Stencil& stencil, const std::vector<Value>& cage) {
    Value sum = cage[stencil.front().first] * stencil.front().second;
    for (std::size_t i = 1; i < stencil.size(); ++i) sum += cage[stencil[i].first] * stencil[i].second;
    return sum;
  }

  std::vector<Stencil> stencils_;
  std::vector<Quad> quads_;
};

/// Quad `q` becomes triangles `2q` and `2q + 1`.
std::vector<Triangle> triangulate(std::span<const Quad> quads);

}  // namespace fitmirror
