#pragma once

#include "daemon/kiosk/kiosk.h"
#include "hal/json_text.h"

namespace fitmirror {

/// How the mirror is doing. It is also the status file, so fields may be added but not changed.
struct Health {
  static constexpr int kVersion = 1;

  int version = kVersion;
  int pid = 0;
  std::string release;
  double written = 0;  ///< On the monotonic clock.
  double uptime_seconds = 0;
  double first_picture_seconds = 0;
  std::string state, display;
  std::vector<std::string> problems;

  /// Over the last ten seconds or so.
  double frames_per_second = 0, pictures_per_second = 0;
  double scene_p50_ms = 0, scene_p99_ms = 0, screen_p50_ms = 0, screen_p99_ms = 0;

  std::uint64_t missed_deadlines = 0, dropped_frames = 0;
  int cloth_quality = 0, drawing_quality = 0;
  int drawing_lines = 0;  ///< Along the screen's shorter side.
  bool real_time = false;
  double resident_megabytes = 0;

  bool sensor_up = false, display_up = false, calibrated = false, knocked = false, floor_seen = false;
  bool colour_stopped = false;
  double depth_share = 0;
  int reconnects = 0;

  int garments = 0, catalogue_problems = 0;
  std::uint64_t visits = 0, try_ons = 0;
  int reloads = 0;  ///< Attempts that have ended, either way.
  bool reloading = false;
  std::string reload_failure;  ///< Of the last attempt.
  std::string start_failure;   ///< What is wrong with the settings, while the last good ones stand in.
  std::vector<std::string> catalogue_notes;

  /// One line, for `systemctl status`.
  [[nodiscard]] std::string headline() const;
};

// With defaults, as the mirror that runs may be older than the program that asks.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Health, version, pid, release, written, uptime_seconds,
                                                first_picture_seconds, state, display, problems, frames_per_second,
                                                pictures_per_second, scene_p50_ms, scene_p99_ms, screen_p50_ms,
                                                screen_p99_ms, missed_deadlines, dropped_frames, cloth_quality,
                                                drawing_quality, real_time, resident_megabytes, sensor_up, display_up,
                                                calibrated, knocked, floor_seen, depth_share, reconnects, garments,
                                                catalogue_problems, visits, try_ons, reloads, reloading, reload_failure,
                                                catalogue_notes, drawing_lines, colour_stopped, start_failure)

}  // namespace fitmirror
