#pragma once

#include "sim/body/skeleton.h"

/// The space in which a raised wrist works the cursor. It hangs from the shoulder and is sized in arm lengths, so
/// it feels the same to anyone at any distance. The cursor runs from (0, 0) at the screen's top left to (1, 1).
namespace fitmirror::reach_box {

constexpr float kWidth = 1.0F;
constexpr float kHeight = 0.9F;
constexpr float kOutwards = 0.12F;  ///< An arm swings out more easily than across the body.
constexpr float kUpwards = -0.04F;

/// `offset` is from shoulder to wrist along the room's x and y, in arm lengths. The screen is a mirror, so the
/// shopper's left, the room's +x, is the screen's left.
inline Vec2 cursor_for(Side side, const Vec2& offset) {
  return {0.5F - (offset.x() - outward(side) * kOutwards) / kWidth, 0.5F - (offset.y() - kUpwards) / kHeight};
}

inline Vec2 offset_for(Side side, const Vec2& cursor) {
  return {outward(side) * kOutwards + (0.5F - cursor.x()) * kWidth, kUpwards + (0.5F - cursor.y()) * kHeight};
}

}  // namespace fitmirror::reach_box
