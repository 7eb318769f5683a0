#include "daemon/service/quality_ladder.h"

#include <algorithm>

namespace fitmirror {

std::vector<Rung> quality_ladder(int screen_lines, int best_drawing, int best_cloth) {
  std::vector<Rung> ladder{{best_cloth, best_drawing, screen_lines}};
  const auto lower = [&](int Rung::* what, int to) {
    Rung rung = ladder.back();
    // Enlarging costs a pass of its own, which a few lines less would not pay for.
    const int margin = what == &Rung::lines ? to / 5 : 0;
    if (rung.*what <= to + margin) return;
    rung.*what = to;
    ladder.push_back(rung);
  };
  lower(&Rung::lines, 1440);
  lower(&Rung::lines, 1080);
  lower(&Rung::drawing, 1);
  lower(&Rung::lines, 720);
  lower(&Rung::drawing, 0);
  for (int cloth = best_cloth - 1; cloth >= 0; --cloth) lower(&Rung::cloth, cloth);
  std::ranges::reverse(ladder);
  return ladder;
}

}  // namespace fitmirror
