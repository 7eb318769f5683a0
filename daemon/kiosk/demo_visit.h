#pragma once

#include <fmt/format.h>

#include "daemon/kiosk/layout.h"

namespace fitmirror {

/// The simulated shopper's usual script: arrive, be measured, swipe, choose a colour by resting the hand, open the
/// sizes by closing it, choose a larger one, turn, and leave.
inline std::string demo_visit() {
  constexpr float kRight = 1 - layout::kColumn;
  return fmt::format(
      "walk_in, stand 2.5, swipe_left, stand 1.2, point {0} {1} 1.4, point {0} {2} 0.3, grab 0.4, point {0} {3} 1.4, "
      "point {0} {2} 1.4, turn 4, stand 1.5, leave, stand 5",
      kRight, layout::kRightRows[1], layout::kSizesRow, layout::kRightRows[0]);
}

}  // namespace fitmirror
