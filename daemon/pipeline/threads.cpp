#include "daemon/pipeline/threads.h"

#include "hal/clock.h"
#include "hal/scheduling.h"

namespace fitmirror {
namespace {
constexpr double kLongestSleep = 0.1;
}

PipelineThreads::PipelineThreads(Sensor& sensor, Pipeline& pipeline, Priority priority)
    : sensor_(sensor), pipeline_(pipeline) {
  const auto rank = [&](int real_time) { return priority == Priority::kRealTime ? real_time : 0; };
  for (Frame& slot : frames_.slots()) slot.reserve(sensor.format());
  threads_.push_back(start("worker", 0, &PipelineThreads::run_worker));
  threads_.push_back(start("simulation", rank(11), &PipelineThreads::run_simulation));
  threads_.push_back(start("vision", rank(10), &PipelineThreads::run_vision));
  threads_.push_back(start("sensor", rank(sensor.live() ? 12 : 1), &PipelineThreads::read_sensor));
}

std::jthread PipelineThreads::start(const char* name, int priority,
                                    void (PipelineThreads::*loop)(const std::stop_token&)) {
  return std::jthread([=, this](const std::stop_token& stop) {
    set_up_thread(name, priority);
    try {
      (this->*loop)(stop);
    } catch (...) {
      const std::lock_guard lock(failure_mutex_);
      failure_ = std::current_exception();
    }
  });
}

void PipelineThreads::check() const {
  const std::lock_guard lock(failure_mutex_);
  if (failure_) std::rethrow_exception(failure_);
}

bool PipelineThreads::all_advanced() {
  const std::array beats{sensor_beats_.load(), worker_beats_.load(), pipeline_.timings().vision.beats.load(),
                         pipeline_.timings().simulation.beats.load()};
  if (!std::ranges::equal(beats, last_beats_, std::greater())) return false;
  last_beats_ = beats;
  return true;
}

/// A source that is not live is read ahead, and each frame is let go at its own time.
void PipelineThreads::read_sensor(const std::stop_token& stop) {
  constexpr double kLongestCatchUp = 0.05;
  std::optional<double> offset;
  for (; !stop.stop_requested(); ++sensor_beats_) {
    Frame& frame = frames_.draft();
    const ReadResult result = sensor_.read(frame);
    if (result == ReadResult::kEnded) sleep_until(monotonic_seconds() + kLongestSleep);
    if (result != ReadResult::kFrame) continue;
    if (!sensor_.live()) {
      offset = std::max(offset.value_or(monotonic_seconds() - frame.time),
                        monotonic_seconds() - frame.time - kLongestCatchUp);
      // A source that falls behind must still leave the processor some time, as this thread may be real-time.
      const double release = std::max(frame.time + *offset, monotonic_seconds() + 0.002);
      for (; monotonic_seconds() < release && !stop.stop_requested(); ++sensor_beats_)
        sleep_until(std::min(release, monotonic_seconds() + kLongestSleep));
      frame.arrival = monotonic_seconds();
    }
    if (!frames_.publish()) ++pipeline_.timings().dropped_frames;
    frame_bell_.ring();
  }
  sensor_.release();
}

void PipelineThreads::run_vision(const std::stop_token& stop) {
  StageTimings& timings = pipeline_.timings().vision;
  for (; !stop.stop_requested(); ++timings.beats) {
    frame_bell_.wait_until(monotonic_seconds() + kLongestSleep);
    if (!frames_.take()) continue;
    const double start = monotonic_seconds();
    pipeline_.see(frames_.current());
    timings.record(frames_.current().arrival, start, monotonic_seconds(), Pipeline::kFramePeriod);
    observation_bell_.ring();
  }
}

/// Steps at 60 Hz on average, with its phase drawn to the observations so that none waits for a step.
void PipelineThreads::run_simulation(const std::stop_token& stop) {
  constexpr double kPeriod = Pipeline::kStepPeriod;
  constexpr double kEarliest = 0.6 * kPeriod;
  constexpr double kWaitForObservation = 0.45 * kPeriod;
  constexpr double kPhasePull = 0.25;
  Timings& timings = pipeline_.timings();
  Governor governor(Pipeline::kBestClothQuality, Pipeline::kBestClothQuality);
  double due = monotonic_seconds();
  int steps_since_observation = 0;
  for (; !stop.stop_requested(); ++timings.simulation.beats) {
    sleep_until(due - kEarliest);
    const double limit = due + (steps_since_observation == 1 ? kWaitForObservation : 0);
    const bool rung = observation_bell_.wait_until(limit);
    const double start = monotonic_seconds();
    const auto arrival = pipeline_.simulate(start, governor.level());
    const double end = monotonic_seconds();
    step_bell_.ring();
    if (arrival) timings.to_scene.add(end - *arrival);
    timings.simulation.record(std::min(start, limit), start, end, kPeriod);
    governor.record((end - std::min(start, limit)) / kPeriod * 1.5, kPeriod);
    steps_since_observation = arrival ? 0 : std::min(steps_since_observation + 1, 2);
    due = std::max(due + (rung ? kPhasePull * (start - due) : 0) + kPeriod, end + kEarliest + 0.001 - kPeriod / 2);
  }
}

void PipelineThreads::run_worker(const std::stop_token& stop) {
  constexpr double kPollSeconds = 0.005;
  for (; !stop.stop_requested(); ++worker_beats_) {
    const double start = monotonic_seconds();
    if (pipeline_.work()) pipeline_.timings().fitting.add(monotonic_seconds() - start);
    sleep_until(start + kPollSeconds);
  }
}

}  // namespace fitmirror
