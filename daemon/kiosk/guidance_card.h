#pragma once

#include "daemon/vision/observation.h"
#include "render/view.h"

namespace fitmirror {

/// Keeps the card that says where to stand off the shopper: above their head in portrait, and beside them in
/// landscape. It fades if they reach into it all the same. Safe in real time.
class GuidanceCard {
 public:
  /// The share of a portrait screen's height that the title and the card take.
  static constexpr float kPortraitRoom = 0.15F;

  static Vec2 size_on(const Vec2& screen) { return screen.y() > screen.x() ? Vec2(540, 112) : Vec2(300, 270); }

  /// `screen` is in widget units, as is the centre.
  void update(const JointPositions& joints, const View& view, const Vec2& screen, float seconds);

  [[nodiscard]] const Vec2& centre() const { return centre_; }
  [[nodiscard]] float opacity() const { return opacity_; }

 private:
  Vec2 centre_ = Vec2::Zero();
  float side_ = -1;
  float opacity_ = 0;
};

}  // namespace fitmirror
