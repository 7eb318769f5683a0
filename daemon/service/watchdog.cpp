#include "daemon/service/watchdog.h"

#include <fmt/format.h>

#include <utility>

#include "hal/log.h"
#include "hal/systemd.h"

namespace fitmirror {

std::string_view StallJudge::laggard(std::span<const Pulse> pulses) {
  constexpr double kSignOfWork = 0.1;  // Seconds of processor time.
  stages_.resize(pulses.size());
  std::string_view laggard;
  for (std::size_t i = 0; i < pulses.size(); ++i) {
    Stage& stage = stages_[i];
    const Pulse& now = pulses[i];
    const bool beat = now.beats > stage.at_last_sign.beats;
    if (beat) stage.busy_at_last_beat = now.busy_seconds;
    const bool works = now.busy_seconds > stage.at_last_sign.busy_seconds + kSignOfWork &&
                       now.busy_seconds < stage.busy_at_last_beat + kLongestJob;
    if (beat || works) std::tie(stage.at_last_sign, stage.alive) = std::pair(now, true);
    if (!stage.alive && laggard.empty()) laggard = now.stage;
  }
  for (Stage& stage : stages_) stage.alive = stage.alive && !laggard.empty();
  return laggard;
}

Watchdog::Watchdog(const PipelineThreads& threads, const Timings& timings)
    : threads_(threads), timings_(timings), thread_([this](const std::stop_token& stop) { watch(stop); }) {}

std::string Watchdog::stall() const {
  const std::lock_guard lock(mutex_);
  return stall_;
}

void Watchdog::watch(const std::stop_token& stop) {
  constexpr double kSecondsBetweenLooks = 0.25, kStalledAfter = 3;
  const ThreadPriority priority("watchdog", 13);
  WakeEvent stopping;
  const std::stop_callback on_stop(stop, [&] { stopping.signal(); });
  StallJudge judge;
  for (double fed = monotonic_seconds(); !stopping.wait_until(monotonic_seconds() + kSecondsBetweenLooks);) {
    std::vector<Pulse> pulses = threads_.pulses();
    // A software renderer works on threads of its own, so all the time that is left is drawing's.
    Pulse drawing{"drawing", timings_.drawing.beats, seconds_on(CLOCK_PROCESS_CPUTIME_ID) - thread_seconds()};
    for (const Pulse& pulse : pulses) drawing.busy_seconds -= pulse.busy_seconds;
    pulses.push_back(drawing);
    const std::string_view laggard = judge.laggard(pulses);
    if (laggard.empty()) {
      fed = monotonic_seconds();
      systemd::feed_watchdog();
    }
    const std::string stall =
        monotonic_seconds() - fed > kStalledAfter ? fmt::format("the {} stage has stalled", laggard) : "";
    std::unique_lock lock(mutex_);
    const bool is_new = std::exchange(stall_, stall) != stall;
    lock.unlock();
    if (is_new && !stall.empty()) log_event(Severity::kError, "stall", stall);
  }
}

}  // namespace fitmirror
