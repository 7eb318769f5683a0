#include "daemon/kiosk/guidance_card.h"

namespace fitmirror {

void GuidanceCard::update(const JointPositions& joints, const View& view, const Vec2& screen, float seconds) {
  constexpr float kBesideCentre = 0.265F;  // Of the width. The buttons are just beyond.
  constexpr float kUnderTitle = 192;
  constexpr float kFleshAndClothes = 0.11F, kFadeSeconds = 0.15F;
  const auto centre_on = [&](float side) {
    return screen.y() > screen.x() ? Vec2(screen.x() / 2, kUnderTitle)
                                   : Vec2((0.5F + kBesideCentre * side) * screen.x(), 0.42F * screen.y());
  };
  const auto is_free = [&](float side) {
    return std::ranges::none_of(joints, [&](const Vec3& joint) {
      const Vec2 gap = (view.place_of(joint).cwiseProduct(screen) - centre_on(side)).cwiseAbs() - size_on(screen) / 2;
      return gap.cwiseMax(0).norm() < kFleshAndClothes * view.scale_at(joint) * screen.y();
    });
  };
  if (opacity_ == 0 && !is_free(side_)) side_ = -side_;
  centre_ = centre_on(side_);
  opacity_ = std::clamp(opacity_ + (is_free(side_) ? seconds : -seconds) / kFadeSeconds, 0.0F, 1.0F);
}

}  // namespace fitmirror
