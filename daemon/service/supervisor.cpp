#include "daemon/service/supervisor.h"

#include <utility>

#include <fmt/format.h>

#include "hal/log.h"
#include "hal/systemd.h"

namespace fitmirror {
namespace {
constexpr const char* kKnocked = "the sensor has been knocked; aim it, and run `fitmirror calibrate`";

std::filesystem::path metrics_file(const FleetSettings& fleet) {
  const char* own_folder = std::getenv("STATE_DIRECTORY");
  if (!fleet.metrics.empty() || own_folder == nullptr) return fleet.metrics;
  return std::filesystem::path(own_folder) / "fitmirror.prom";
}

double to_a_tenth(double value) { return std::round(10 * value) / 10; }
}  // namespace

Supervisor::Supervisor(const Watched& watched)
    : watched_(watched),
      timings_(watched.pipeline.timings()),
      reporter_(watched.counters, timings_),
      watchdog_(watched.threads, timings_),
      launched_(monotonic_seconds() - seconds_since_launch()),
      started_(monotonic_seconds()),
      older_(mark()),
      newer_(older_),
      misses_logged_(started_) {}

Supervisor::Mark Supervisor::mark() const {
  return {monotonic_seconds(), timings_.vision.work.count(), timings_.drawing.work.count(), timings_.to_scene.counts(),
          timings_.to_screen.counts()};
}

void Supervisor::add_timings(Health& health) {
  constexpr double kHalfWindow = 5;
  const Mark now = mark();
  if (now.time - newer_.time > kHalfWindow) older_ = std::exchange(newer_, now);
  const double seconds = std::max(now.time - older_.time, 0.1);
  health.frames_per_second = to_a_tenth(static_cast<double>(now.frames - older_.frames) / seconds);
  health.pictures_per_second = to_a_tenth(static_cast<double>(now.pictures - older_.pictures) / seconds);
  health.scene_p50_ms = to_a_tenth(1000 * timings_.to_scene.percentile(50, older_.to_scene));
  health.scene_p99_ms = to_a_tenth(1000 * timings_.to_scene.percentile(99, older_.to_scene));
  health.screen_p50_ms = to_a_tenth(1000 * timings_.to_screen.percentile(50, older_.to_screen));
  health.screen_p99_ms = to_a_tenth(1000 * timings_.to_screen.percentile(99, older_.to_screen));
  health.missed_deadlines = timings_.vision.missed + timings_.simulation.missed;
  health.dropped_frames = timings_.dropped_frames;
  health.cloth_quality = timings_.cloth_quality;
  health.drawing_quality = timings_.drawing_quality;
  health.drawing_lines = timings_.drawing_lines;
  health.real_time = timings_.real_time;
  health.written = now.time;
  health.uptime_seconds = to_a_tenth(now.time - launched_);
  health.first_picture_seconds = std::round(100 * std::max(0.0, first_picture_ - launched_)) / 100;
}

void Supervisor::add_problems(const SensorHealth& sensor, Health& health) {
  constexpr double kMinDepthShare = 0.4;
  const auto add = [&](bool amiss, const std::string& problem) {
    if (amiss) health.problems.push_back(problem);
  };
  const std::string stall = watchdog_.stall();
  add(!stall.empty(), stall);
  add(!sensor.fault.empty(), sensor.name + ": " + sensor.fault);
  add(sensor.fault.empty() && sensor.colour_stopped,
      sensor.name + ": it sends depth but no colour, so shoppers see the avatar");
  add(!health.display_up, watched_.screen.fault());
  add(health.display_up && !watched_.screen.substitution().empty(), watched_.screen.substitution());
  add(!health.start_failure.empty(), "it started on the last good settings: " + health.start_failure);
  add(health.knocked, kKnocked);
  add(health.sensor_up && health.depth_share < kMinDepthShare,
      "much of the view has no depth; look for sunlight, other infrared or a covered lens");
  add(!health.reload_failure.empty(), "the last reload failed: " + health.reload_failure);
  add(health.catalogue_problems > 0, fmt::format("problems with the shop's files: {}", health.catalogue_problems));
  const std::string disk_fault = reporter_.fault();
  add(!disk_fault.empty(), disk_fault);
}

void Supervisor::log_changes(const Health& health) {
  constexpr double kSecondsBetweenMisses = 60;
  if (health.knocked != last_.knocked) {
    log_event(health.knocked ? Severity::kWarning : Severity::kInfo, "knock",
              health.knocked ? kKnocked : "the sensor is as it was calibrated");
  }
  if (last_.pid != 0 &&
      (health.cloth_quality != last_.cloth_quality || health.drawing_quality != last_.drawing_quality ||
       health.drawing_lines != last_.drawing_lines)) {
    log_event(Severity::kInfo, "quality",
              fmt::format("cloth quality {} and drawing quality {}, of 2, with {} lines", health.cloth_quality,
                          health.drawing_quality, health.drawing_lines),
              {{"CLOTH_QUALITY", std::to_string(health.cloth_quality)},
               {"DRAWING_QUALITY", std::to_string(health.drawing_quality)}});
  }
  if (health.written - misses_logged_ < kSecondsBetweenMisses) return;
  misses_logged_ = health.written;
  const std::uint64_t missed = health.missed_deadlines - std::exchange(missed_when_logged_, health.missed_deadlines);
  if (missed == 0) return;
  log_event(Severity::kWarning, "deadline", fmt::format("{} deadlines were missed in the last minute", missed),
            {{"MISSED", std::to_string(missed)}});
}

void Supervisor::report() {
  Health health;
  health.pid = getpid();
  health.release = FITMIRROR_VERSION;
  const KioskState state = watched_.pipeline.state();
  health.state = kKioskStateNames[static_cast<int>(state)];
  health.display = watched_.screen.description();
  health.display_up = watched_.screen.is_open();
  health.sensor_up = state != KioskState::kSensorFault && timings_.to_scene.count() > 0;
  const SensorHealth sensor = watched_.sensor.health();
  health.reconnects = sensor.reconnects;
  health.colour_stopped = sensor.colour_stopped;
  const Pipeline::SensorStatus& sensor_status = watched_.pipeline.sensor_status();
  health.knocked = sensor_status.knocked;
  health.floor_seen = sensor_status.floor_seen;
  health.depth_share = std::round(100.0 * sensor_status.depth_share) / 100;
  health.resident_megabytes = to_a_tenth(resident_bytes() / 1e6);
  watched_.reloader.describe(health);
  watched_.counters.add_totals(health);
  add_timings(health);
  add_problems(sensor, health);
  log_changes(health);
  reporter_.report(health, metrics_file(watched_.reloader.shop().settings.fleet));
  last_ = std::move(health);
}

void Supervisor::turn() {
  constexpr double kSecondsBetweenTurns = 0.25, kPatienceForScreen = 20;
  const double now = monotonic_seconds();
  const bool has_drawn = timings_.drawing.work.count() > 0;
  if ((!has_drawn && watched_.screen.is_open()) || now - turned_ < kSecondsBetweenTurns) return;
  turned_ = now;
  if (first_picture_ == 0 && has_drawn) {
    first_picture_ = now;
    systemd::notify_ready();
  }
  report();
  systemd::notify_status(last_.headline());
  // Whoever started it, such as the package's installation, must not wait for ever. The service starts again.
  if (!has_drawn && now - started_ > kPatienceForScreen) watched_.screen.require_open();
}

void Supervisor::stop() {
  systemd::notify_stopping();
  if (first_picture_ > 0) report();
}

}  // namespace fitmirror
