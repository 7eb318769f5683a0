#include "daemon/service/health.h"

#include <fmt/format.h>

namespace fitmirror {

std::string Health::headline() const {
  std::string line =
      fmt::format("{}; {:.0f} frames and {:.0f} pictures a second", state, frames_per_second, pictures_per_second);
  if (screen_p50_ms > 0)
    line += fmt::format("; frame to screen {:.0f} ms, p99 {:.0f} ms", screen_p50_ms, screen_p99_ms);
  line += fmt::format("; {} deadlines missed", missed_deadlines);
  for (const std::string& problem : problems) line += "; " + problem;
  std::ranges::replace(line, '\n', ' ');
  return line;
}

}  // namespace fitmirror
