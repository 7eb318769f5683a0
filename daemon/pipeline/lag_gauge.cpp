#include "daemon/pipeline/lag_gauge.h"

namespace fitmirror {

void LagGauge::add(const Sample& sample) {
  constexpr double kLongestSpan = 0.12;
  constexpr float kSlowest = 0.3F, kFastest = 4;  // Metres a second. Less is noise, and more is a correction.
  const auto& [before, middle] = last_;
  const double span = sample.time - before.time;
  for (int side = 0; side < 2 && seen_ >= 2 && span > 0 && span < kLongestSpan; ++side) {
    const Vec3 velocity = (sample.solved[side] - before.solved[side]) / static_cast<float>(span);
    const float speed = velocity.norm();
    if (speed < kSlowest || speed > kFastest) continue;
    // Each frame counts by its speed and not by the square, or the quickest strokes would hide the lag of the rest.
    smoothed_ += (middle.solved[side] - middle.smoothed[side]).dot(velocity) / speed;
    shown_ += (middle.solved[side] - middle.shown[side]).dot(velocity) / speed;
    speeds_ += speed;
    ++moving_;
  }
  last_ = {middle, sample};
  seen_ = std::min(seen_ + 1, 2);
}

std::optional<LagGauge::Lags> LagGauge::lags() const {
  constexpr int kFewestFrames = 15;
  if (moving_ < kFewestFrames) return std::nullopt;
  return Lags{smoothed_ / speeds_, shown_ / speeds_};
}

}  // namespace fitmirror
