#include "daemon/vision/shopper/edge_ramps.h"

namespace fitmirror {
namespace {
constexpr int kLongestRamp = 14;      // Pixels. A longer slope is a surface, such as the floor.
constexpr int kFewestSteps = 3;       // One or two stray pixels come with any sensor.
constexpr int kInsideReach = 4;       // The top of the ramp is already in the cutout.
constexpr float kLeastFall = 0.002F;  // Of 1/z from pixel to pixel, so 1.5 cm at 2.7 m. It is above the noise.

/// How many pixels past `edge` are the upper half of a ramp. `step` leads outwards, and stays inside the picture.
int upper_half_of_ramp(const std::uint16_t* edge, std::ptrdiff_t step) {
  const auto disparity = [&](int k) {
    const std::uint16_t depth = edge[k * step];
    return depth == 0 ? 0 : 1 / (static_cast<float>(depth) * kMetresPerMillimetre);
  };
  float bottom = disparity(0);
  int end = 0, steps = 0;
  for (int k = 1; k <= kLongestRamp; ++k) {
    const float here = disparity(k);
    if (here == 0) continue;
    if (bottom - here < kLeastFall) break;
    std::tie(bottom, end, steps) = std::tuple(here, k, steps + 1);
  }
  if (steps < kFewestSteps || end == kLongestRamp) return 0;
  float top = disparity(0);
  for (int k = 1; k <= kInsideReach && disparity(-k) > top; ++k) top = disparity(-k);
  int reach = 0;
  for (int k = 1; k < end; ++k) {
    if (disparity(k) > (top + bottom) / 2) reach = k;
  }
  return reach;
}
}  // namespace

void grow_down_ramps(const DepthImage& raw, Cutout& cutout) {
  Image<float>& depth = cutout.depth;
  const Box inner = cutout.box.within(raw.box().grown(-kLongestRamp));
  // New pixels are negative at first, so that nothing grows from them.
  bool grown = false;
  for (int y = inner.top; y < inner.bottom; ++y) {
    for (int x = inner.left; x < inner.right; ++x) {
      const float here = depth(x, y);
      if (here <= 0) continue;
      for (const auto& [across, down] : {std::pair(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
        if (depth(x + across, y + down) > 0) continue;
        const int reach = upper_half_of_ramp(&raw(x, y), across + std::ptrdiff_t{down} * raw.width);
        if (reach == 0) continue;
        for (int k = 1; k <= reach; ++k) {
          if (float& pixel = depth(x + k * across, y + k * down); pixel == 0) pixel = -here;
        }
        cutout.box.include(x + reach * across, y + reach * down);
        grown = true;
      }
    }
  }
  for (int y = cutout.box.top; grown && y < cutout.box.bottom; ++y) {
    for (int x = cutout.box.left; x < cutout.box.right; ++x) depth(x, y) = std::abs(depth(x, y));
  }
}

}  // namespace fitmirror
