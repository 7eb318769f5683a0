#include "daemon/service/run.h"

#include <future>

#include "config/files.h"
#include "config/input_error.h"
#include "daemon/pipeline/event_log.h"
#include "daemon/pipeline/virtual_clock.h"
#include "daemon/service/good_settings.h"
#include "daemon/service/presenter.h"
#include "daemon/service/source.h"
#include "daemon/service/supervisor.h"
#include "hal/console_lock.h"
#include "hal/image_file.h"
#include "hal/log.h"
#include "hal/signals.h"
#include "hal/systemd.h"
#include "render/widget_pass.h"

namespace fitmirror {
namespace {
/// The pictures that a run saves.
class PictureSaver {
 public:
  PictureSaver(const RunOptions& options, Screen& screen) : options_(options), screen_(screen) {}

  [[nodiscard]] bool is_due(double elapsed) const {
    return !options_.pictures.empty() && elapsed * options_.pictures_per_second > count_ + 0.999;
  }

  /// Of what has just been drawn.
  void save_if_due(double elapsed) {
    if (!is_due(elapsed)) return;
    const auto file = options_.pictures / fmt::format("{:06}.png", count_++);
    if (saving_.valid()) saving_.get();
    saving_ = std::async(std::launch::async, [file, image = screen_.read()] { write_picture(file, image); });
  }

  void save_last(Pipeline& pipeline) {
    if (saving_.valid()) saving_.get();
    if (options_.screenshot.empty()) return;
    if (!screen_.is_open()) throw std::runtime_error("there is no screenshot, as " + screen_.fault());
    pipeline.scenes().take();
    screen_.draw(pipeline.scenes().current(), Renderer::kBestQuality);
    write_picture(options_.screenshot, screen_.read());
  }

 private:
  const RunOptions& options_;
  Screen& screen_;
  int count_ = 0;
  std::future<void> saving_;
};

struct Run {
  const RunOptions& options;
  Sensor& sensor;
  Pipeline& pipeline;
  Screen& screen;
  Reloader& reloader;
  PictureSaver& saver;
  std::optional<ConsoleLock>& console;

  /// Whoever else has the screen needs the keyboard too.
  void pass_on_barcodes(ConsoleLock& lock) const {
    lock.hold(screen.is_on_console() && !screen.is_held());
    if (!screen.is_open()) return;
    screen.display().poll();
    pipeline.control({.barcode = lock.take_barcode()}, screen.aspect());
  }

  /// Returns false when the run should end.
  [[nodiscard]] bool goes_on(double elapsed) const {
    reloader.turn(take_reload_request());
    if (console) pass_on_barcodes(*console);
    return (options.unattended || pass_on_input(screen, pipeline)) && !stop_requested() &&
           (options.seconds == 0 || elapsed < options.seconds);
  }

  void on_virtual_clock() const {
    for (VirtualClock clock(sensor, pipeline); goes_on(clock.now());) {
      if (!screen.tend()) screen.require_open();
      clock.step();
      const bool changed = pipeline.scenes().take();
      if (!saver.is_due(clock.now()) && !(changed && screen.display().visible())) continue;
      screen.draw(pipeline.scenes().current(), Renderer::kBestQuality);
      saver.save_if_due(clock.now());
      screen.display().present();
    }
  }

  void in_real_time(const UsageCounters& counters) const {
    lock_memory_if_allowed();
    PipelineThreads threads(sensor, pipeline);
    Presenter presenter(screen, pipeline, threads);
    Supervisor supervisor({sensor, pipeline, threads, screen, reloader, counters});
    for (const double started = monotonic_seconds(); goes_on(monotonic_seconds() - started);) {
      threads.check();
      presenter.turn([&] { saver.save_if_due(monotonic_seconds() - started); });
      supervisor.turn();
    }
    supervisor.stop();
    threads.check();
    log_line(pipeline.timings().summary());
  }
};

/// SDL falls back on drawing into memory without a word.
void check_that_it_shows(Screen& screen, const RunOptions& options) {
  if (!screen.is_open() || screen.display().visible() || !options.screenshot.empty() || !options.pictures.empty())
    return;
  if (systemd::is_listening() && Display::driver_asked_for() != "offscreen")
    throw std::runtime_error("there is no display; name a driver with SDL_VIDEODRIVER, such as kmsdrm");
  log_line("there is no display, so the pictures go nowhere; --screenshot and --pictures save them");
}

/// Pictures can be saved while the service has the screen.
void draw_in_memory_if_held(const RunOptions& options) {
  const Screen::Probe probe = Screen::usual_probe();
  if (!probe || !Display::driver_asked_for().empty() || (options.screenshot.empty() && options.pictures.empty()))
    return;
  if (!Screen::usual_holder(probe().front().card).empty()) setenv("SDL_VIDEODRIVER", "offscreen", 1);
}

ShopConfig reload_shop(const GoodSettings& good_settings, const Sensor& sensor, const ShopConfig& before) {
  ShopConfig shop;
  good_settings.try_current([&](const Settings& settings) {
    if (settings.sensor.rotation != before.settings.sensor.rotation)
      throw InputError("sensor.rotation has changed, which needs a restart: sudo systemctl restart fitmirror");
    shop = open_shop(settings, sensor, &before);
    WidgetPass::check_font(settings.display.font);
  });
  return shop;
}
}  // namespace

void run(const RunOptions& options) {
  catch_stop_signals();
  catch_reload_signal();
  std::optional<ConsoleLock> console;
  if (options.unattended) console.emplace();
  const GoodSettings good_settings(options);
  std::unique_ptr<Sensor> sensor;
  ShopConfig shop;
  const std::string start_failure = good_settings.try_current_or_last([&](const Settings& settings) {
    for (const auto& file : {options.screenshot, options.metrics}) {
      if (!file.empty()) require_writable(file);
    }
    sensor = open_source(options.source, settings, Recording::AtEnd::kRepeat);
    if (options.virtual_clock && sensor->live())
      throw InputError("--virtual-clock needs a recording or the simulated shopper");
    shop = open_shop(settings, *sensor);
    WidgetPass::check_font(settings.display.font);
  });
  if (!options.garment.empty() && shop.find(options.garment) < 0)
    throw InputError(fmt::format("--garment {}: the catalogue has no such folder", options.garment));
  if (!options.pictures.empty()) make_folder(options.pictures);
  EventLog events(options.events);
  UsageCounters counters;
  const auto pipeline = std::make_unique<Pipeline>(shop, sensor->format(), [&](const Event& event) {
    events.write(event);
    counters.count(event);
  });
  draw_in_memory_if_held(options);
  Screen screen(shop.settings.display);
  check_that_it_shows(screen, options);
  pipeline->control({.toggle_overlay = options.overlay}, screen.is_open() ? screen.aspect() : 1);
  Reloader reloader(
      shop, start_failure, [&](const ShopConfig& before) { return reload_shop(good_settings, *sensor, before); },
      *sensor, *pipeline, screen);
  PictureSaver saver(options, screen);
  const Run run{options, *sensor, *pipeline, screen, reloader, saver, console};
  options.virtual_clock ? run.on_virtual_clock() : run.in_real_time(counters);
  pipeline->work();
  if (options.virtual_clock && !options.metrics.empty()) {
    Health health;
    reloader.describe(health);
    store_file(options.metrics, counters.metrics(health, pipeline->timings()));
  }
  saver.save_last(*pipeline);
}

}  // namespace fitmirror
