#include "sim/body/quad_cage.h"

namespace fitmirror {
namespace {
std::uint32_t at_column(const Loop& loop, Side side, int column) {
  return loop[side == kLeft ? column : (kTrunkColumns - column) % kTrunkColumns];
}
}  // namespace

std::uint32_t QuadCage::add(const Vec3& point) {
  points.push_back(point);
  return static_cast<std::uint32_t>(points.size() - 1);
}

void QuadCage::add_quad(Quad quad) {
  if (region == Region::kRightArm || region == Region::kRightLeg) std::swap(quad[1], quad[3]);
  quads.push_back(quad);
  regions.push_back(region);
}

Loop QuadCage::ring(int count, const Vec3& centre, const Vec3& first, const Vec3& second, float roundness) {
  Loop loop;
  for (int i = 0; i < count; ++i) {
    const Vec2 unit = round_box(2 * kPi * static_cast<float>(i) / static_cast<float>(count), roundness);
    loop.push_back(add(centre + first * unit.y() + second * unit.x()));
  }
  return loop;
}

Vec2 round_box(float angle, float roundness) {
  const auto bend = [&](float x) {
    return std::abs(x) < 1e-4F ? 0 : std::copysign(std::pow(std::abs(x), roundness), x);
  };
  return {bend(std::sin(angle)), bend(std::cos(angle))};
}

Loop armhole_of(const std::array<Loop, kTrunkPlanes>& trunk, Side side) {
  const auto at = [&](int plane, int column) { return at_column(trunk[plane], side, column); };
  return {at(kArmpitPlane, 4),   at(kArmpitPlane, 5),   at(kUpperChestPlane, 5), at(kShoulderPlane, 5),
          at(kShoulderPlane, 4), at(kShoulderPlane, 3), at(kUpperChestPlane, 3), at(kArmpitPlane, 3)};
}

Loop leg_opening_of(const Loop& lowest, std::uint32_t crotch, Side side) {
  Loop opening{crotch};
  for (int column = kBackColumn; column >= 0; --column) opening.push_back(at_column(lowest, side, column));
  return opening;
}

}  // namespace fitmirror
