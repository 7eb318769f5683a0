#include "daemon/service/presenter.h"

#include <utility>

namespace fitmirror {

bool pass_on_input(Screen& screen, Pipeline& pipeline) {
  if (!screen.is_open()) return true;
  const WindowInput input = screen.display().poll();
  pipeline.control(input, screen.aspect());
  return !input.quit;
}

Presenter::Presenter(Screen& screen, Pipeline& pipeline, PipelineThreads& threads)
    : screen_(screen), pipeline_(pipeline), threads_(threads) {}

const Rung& Presenter::current_rung() {
  const int lines = std::min(screen_.display().width(), screen_.display().height());
  if (ladder_.empty() || ladder_.back().lines != lines) {
    ladder_ = quality_ladder(lines, Renderer::affordable_quality(), Pipeline::kBestClothQuality);
    governor_ = QualityGovernor(static_cast<int>(ladder_.size()) - 1);
  }
  return ladder_[governor_.level()];
}

void Presenter::turn(const std::function<void()>& drawn) {
  constexpr double kLongestWait = 0.05;
  Timings& timings = pipeline_.timings();
  if (!screen_.tend()) {
    timings.drawing.beats +=
        screen_.unplugged() || screen_.is_held() ? 1 : 0;  // A restart would not bring a screen back.
    return sleep_until(monotonic_seconds() + kLongestWait);
  }
  if (!pipeline_.scenes().take()) return threads_.wait_for_step(monotonic_seconds() + kLongestWait);

  // The camera's picture changes at 30 Hz, and software is not asked for more than that.
  const Scene& scene = pipeline_.scenes().current();
  const double period = 1.0 / screen_.settings().rate;
  const bool full_rate = scene.in_studio && !screen_.in_software();
  const double allowed = std::max(period, full_rate ? Pipeline::kStepPeriod : Pipeline::kFramePeriod);
  const Rung& rung = current_rung();
  timings.drawing_quality = rung.drawing;
  timings.drawing_lines = rung.lines;
  threads_.limit_cloth(rung.cloth);

  const double start = monotonic_seconds();
  screen_.draw(scene, rung.drawing, rung.lines);
  if (drawn) drawn();
  Renderer::finish();
  const double finished = monotonic_seconds();
  screen_.display().present();
  ++timings.drawing.beats;
  timings.drawing.record(start, start, finished, allowed);
  const double lasted = finished - std::exchange(shown_, finished);
  if (timings.drawing.work.count() > 1) {
    timings.drawing_seconds.at(rung.drawing) += lasted;
    timings.seconds_by_lines[rung.lines] += lasted;
  }
  governor_.record((finished - start) / allowed, allowed);
  if (scene.arrival > std::exchange(arrival_, scene.arrival) && scene.arrival > 0) {
    timings.to_screen.add(monotonic_seconds() - scene.arrival);
    timings.pictures.add({scene.arrival, scene.arrival, monotonic_seconds()});
  }
  sleep_until(start + 0.75 * period);
}

}  // namespace fitmirror
