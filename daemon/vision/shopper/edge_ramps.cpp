#include "daemon/vision/shopper/edge_ramps.h"

#include <optional>

namespace fitmirror {
namespace {
constexpr int kLongestRamp = 14;      // Pixels beyond the cutout. A longer slope is a surface, such as the floor.
constexpr int kRampInside = 6;        // The top of the ramp is already in the cutout.
constexpr int kFewestSteps = 3;       // One or two stray pixels come with any sensor.
constexpr float kLeastFall = 0.002F;  // Of 1/z from pixel to pixel, so 1.5 cm at 2.7 m. It is above the noise.

float disparity_of(std::uint16_t depth) {
  return depth == 0 ? 0 : 1 / (static_cast<float>(depth) * kMetresPerMillimetre);
}

/// The disparity along a line that leaves the cutout, whose last pixel is number 0.
class EdgeRamp {
 public:
  /// `step` leads outwards in both pictures. Returns nothing if the edge is sharp, or is only that of a hole.
  static std::optional<EdgeRamp> at(const std::uint16_t* raw, const float* cutout, std::ptrdiff_t step) {
    EdgeRamp ramp;
    ramp[0] = disparity_of(*raw);
    int steps = 0;
    for (int k = 1; k <= kLongestRamp; ++k) {
      const float here = disparity_of(raw[k * step]), last = ramp[ramp.end_];
      if (here == 0) continue;
      if (last - here < kLeastFall) break;
      if (cutout[k * step] > 0) return std::nullopt;
      for (int i = ramp.end_ + 1; i <= k; ++i)
        ramp[i] = mix(last, here, static_cast<float>(i - ramp.end_) / static_cast<float>(k - ramp.end_));
      ramp.end_ = k;
      ++steps;
    }
    if (steps < kFewestSteps || ramp.end_ == kLongestRamp) return std::nullopt;
    for (int k = -1; k >= -kRampInside; --k) {
      const float here = disparity_of(raw[k * step]);
      ramp[k] = here > 0 ? here : ramp[k + 1];
    }
    ramp.find_middle();
    return ramp;
  }

  float& operator[](int k) { return values_[k + kRampInside]; }
  float operator[](int k) const { return values_[k + kRampInside]; }

  /// The last pixel that is on the near surface.
  [[nodiscard]] int outline() const { return static_cast<int>(std::floor(middle_)); }

  /// What a pixel inside the outline has lost, which is what its mirror image has gained.
  [[nodiscard]] float loss_at(int k) const {
    const float mirrored = 2 * middle_ - static_cast<float>(k);
    const auto before = static_cast<int>(std::floor(mirrored));
    if (before >= end_) return 0;
    return mix((*this)[before], (*this)[before + 1], mirrored - static_cast<float>(before)) - (*this)[end_];
  }

 private:
  void find_middle() {
    int top = 0;
    while (top > -kRampInside && (*this)[top - 1] >= (*this)[top]) --top;
    const float half = ((*this)[top] + (*this)[end_]) / 2;
    int k = top;
    while ((*this)[k + 1] > half) ++k;
    middle_ = static_cast<float>(k) + ((*this)[k] - half) / ((*this)[k] - (*this)[k + 1]);
  }

  std::array<float, kRampInside + 1 + kLongestRamp> values_{};
  int end_ = 0;
  float middle_ = 0;
};
}  // namespace

EdgeRamps::EdgeRamps(const Intrinsics& format) {
  for (Image<float>& image : restored_) image.reset(format.width, format.height);
}

Box EdgeRamps::trace(const DepthImage& raw, const Cutout& cutout, int x, int y, int across, int down) {
  const auto ramp = EdgeRamp::at(&raw(x, y), &cutout.depth(x, y), across + std::ptrdiff_t{down} * raw.width);
  Box changed;
  if (!ramp) return changed;
  for (int k = ramp->outline(); k >= -kRampInside; --k) {
    const int u = x + k * across, v = y + k * down;
    if (k < 0 && cutout.depth(u, v) == 0 && raw(u, v) != 0) break;
    // A thin limb gets back what it lost on each side.
    float& restored = restored_[across == 0 ? 1 : 0](u, v);
    restored = (restored > 0 ? restored : (*ramp)[k]) + ramp->loss_at(k);
    changed.include(u, v);
  }
  return changed;
}

void EdgeRamps::sharpen(const DepthImage& raw, Cutout& cutout) {
  Image<float>& depth = cutout.depth;
  const Box inner = cutout.box.within(raw.box().grown(-kLongestRamp));
  Box changed;
  for (int y = inner.top; y < inner.bottom; ++y) {
    for (int x = inner.left; x < inner.right; ++x) {
      if (depth(x, y) == 0) continue;
      for (const auto& [across, down] : {std::pair(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
        if (depth(x + across, y + down) > 0) continue;
        const Box traced = trace(raw, cutout, x, y, across, down);
        if (traced.empty()) continue;
        for (Box* box : {&changed, &cutout.box}) {
          box->include(traced.left, traced.top);
          box->include(traced.right - 1, traced.bottom - 1);
        }
      }
    }
  }
  if (changed.empty()) return;
  for (int y = changed.top; y < changed.bottom; ++y) {
    for (int x = changed.left; x < changed.right; ++x) {
      // A slanted edge is met both ways.
      const float restored = std::max(restored_[0](x, y), restored_[1](x, y));
      depth(x, y) = restored > 0 ? 1 / restored : depth(x, y);
    }
  }
  for (Image<float>& image : restored_) image.fill(changed, 0);
}

}  // namespace fitmirror
