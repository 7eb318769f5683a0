#pragma once

#include <vector>

namespace fitmirror {

/// One level of the whole mirror's quality.
struct Rung {
  int cloth = 0, drawing = 0;
  int lines = 0;  ///< Along the screen's shorter side, that the picture is drawn with.
  bool operator==(const Rung&) const = default;
};

/// From the lowest to the highest. The camera has far fewer lines than a large screen, so those go first. The cloth
/// gives up time last.
std::vector<Rung> quality_ladder(int screen_lines, int best_drawing, int best_cloth);

}  // namespace fitmirror
