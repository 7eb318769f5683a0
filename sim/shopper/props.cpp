#include "sim/shopper/props.h"

namespace fitmirror {
namespace {
constexpr float kSeatDepth = 0.42F;
constexpr float kTubing = 0.014F;  // The radius of a chair's frame.

void add_ring(std::vector<Vec3>& rings, std::uint32_t around, float height, float radius) {
  for (std::uint32_t i = 0; i < around; ++i) {
    const float angle = 2 * kPi * static_cast<float>(i) / static_cast<float>(around);
    rings.emplace_back(radius * std::sin(angle), height, radius * std::cos(angle));
  }
}

/// A wheel that rolls along z.
void add_wheel(Mesh& mesh, const Vec3& hub, float radius, float thickness) {
  constexpr int kSegments = 14;
  const auto on_rim = [&](int i) {
    const float angle = 2 * kPi * static_cast<float>(i) / kSegments;
    return Vec3(hub + radius * Vec3(0, std::cos(angle), std::sin(angle)));
  };
  for (int i = 0; i < kSegments; ++i) mesh.append(rod_mesh(on_rim(i), on_rim(i + 1), thickness));
}

/// A cloth from a grid of points, row by row.
Mesh sheet_mesh(std::vector<Vec3> points, std::uint32_t columns) {
  Mesh sheet{std::move(points), {}};
  for (std::uint32_t v = 0; v + columns < sheet.vertices.size(); ++v) {
    if (v % columns == columns - 1) continue;
    sheet.triangles.push_back({v, v + columns, v + 1});
    sheet.triangles.push_back({v + 1, v + columns, v + columns + 1});
  }
  Mesh back = sheet;
  for (Triangle& triangle : back.triangles) std::swap(triangle[1], triangle[2]);
  sheet.append(back);
  return sheet;
}
}  // namespace

Mesh rod_mesh(const Vec3& from, const Vec3& to, float radius) {
  constexpr std::uint32_t kAround = 8;
  std::vector<Vec3> rings;
  for (const float height : {0.0F, (to - from).norm()}) add_ring(rings, kAround, height, radius);
  const Quat turn = swing(Vec3::UnitY(), to - from);
  for (Vec3& vertex : rings) vertex = from + turn * vertex;
  return tube_mesh(std::move(rings), kAround);
}

Mesh ellipsoid_mesh(const Vec3& centre, const Vec3& radii) {
  constexpr std::uint32_t kAround = 12;
  constexpr int kRings = 8;
  std::vector<Vec3> rings;
  for (int ring = 0; ring < kRings; ++ring) {
    const float angle = kPi * (static_cast<float>(ring) + 0.5F) / kRings;
    add_ring(rings, kAround, -std::cos(angle), std::sin(angle));
  }
  for (Vec3& vertex : rings) vertex = centre + vertex.cwiseProduct(radii);
  return tube_mesh(std::move(rings), kAround);
}

Mesh hanging_garment_mesh(float width, Random& random) {
  constexpr std::uint32_t kColumns = 15;
  constexpr int kRows = 7;
  const float length = random.chance(0.7F) ? random.uniform(0.5F, 0.78F) : random.uniform(0.78F, 1.1F);
  const float flare = random.uniform(0.8F, 1.3F), droop = random.uniform(-0.03F, 0.1F);
  const float fold_depth = random.uniform(0.004F, 0.03F), folds = random.uniform(3, 9), phase = random.uniform(0, 7);
  const float bow = random.normal(0.025F), lean = random.uniform(-0.03F, 0.1F), hem_slope = random.normal(0.04F);
  const auto cloth = [&](auto outline) {
    std::vector<Vec3> points;
    for (int row = 0; row < kRows; ++row) {
      for (std::uint32_t column = 0; column < kColumns; ++column) {
        const float down = static_cast<float>(row) / (kRows - 1);
        const float across = 2 * static_cast<float>(column) / (kColumns - 1) - 1;
        const Vec2 at = outline(across, down);
        const float fold = fold_depth * (0.3F + down) * std::sin(folds * across + phase + down);
        points.emplace_back(at.x(), at.y(), fold + bow * square(across) - lean * at.y());
      }
    }
    return sheet_mesh(std::move(points), kColumns);
  };
  Mesh garment = cloth([&](float across, float down) {
    return Vec2(across * width / 2 * mix(1.0F, flare, down),
                -down * (length + hem_slope * across) - droop * std::abs(across) * (1 - down));
  });
  if (random.chance(0.3F)) return garment;
  const float sleeve = random.uniform(0.18F, 0.6F), spread = random.uniform(0.02F, 0.14F);
  for (const float side : {-1.0F, 1.0F}) {
    garment.append(cloth([&](float across, float down) {
      return Vec2(side * (width / 2 - 0.04F + spread * std::sqrt(down)) + 0.055F * across, -droop - down * sleeve);
    }));
  }
  return garment;
}

Mesh chair_mesh(float seat_height, float seat_width, float back_height) {
  const float half = seat_width / 2;
  Mesh chair = box_mesh({-half, seat_height - 0.05F, 0}, {half, seat_height, kSeatDepth});
  chair.append(box_mesh({-half, seat_height, -0.04F}, {half, seat_height + back_height, 0}));
  for (const float x : {-half, half}) {
    for (const float z : {0.0F, kSeatDepth}) chair.append(rod_mesh({x, 0, z}, {x, seat_height, z}, kTubing));
  }
  return chair;
}

Mesh wheelchair_mesh(float seat_height, float seat_width) {
  constexpr float kWheelRadius = 0.3F, kCastorRadius = 0.07F, kBackHeight = 0.42F, kArmRest = 0.22F;
  const float half = seat_width / 2;
  Mesh chair = box_mesh({-half, seat_height - 0.07F, 0}, {half, seat_height, kSeatDepth});
  chair.append(box_mesh({-half, seat_height, -0.03F}, {half, seat_height + kBackHeight, 0}));
  chair.append(box_mesh({-half, 0.06F, kSeatDepth + 0.08F}, {half, 0.08F, kSeatDepth + 0.26F}));
  for (const float side : {-1.0F, 1.0F}) {
    const float x = side * (half + 0.02F);
    add_wheel(chair, {x + side * 0.05F, kWheelRadius, 0.08F}, kWheelRadius, 0.018F);
    add_wheel(chair, {x + side * 0.09F, kWheelRadius, 0.08F}, kWheelRadius - 0.035F, 0.01F);
    chair.append(ellipsoid_mesh({x, kCastorRadius, kSeatDepth + 0.04F}, {0.015F, kCastorRadius, kCastorRadius}));
    chair.append(box_mesh({x - 0.02F, seat_height, 0.02F}, {x + 0.02F, seat_height + kArmRest, 0.32F}));
    chair.append(rod_mesh({x, seat_height, kSeatDepth}, {x, 0.08F, kSeatDepth + 0.1F}, kTubing));
    const Vec3 handle(x, seat_height + kBackHeight + 0.04F, -0.02F);
    chair.append(rod_mesh({x, kWheelRadius, 0}, handle, kTubing));
    chair.append(rod_mesh(handle, handle - Vec3(0, 0, 0.12F), kTubing));
  }
  return chair;
}

}  // namespace fitmirror
