#include "daemon/vision/shopper/depth_filter.h"

namespace fitmirror {
namespace {
constexpr float kWidestHole = 0.06F;    // Metres. Wider gaps may be the shadowed space between two limbs.
constexpr float kSameSurface = 0.035F;  // Metres, besides the sensor's step.
constexpr int kReach = 2;

/// `at` walks one row or column. A run with no readings between two like depths is bridged.
void fill_line(float* at, const std::uint16_t* raw, int count, std::ptrdiff_t stride, float focal_length) {
  int last = -1;
  for (int i = 0; i < count; ++i) {
    const float here = at[i * stride];
    if (here == 0) {
      if (raw[i * stride] != 0) last = -1;
      continue;
    }
    if (last >= 0 && i - last > 1) {
      const float before = at[last * stride];
      const auto span = static_cast<float>(i - last);
      if (span * here < kWidestHole * focal_length && std::abs(here - before) < 2 * kSameSurface + depth_step(here)) {
        for (int k = last + 1; k < i; ++k) at[k * stride] = mix(before, here, static_cast<float>(k - last) / span);
      }
    }
    last = i;
  }
}

/// A binomial blur in which a neighbour on another surface counts as the centre itself.
void smooth(const Image<float>& from, Image<float>& to, const Box& box, std::ptrdiff_t stride) {
  for (int y = box.top; y < box.bottom; ++y) {
    const float* __restrict source = from.row(y);
    float* __restrict target = to.row(y);
    for (int x = box.left; x < box.right; ++x) {
      const float centre = source[x];
      const float tolerance = kSameSurface + depth_step(centre);
      const auto pull = [&](std::ptrdiff_t step) {
        const float difference = source[x + step * stride] - centre;
        return std::abs(difference) < tolerance ? difference : 0.0F;
      };
      target[x] = centre + 0.23F * (pull(-1) + pull(1)) + 0.13F * (pull(-kReach) + pull(kReach));
    }
  }
}
}  // namespace

void DepthFilter::apply(const DepthImage& raw, Cutout& cutout) {
  const Box& box = cutout.box;
  Image<float>& depth = cutout.depth;
  if (box.empty()) return;
  for (int y = box.top; y < box.bottom; ++y) {
    fill_line(&depth(box.left, y), &raw(box.left, y), box.width(), 1, cutout.camera.fx);
  }
  for (int x = box.left; x < box.right; ++x) {
    fill_line(&depth(x, box.top), &raw(x, box.top), box.height(), depth.width, cutout.camera.fy);
  }
  const Box inner = box.within(depth.box().grown(-kReach));
  smooth(depth, across_, Box{inner.left, inner.top - kReach, inner.right, inner.bottom + kReach}, 1);
  smooth(across_, depth, inner, depth.width);
}

}  // namespace fitmirror
