#include <future>

#include "config/files.h"
#include "config/input_error.h"
#include "daemon/commands/commands.h"
#include "daemon/commands/source.h"
#include "daemon/pipeline/event_log.h"
#include "daemon/pipeline/threads.h"
#include "daemon/pipeline/virtual_clock.h"
#include "hal/image_file.h"
#include "hal/log.h"
#include "hal/stop_signal.h"
#include "hal/systemd.h"
#include "render/renderer.h"

namespace fitmirror {
namespace {
Settings settings_for(const RunOptions& options) {
  Settings settings = find_settings(options.settings);
  if (!options.size.empty()) set_window_size(settings.display, options.size);
  if (!options.view.empty())
    settings.display.view = options.view == "avatar" ? ViewChoice::kAvatar : ViewChoice::kMirror;
  if (!options.catalogue.empty()) settings.shop.catalogue = options.catalogue;
  if (!options.garment.empty()) settings.shop.first_garment = options.garment;
  return settings;
}

/// The render thread's part of a run: the window, and the pictures that are saved from it.
class Screen {
 public:
  Screen(const RunOptions& options, const DisplaySettings& settings, Pipeline& pipeline)
      : options_(options), pipeline_(pipeline), display_(settings), renderer_(settings.rotation, settings.font) {
    WindowInput input;
    input.toggle_overlay = options.overlay;
    pipeline.control(input, renderer_.aspect(display_.width(), display_.height()));
  }

  [[nodiscard]] bool visible() const { return display_.visible(); }

  /// Returns false when the run should end.
  bool poll(double elapsed) {
    const WindowInput input = display_.poll();
    pipeline_.control(input, renderer_.aspect(display_.width(), display_.height()));
    return !input.quit && !stop_requested() && (options_.seconds == 0 || elapsed < options_.seconds);
  }

  [[nodiscard]] bool picture_due(double elapsed) const {
    return !options_.pictures.empty() && elapsed * options_.pictures_per_second > pictures_ + 0.999;
  }

  void show(double elapsed, int quality) {
    draw(quality);
    if (picture_due(elapsed)) {
      const auto file = options_.pictures / fmt::format("{:06}.png", pictures_++);
      if (saving_.valid()) saving_.get();
      saving_ = std::async(std::launch::async, [file, image = read()] { write_png(file, image); });
    }
    Renderer::finish();
  }
  void warm_up(int quality) { renderer_.warm_up(display_.width(), display_.height(), quality); }
  void present() { display_.present(); }

  void save_last_picture() {
    if (saving_.valid()) saving_.get();
    if (options_.screenshot.empty()) return;
    pipeline_.scenes().take();
    draw(Renderer::kBestQuality);
    write_png(options_.screenshot, read());
  }

 private:
  void draw(int quality) { renderer_.draw(pipeline_.scenes().current(), display_.width(), display_.height(), quality); }
  [[nodiscard]] ColourImage read() const { return Renderer::read_pixels(display_.width(), display_.height()); }

  const RunOptions& options_;
  Pipeline& pipeline_;
  Display display_;
  Renderer renderer_;
  int pictures_ = 0;
  std::future<void> saving_;
};

void run_on_virtual_clock(Sensor& sensor, Pipeline& pipeline, Screen& screen) {
  for (VirtualClock clock(sensor, pipeline); screen.poll(clock.now());) {
    clock.step();
    const bool changed = pipeline.scenes().take();
    if (!screen.picture_due(clock.now()) && !(changed && screen.visible())) continue;
    screen.show(clock.now(), Renderer::kBestQuality);
    screen.present();
  }
}

/// Tells systemd that all is well only while every stage, drawing included, goes round.
void supervise(PipelineThreads& threads, Pipeline& pipeline) {
  if (!threads.all_advanced()) return;
  const Timings& timings = pipeline.timings();
  systemd::feed_watchdog();
  systemd::notify_status(fmt::format(
      "{}; frame to screen {:.0f} ms; {} deadlines missed", kKioskStateNames[static_cast<int>(pipeline.state())],
      1000 * timings.to_screen.percentile(50), timings.vision.missed + timings.simulation.missed));
}

void run_in_real_time(Sensor& sensor, Pipeline& pipeline, Screen& screen, int rate) {
  constexpr double kSupervisionPeriod = 0.25;
  // A picture is late only below 30 Hz. Above that, quality is worth more than rate.
  const double allowed = std::max(1.0 / rate, Pipeline::kFramePeriod);
  Timings& timings = pipeline.timings();
  Governor governor(Renderer::kBestQuality, Renderer::affordable_quality());
  screen.warm_up(governor.level());
  PipelineThreads threads(sensor, pipeline);
  const double started = monotonic_seconds();
  double supervised = 0;
  double arrival = 0;
  while (screen.poll(monotonic_seconds() - started)) {
    threads.check();
    if (!pipeline.scenes().take()) {
      threads.wait_for_step(monotonic_seconds() + 0.05);
      continue;
    }
    const double start = monotonic_seconds();
    screen.show(start - started, governor.level());
    const double drawn = monotonic_seconds();
    screen.present();
    if (timings.drawing.work.count() == 0) systemd::notify_ready();
    timings.drawing.record(start, start, drawn, allowed);
    governor.record((drawn - start) / allowed, allowed);
    const double latest = pipeline.scenes().current().arrival;
    if (latest > std::exchange(arrival, latest) && latest > 0) timings.to_screen.add(monotonic_seconds() - latest);
    if (start - supervised > kSupervisionPeriod) {
      supervise(threads, pipeline);
      supervised = start;
    }
    sleep_until(start + 0.75 / rate);
  }
  systemd::notify_stopping();
  threads.check();
}
}  // namespace

void run(const RunOptions& options) {
  catch_stop_signals();
  const Settings settings = settings_for(options);
  if (!options.screenshot.empty()) require_writable(options.screenshot);
  const auto sensor = open_source(options.source, settings, Recording::AtEnd::kRepeat);
  if (options.virtual_clock && sensor->live())
    throw InputError("--virtual-clock needs a recording or the simulated shopper");
  const Shop shop = Shop::load(settings);
  if (!options.garment.empty() && std::ranges::count(shop.garments, options.garment, &Garment::id) == 0) {
    throw InputError(fmt::format("--garment {}: the catalogue has no such folder", options.garment));
  }
  if (!options.pictures.empty()) make_folder(options.pictures);
  EventLog events(options.events, shop);
  const auto pipeline =
      std::make_unique<Pipeline>(shop, sensor->format(), [&](const Event& event) { events.write(event); });
  Screen screen(options, settings.display, *pipeline);
  if (!screen.visible() && options.screenshot.empty() && options.pictures.empty()) {
    log_line("there is no display, so the pictures go nowhere; --screenshot and --pictures save them");
  }
  if (options.virtual_clock) {
    run_on_virtual_clock(*sensor, *pipeline, screen);
  } else {
    run_in_real_time(*sensor, *pipeline, screen, settings.display.rate);
    log_line(pipeline->timings().summary());
  }
  pipeline->work();
  screen.save_last_picture();
}

}  // namespace fitmirror
