#include "daemon/vision/shopper/head_finder.h"

namespace fitmirror {
namespace {
constexpr float kHeadRadius = 0.1F;
constexpr float kLowestHead = 0.65F, kHighestHead = 2.5F;  // From a seated child's head to a raised hand.

/// Looks at the surfaces round one cell, at offsets in metres.
class Surroundings {
 public:
  Surroundings(const Foreground& foreground, int x, int y)
      : depths_(foreground.depth),
        x_(x),
        y_(y),
        depth_(depths_(x, y)),
        pixels_per_metre_(foreground.camera.fx / depth_) {}

  /// Whether there is a surface at about the cell's own depth.
  [[nodiscard]] bool has(float right, float down, float tolerance) const {
    const int x = x_ + nearest_int(right * pixels_per_metre_), y = y_ + nearest_int(down * pixels_per_metre_);
    return depths_.box().contains(x, y) && depths_(x, y) > 0 && std::abs(depths_(x, y) - depth_) < tolerance;
  }

  /// How many of seven places across `width` have one.
  [[nodiscard]] int count_across(float width, float down, float tolerance) const {
    int count = 0;
    for (int i = -3; i <= 3; ++i) count += has(width * static_cast<float>(i) / 6, down, tolerance) ? 1 : 0;
    return count;
  }

 private:
  const Image<float>& depths_;
  int x_, y_;
  float depth_, pixels_per_metre_;
};

bool is_top_of_head(const Surroundings& around) {
  constexpr float kSameHead = 0.16F, kSameBody = 0.5F;  // Metres of depth.
  if (around.has(0, -0.05F, kSameHead) || !around.has(0, 0.05F, kSameHead)) return false;
  if (around.count_across(0.16F, -0.05F, kSameHead) > 1 || around.count_across(0.12F, 0.09F, kSameHead) < 3)
    return false;
  // A shelf or a sofa's back goes on to both sides.
  if (around.has(-0.24F, 0.04F, kSameHead) && around.has(0.24F, 0.04F, kSameHead)) return false;
  return around.count_across(0.6F, 0.36F, kSameBody) + around.count_across(0.6F, 0.55F, kSameBody) >= 3;
}
}  // namespace

float distance_from_stage(const Vec3& head, const ZoneSettings& zone) {
  constexpr float kDepthWeight = 0.6F, kOutsideWeight = 3;
  // Most who sit near a mirror are waiting for someone, so they must be this much nearer the middle to come first.
  constexpr float kSeatedHandicap = 0.3F, kStandingHead = 1.55F, kSeatedHead = 1.15F;
  const float distance = -head.z();
  const float outside = std::max(0.0F, std::abs(head.x()) - zone.half_width) + std::max(0.0F, distance - zone.farthest);
  return std::abs(head.x()) + kDepthWeight * distance + kOutsideWeight * outside +
         std::max(0.0F, zone.nearest - distance) + kSeatedHandicap * ramp(kStandingHead, kSeatedHead, head.y());
}

HeadFinder::HeadFinder() { heads_.reserve(kMaxHeads); }

std::span<const Vec3> HeadFinder::find(const Foreground& foreground, bool floor_known, const ZoneSettings& zone) {
  constexpr int kStep = 2;
  constexpr float kLeastApart = 0.24F;
  constexpr float kHalfShoulders = 0.18F;  // Someone who has half walked into the picture looks like a child.
  heads_.clear();
  for (int y = foreground.visible.top; y < foreground.visible.bottom; y += kStep) {
    for (int x = foreground.visible.left; x < foreground.visible.right; x += kStep) {
      if (foreground.depth(x, y) == 0 || !is_top_of_head({foreground, x, y})) continue;
      const float to_side = static_cast<float>(std::min(x - foreground.visible.left, foreground.visible.right - x));
      if (to_side * foreground.depth(x, y) / foreground.camera.fx < kHalfShoulders) continue;
      const Vec3 head = foreground.point(x, y) - Vec3(0, kHeadRadius, 0);
      // The cut-off carves the furniture behind it into all sorts of shapes.
      if (-head.z() > zone.farthest + kSeenBeyondZone) continue;
      if (floor_known && (head.y() < kLowestHead || head.y() > kHighestHead)) continue;
      const bool known =
          std::ranges::any_of(heads_, [&](const Vec3& other) { return (other - head).norm() < kLeastApart; });
      if (!known && heads_.size() < kMaxHeads) heads_.push_back(head);
    }
  }
  std::ranges::sort(heads_, {}, [&](const Vec3& head) { return distance_from_stage(head, zone); });
  return heads_;
}

void HeadFinder::rule_out(const Vec3& head, double time) { refusals_[next_refusal_++ % kMaxHeads] = {head, time}; }

bool HeadFinder::is_ruled_out(const Vec3& head, double time) const {
  constexpr double kSeconds = 0.3;
  constexpr float kSamePlace = 0.15F;
  return std::ranges::any_of(refusals_, [&](const Refusal& refusal) {
    return std::abs(time - refusal.time) < kSeconds && (refusal.head - head).norm() < kSamePlace;
  });
}

}  // namespace fitmirror
