#include "daemon/vision/pose/silhouette.h"

namespace fitmirror {

// Two sweeps pass the nearest cell along from neighbour to neighbour, by chamfer distance.
void Silhouette::sample(const Cutout& cutout, float depth) {
  constexpr int kUnit = kCellBits + 1;
  constexpr int kUnreached = 10'000 * kUnit, kStraight = 5 * kUnit, kDiagonal = 7 * kUnit;
  constexpr int kMargin = 6;  // Cells. Farther out, the nearest is that of the margin's edge.
  const Box& box = cutout.box;
  pixels_per_cell_ = kCellSize * cutout.camera.fx / depth;
  origin_ = Vec2(box.left + box.right - 1, box.top + box.bottom - 1) / 2 - Vec2(kWidth, kHeight) * pixels_per_cell_ / 2;
  const Vec2 low = place_of(Vec2(box.left, box.top)), high = place_of(Vec2(box.right, box.bottom));
  used_ = Box{nearest_int(low.x()), nearest_int(low.y()), nearest_int(high.x()), nearest_int(high.y())}
              .grown(kMargin)
              .within({0, 0, kWidth, kHeight});
  const auto [left, top, right, bottom] = used_;
  std::array<int, kWidth> columns{};
  for (int x = left; x < right; ++x) columns[x] = nearest_int(origin_.x() + pixels_per_cell_ * static_cast<float>(x));
  for (int y = top; y < bottom; ++y) {
    const int row = nearest_int(origin_.y() + pixels_per_cell_ * static_cast<float>(y));
    for (int x = left; x < right; ++x)
      nearest_[y * kWidth + x] = y * kWidth + x + (cutout.at(columns[x], row) == 0 ? kUnreached : 0);
  }
  for (const std::ptrdiff_t direction : {1, -1}) {
    for (std::ptrdiff_t step = 1; step < bottom - top; ++step) {
      std::int32_t* row = &nearest_[(direction > 0 ? top + step : bottom - 1 - step) * kWidth];
      const std::int32_t* before = row - direction * kWidth;
      for (int x = left + 1; x < right - 1; ++x)
        row[x] = std::min({row[x], before[x] + kStraight, std::min(before[x - 1], before[x + 1]) + kDiagonal});
      std::int32_t* cell = row + (direction > 0 ? left : right - 1);
      for (int x = left + 1; x < right; ++x, cell += direction)
        cell[direction] = std::min(cell[direction], *cell + kStraight);
    }
  }
}

}  // namespace fitmirror
