#include "sim/garment/backstop.h"

namespace fitmirror {

std::span<const Wall> Backstop::find_walls(const Avatar& avatar, std::span<const Vec3> cloth,
                                           std::span<const float> padding) {
  constexpr float kOutOfReach = 0.09F;
  const Adjacency& adjacency = Mannequin::shared().adjacency();
  const std::vector<Vec3>& before = avatar.previous_positions();
  const std::vector<Vec3>& now = avatar.positions();
  for (std::size_t v = 0; v < cloth.size(); ++v) {
    const std::uint32_t under = nearest_[v] = adjacency.walk_towards(before, nearest_[v], cloth[v]);
    const float least = (cloth[v] - before[under]).squaredNorm();
    walls_[v] = {};
    if (least > square(kOutOfReach)) continue;
    // Blending the tangent planes round about keeps the wall from jumping as the cloth slides.
    Vec3 normal = Vec3::Zero();
    float height = 0;
    float total = 0;
    const auto blend = [&](std::uint32_t vertex) {
      const Vec3 offset = cloth[v] - before[vertex];
      const float weight = square(1e-4F / (offset.squaredNorm() - least + 1e-4F));
      normal += weight * avatar.normals()[vertex];
      height += weight * offset.dot(avatar.previous_normals()[vertex]);
      total += weight;
    };
    blend(under);
    for (const std::uint32_t next : adjacency.of(under)) blend(next);
    normal.normalize();
    const float travel = normal.dot(now[under] - before[under]);
    // Where the body presses on itself, as between the thighs, cloth has no room to stand off.
    const float clearance = kClearance * avatar.openness()[under] + (padding.empty() ? 0 : padding[under]);
    walls_[v] = {normal, normal.dot(cloth[v]) + travel - height / total + clearance, travel};
  }
  return walls_;
}

}  // namespace fitmirror
