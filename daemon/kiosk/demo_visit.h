#pragma once

#include <fmt/format.h>

#include "daemon/kiosk/layout.h"

namespace fitmirror {

/// The simulated shopper's usual script: arrive, be measured, swipe, choose a colour by resting the hand and a size
/// by closing it, turn, and leave.
inline std::string demo_visit() {
  constexpr float kRight = 1 - layout::kColumn;
  return fmt::format(
      "walk_in, stand 2.5, swipe_left, stand 1.2, point {0} {1} 1.5, point {0} {2} 1.5, point {0} {3} 0.2, grab 0.5, "
      "point {0} {2} 1.4, stand 0.5, turn 4, stand 1, leave, stand 3",
      kRight, layout::kRightRows[1], layout::kSizesRow, layout::kRightRows[0]);
}

}  // namespace fitmirror
