#pragma once

#include "daemon/kiosk/menu.h"
#include "render/scene.h"

/// Buttons stand in a column at each edge, at the same shares of any screen, so the body between them stays clear
/// and the same arm movement reaches them in portrait and landscape.
namespace fitmirror::layout {

constexpr float kColumn = 0.1F;  ///< Of the width, from either edge.
inline constexpr std::array kLeftRows{0.2F, 0.335F, 0.47F, 0.605F};
inline constexpr std::array kRightRows{0.2F, 0.31F, 0.42F, 0.53F};
constexpr float kSmallerRow = 0.47F;
constexpr float kViewRow = 0.745F;
constexpr float kSizesRow = 0.71F;
constexpr float kArrowRow = 0.89F;

/// The screen's size in widget units.
inline Vec2 screen_for(float aspect) {
  return aspect > 1 ? Vec2(kWidgetUnits * aspect, kWidgetUnits) : Vec2(kWidgetUnits, kWidgetUnits / aspect);
}

/// Portrait has height to spare, so things can be larger.
inline float scale_for(const Vec2& screen) { return std::clamp(screen.y() / kWidgetUnits, 1.0F, 1.3F); }

}  // namespace fitmirror::layout
