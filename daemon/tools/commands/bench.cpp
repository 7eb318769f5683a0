#include <future>
#include <set>

#include "config/files.h"
#include "config/input_error.h"
#include "config/text.h"
#include "daemon/service/presenter.h"
#include "daemon/service/source.h"
#include "daemon/tools/commands/commands.h"
#include "daemon/tools/latency/loopback.h"
#include "daemon/tools/latency/perfetto.h"
#include "daemon/tools/latency/report.h"
#include "hal/json_text.h"
#include "hal/log.h"
#include "hal/signals.h"

namespace fitmirror {
namespace {
constexpr double kSecondsToFirstFrame = 17;
constexpr const char* kNoFrames = "no frames arrive; stop any mirror that is running, or ask `fitmirror doctor`";

/// A sensor that has failed twice is not about to come up.
bool gives_up_on(const Sensor& sensor, double waited) {
  constexpr double kSecondsForRetries = 3;
  return stop_requested() || waited > (sensor.health().fault.empty() ? kSecondsToFirstFrame : kSecondsForRetries);
}

std::string source_name(const Sensor& sensor) {
  return sensor.live() ? lower_case(sensor.health().name) : kind_of_source(sensor);
}

std::optional<double> screen_to_camera_in(const std::filesystem::path& file) {
  if (file.empty()) return std::nullopt;
  const auto report = LatencyReport::load(file);
  const nlohmann::ordered_json::json_pointer delay("/loopback/delay_ms");
  if (!report.contains(delay) || !report[delay].is_number())
    throw InputError(file, "is not the report of a run with --loopback");
  return report[delay].get<double>();
}

LatencyReport bench_pipeline(const BenchOptions& options, const Settings& settings) {
  constexpr double kSecondsToDrain = 0.25;  // For the last frames to get through.
  const auto screen_to_camera = screen_to_camera_in(options.loopback_report);
  const auto sensor = open_source(options.run.source, settings, Recording::AtEnd::kRepeat);
  const ShopConfig shop = open_shop(settings, *sensor);
  std::set<std::string> worn;
  const auto pipeline = std::make_unique<Pipeline>(shop, sensor->format(), [&](const Event& event) {
    if (event.kind == Event::Kind::kGarment) worn.insert(event.garment->name);
  });
  Timings& timings = pipeline->timings();
  timings.trace_for(options.run.seconds + kSecondsToFirstFrame);
  std::optional<Screen> screen;
  if (!options.no_draw) screen.emplace(settings.display).require_open();
  lock_memory_if_allowed();

  std::optional<double> first_picture;
  const double launched = monotonic_seconds();
  std::optional<PipelineThreads> threads(std::in_place, *sensor, *pipeline);
  std::optional<Presenter> presenter;
  if (screen) presenter.emplace(*screen, *pipeline, *threads);
  const auto turn = [&] {
    threads->check();
    if (!screen) return sleep_until(monotonic_seconds() + 0.02), true;
    presenter->turn();
    if (!first_picture && timings.drawing.work.count() > 0) first_picture = seconds_since_launch();
    return pass_on_input(*screen, *pipeline);
  };
  while (timings.to_scene.count() == 0) {
    if (!turn() || gives_up_on(*sensor, monotonic_seconds() - launched)) throw std::runtime_error(kNoFrames);
  }
  const double start = monotonic_seconds();
  const double stolen = stolen_seconds();
  while (turn() && !stop_requested() && monotonic_seconds() < start + options.run.seconds) {
  }
  const double end = monotonic_seconds();
  while (monotonic_seconds() < end + kSecondsToDrain) turn();
  const double stopped = monotonic_seconds();
  threads.reset();

  LatencyReport report(source_name(*sensor), end - start, screen ? screen->description() : "");
  report.json["garments"] = worn;
  report.json["stolen_seconds"] = std::round(100 * (stolen_seconds() - stolen)) / 100;
  report.json["resident_megabytes"] = std::round(resident_bytes() / 1e6);
  if (first_picture) report.json["first_picture_seconds"] = std::round(100 * *first_picture) / 100;
  report.add_run(timings, timings.frames.spans.front().start, end, stopped,
                 {options.median_ms, options.p99_ms, options.missed_percent});
  report.add_motion_to_photon(screen_to_camera);
  if (!options.trace.empty()) write_file(options.trace, perfetto_trace(timings, launched));
  if (worn.empty()) log_line("nobody was dressed during the run, so it had less to do than in a visit");
  return report;
}

/// Flashes until the time is up, and returns when each flash was handed to the display.
std::vector<double> flash_screen(Screen& screen, SimulatedCamera* camera, double seconds) {
  std::vector<double> flashes;
  const double end = monotonic_seconds() + seconds;
  for (double due = monotonic_seconds() + kFlashInterval;
       due < end && !stop_requested() && !screen.display().poll().quit; due += kFlashInterval) {
    Renderer::fill(flashes.size() % 2 == 0 ? 1 : 0);
    const float drawn = static_cast<float>(Renderer::read_pixels(1, 1)(0, 0).g) / 255;  // This also waits for it.
    sleep_until(due);
    flashes.push_back(monotonic_seconds());
    screen.display().present();
    if (camera != nullptr) camera->show(flashes.back(), drawn);
  }
  return flashes;
}

LatencyReport bench_loopback(const BenchOptions& options, const Settings& settings) {
  constexpr double kUsualDelayMs = 80;
  const bool simulated = options.run.source.name == "simulated";
  if (options.simulated_delay_ms && !simulated) throw InputError("--simulated-delay needs --source simulated");
  if (options.run.seconds < 3) throw InputError("--loopback needs --seconds of 3 or more");
  const std::unique_ptr<Sensor> sensor =
      simulated ? std::make_unique<SimulatedCamera>(options.simulated_delay_ms.value_or(kUsualDelayMs) / 1000)
                : open_source(options.run.source, settings, Recording::AtEnd::kStop);
  if (!sensor->live()) throw InputError("--loopback needs a camera that sees the screen, and a recording cannot");
  Screen screen(settings.display);
  screen.require_open();
  if (!simulated && !screen.display().visible()) throw std::runtime_error("there is no display to flash");
  Renderer::fill(0);
  screen.display().present();

  std::vector<BrightnessGrid> grids;
  std::atomic<bool> seeing = false;
  std::atomic<bool> done = false;
  auto watching = std::async(std::launch::async, [&] {
    const ThreadPriority priority("sensor", 12);
    for (Frame frame; !done;) {
      if (sensor->read(frame) != ReadResult::kFrame || frame.colour.empty()) continue;
      grids.emplace_back(frame.arrival, frame.colour);
      seeing = true;
    }
    sensor->release();
  });
  for (const double launched = monotonic_seconds(); !seeing && !gives_up_on(*sensor, monotonic_seconds() - launched);)
    sleep_until(monotonic_seconds() + 0.02);
  const std::vector<double> flashes =
      seeing ? flash_screen(screen, dynamic_cast<SimulatedCamera*>(sensor.get()), options.run.seconds)
             : std::vector<double>();
  done = true;
  watching.get();
  if (!seeing) throw std::runtime_error(kNoFrames);

  const LoopbackResult result = time_flashes(flashes, grids);
  LatencyReport report(simulated ? "simulated" : source_name(*sensor), flashes.back() - flashes.front(),
                       screen.description());
  report.json["loopback"] = {{"delay_ms", std::round(1e4 * result.delay) / 10},
                             {"margin_ms", std::round(1e4 * result.margin) / 10},
                             {"flashes", flashes.size() - 1},
                             {"first_frame_ms", summary_of(result.first_frames)}};
  report.plots = {{"From each flash to the first frame that shows it",
                   "seconds",
                   "ms",
                   {over_time("flashes", result.first_frames, flashes.front())},
                   {{1000 * result.delay, "screen to camera"}}}};
  return report;
}
}  // namespace

void run_bench(const BenchOptions& options) {
  catch_stop_signals();
  const Settings settings = settings_for(options.run);
  for (const auto& file : {options.html, options.trace, options.save}) {
    if (!file.empty()) require_writable(file);
  }
  const auto earlier = options.compare.empty() ? std::nullopt : std::optional(LatencyReport::load(options.compare));
  if (earlier && earlier->contains("loopback") != options.loopback)
    throw InputError(options.compare, "cannot be compared with this run, as only one of the two has --loopback");
  LatencyReport report = options.loopback ? bench_loopback(options, settings) : bench_pipeline(options, settings);
  if (earlier) report.compare_with(*earlier);
  fmt::print("{}", options.json ? printable(report.json) : report.page().text());
  std::fflush(stdout);
  if (!options.save.empty()) store_file(options.save, printable(report.json, 2));
  if (!options.html.empty()) write_file(options.html, report.page().html());
  const std::string missed = fmt::format("a budget is missed: {}", fmt::join(report.missed_budgets(), "; "));
  if (!report.json.value(options.strict ? "passed_strictly" : "passed", true)) throw std::runtime_error(missed);
  if (options.json && !report.missed_budgets().empty()) log_line(missed);
}

}  // namespace fitmirror
