#pragma once

// The hand cursor: steady while the hand is still, and unmoved when it closes.

#include <optional>

#include "daemon/vision/pose/smoother.h"
#include "daemon/vision/pose/tracker.h"

namespace fitmirror {

struct Cursor {
  Side side = kRight;
  Vec2 position = Vec2::Zero();  ///< From (0, 0) at the screen's top left to (1, 1).
};

/// How noisy a tracked point is: the running median of its second difference, which smooth movement hardly raises.
class JitterGauge {
 public:
  void add(const Vec2& point);
  [[nodiscard]] float metres() const { return median_; }

 private:
  std::array<Vec2, 2> before_{Vec2::Zero(), Vec2::Zero()};
  float median_ = 0.005F;
};

/// Turns the raised hand into a cursor. It follows the wrist, which stays put as the fingers close.
class CursorTracker {
 public:
  /// `grip_changing` holds the cursor more firmly for a moment. Safe in real time.
  std::optional<Cursor> update(const Skeleton& skeleton, const JointPositions& joints,
                               const JointConfidences& confidences, const std::array<bool, 2>& grip_changing,
                               float seconds);

  /// Takes each frame's wrists before smoothing. The noisier they are, the more firmly the cursor is held.
  void gauge_noise(const std::array<Vec3, 2>& wrists);

 private:
  std::array<JitterGauge, 2> jitter_;
  std::optional<Side> side_;
  OneEuroFilter filter_;
  Vec2 held_ = Vec2::Zero();
  Vec2 grip_offset_ = Vec2::Zero();  ///< Undoes the shift of the solved wrist that comes with a change of grip.
  float firm_seconds_ = 0;
};

/// Whether a wrist is held up or out rather than hanging. `margin`, in arm lengths, makes the test easier.
bool is_raised(const Skeleton& skeleton, const JointPositions& joints, Side side, float margin);

}  // namespace fitmirror
