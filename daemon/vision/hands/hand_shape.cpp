#include "daemon/vision/hands/hand_shape.h"

#include <numeric>

#include "sim/geometry/section.h"

namespace fitmirror {
namespace {
constexpr float kCell = 0.005F;
constexpr float kCoarsestPixel = 0.0075F;  // Metres. At this size a fist is a dozen pixels across.
constexpr float kHalfThickness = 0.075F;

constexpr int cells(float metres) { return static_cast<int>(metres / kCell); }
}  // namespace

HandShape::HandShape() {
  contour_.reserve(std::size_t{4} * kSide);
  hull_.reserve(contour_.capacity() + 1);
}

bool HandShape::copy_region(const Cutout& cutout, const Vec3& centre, const Vec3& direction) {
  // The grid lies along the hand, which undoes foreshortening as long as the hand does not point at the sensor.
  const Vec3 along = direction.normalized();
  const Vec3 across = along.cross(centre.normalized());
  if (across.norm() < 0.45F || centre.z() / cutout.camera.fx > kCoarsestPixel) return false;
  const Vec3 right = across.normalized() * kCell;
  for (int row = 0; row < kSide; ++row) {
    const Vec3 middle = centre + along * kCell * (kSide / 2.0F - static_cast<float>(row));
    for (int column = 0; column < kSide; ++column) {
      const Vec3 place = middle + right * (static_cast<float>(column) - kSide / 2.0F);
      const Vec2 pixel = project(cutout.camera, place);
      const float depth = cutout.at(nearest_int(pixel.x()), nearest_int(pixel.y()));
      grid_[row][column] = std::abs(depth - place.z()) < kHalfThickness ? 1 : 0;
    }
  }
  return true;
}

/// The paper dilates twice and erodes once. Once each keeps the widths true.
void HandShape::close_gaps() {
  for (const bool dilating : {true, false}) {
    const Grid before = grid_;
    for (int y = 1; y < kSide - 1; ++y) {
      for (int x = 1; x < kSide - 1; ++x) {
        const int set = before[y][x] + before[y - 1][x] + before[y + 1][x] + before[y][x - 1] + before[y][x + 1];
        grid_[y][x] = (dilating ? set > 0 : set == 5) ? 1 : 0;
      }
    }
  }
}

void HandShape::keep_largest_piece() {
  std::array<std::pair<std::uint8_t, std::uint8_t>, std::size_t{kSide} * kSide> queue{};
  std::uint8_t label = 1;
  std::uint8_t largest = 0;
  int largest_size = 0;
  for (int start = 0; start < kSide * kSide && label < UINT8_MAX; ++start) {
    if (grid_[start / kSide][start % kSide] != 1) continue;
    ++label;
    int size = 0;
    const auto visit = [&](int x, int y) {
      if (x < 0 || y < 0 || x >= kSide || y >= kSide || grid_[y][x] != 1) return;
      grid_[y][x] = label;
      queue[size++] = {x, y};
    };
    visit(start % kSide, start / kSide);
    for (int next = 0; next < size; ++next) {
      const auto [x, y] = queue[next];
      visit(x - 1, y);
      visit(x + 1, y);
      visit(x, y - 1);
      visit(x, y + 1);
    }
    if (size > largest_size) largest = label;
    largest_size = std::max(largest_size, size);
  }
  for (auto& row : grid_) {
    for (std::uint8_t& cell : row) cell = cell == largest && cell != 0 ? 1 : 0;
  }
}

/// How much of the convex hull of the first rows is empty.
float HandShape::hollow_share(int tip, int rows) {
  float area = 0;
  contour_.clear();
  for (int y = tip; y < tip + rows; ++y) {
    const auto& row = grid_[y];
    const auto left = static_cast<float>(std::ranges::find(row, 1) - row.begin());
    const auto right = static_cast<float>(row.rend() - std::find(row.rbegin(), row.rend(), 1));
    if (left >= right) continue;
    area += static_cast<float>(std::ranges::count(row, 1));
    for (const int edge : {y, y + 1}) contour_.insert(contour_.end(), {Vec2(left, edge), Vec2(right, edge)});
  }
  convex_hull(contour_, hull_);
  float hull_area = 1e-3F;
  for (std::size_t i = 0; i < hull_.size(); ++i) {
    const Vec2& next = hull_[(i + 1) % hull_.size()];
    hull_area += (hull_[i].x() * next.y() - hull_[i].y() * next.x()) / 2;
  }
  return 1 - area / hull_area;
}

HandState HandShape::classify(const Cutout& cutout, const Vec3& centre, const Vec3& direction,
                              std::optional<float> reach) {
  // From the tip: a fist's knuckles and a flat hand's fingers; then a fist's wrist and a flat hand's palm.
  constexpr std::pair kNearTip{cells(0.015F), cells(0.055F)};
  constexpr std::pair kFarFromTip{cells(0.095F), cells(0.13F)};
  constexpr float kNarrowestHand = 0.03F;
  constexpr float kWidestHand = 0.17F;
  constexpr float kSpreadFingers = 0.25F;
  if (!copy_region(cutout, centre, direction)) return HandState::kUnknown;
  close_gaps();
  keep_largest_piece();
  std::array<float, kSide> widths{};
  for (int y = 0; y < kSide; ++y) widths[y] = kCell * static_cast<float>(std::ranges::count(grid_[y], 1));
  const auto tip =
      static_cast<int>(std::ranges::find_if(widths, [](float w) { return w > 2 * kCell; }) - widths.begin());
  if (tip == 0 || tip + kFarFromTip.second > kSide) return HandState::kUnknown;
  const auto mean_width = [&](std::pair<int, int> rows) {
    return std::accumulate(&widths[tip + rows.first], &widths[tip + rows.second - 1] + 1, 0.0F) /
           static_cast<float>(rows.second - rows.first);
  };
  const float near_tip = mean_width(kNearTip);
  const float far_from_tip = mean_width(kFarFromTip);
  const float widest = std::max(near_tip, far_from_tip);
  if (widest < kNarrowestHand || widest > kWidestHand) return HandState::kUnknown;
  const bool spread = hollow_share(tip, cells(0.09F)) > kSpreadFingers;
  // A wide cuff can pass for a palm, but a fist still ends short of where the fingers would.
  constexpr float kHalfAFinger = 0.04F;
  float openness = std::clamp((far_from_tip / near_tip - 1.05F) / 0.2F, -1.0F, 1.0F);
  if (reach)
    openness += 2.5F * (kCell * (kSide / 2.0F - static_cast<float>(tip)) - *reach + kHalfAFinger) / kHalfAFinger;
  return spread || openness > 0 ? HandState::kOpen : HandState::kClosed;
}

}  // namespace fitmirror
