#include "daemon/service/health.h"

#include <fmt/format.h>

namespace fitmirror {

#define FITMIRROR_HEALTH_FIELDS                                                                                        \
  version, pid, release, written, uptime_seconds, first_picture_seconds, state, display, problems, frames_per_second,  \
      pictures_per_second, scene_p50_ms, scene_p99_ms, screen_p50_ms, screen_p99_ms, missed_deadlines, dropped_frames, \
      cloth_quality, drawing_quality, real_time, resident_megabytes, sensor_up, display_up, calibrated, knocked,       \
      floor_seen, depth_share, reconnects, garments, catalogue_problems, visits, try_ons, reloads, reloading,          \
      reload_failure, catalogue_notes

void to_json(nlohmann::json& nlohmann_json_j, const Health& nlohmann_json_t) {
  NLOHMANN_JSON_PASTE(NLOHMANN_JSON_TO, FITMIRROR_HEALTH_FIELDS)
}

// With defaults, as the mirror that runs may be older than the program that asks.
void from_json(const nlohmann::json& nlohmann_json_j, Health& nlohmann_json_t) {
  const Health nlohmann_json_default_obj;
  NLOHMANN_JSON_PASTE(NLOHMANN_JSON_FROM_WITH_DEFAULT, FITMIRROR_HEALTH_FIELDS)
}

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
