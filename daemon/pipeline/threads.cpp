#include "daemon/pipeline/threads.h"

#include "hal/clock.h"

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
  for (std::jthread& thread : threads_) pthread_getcpuclockid(thread.native_handle(), &clocks_.emplace_back());
}

std::jthread PipelineThreads::start(const char* name, int priority, Loop loop) {
  return std::jthread([=, this](const std::stop_token& stop) {
    try {
      ThreadPriority held(name, priority);
      (this->*loop)(stop, held);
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

std::vector<Pulse> PipelineThreads::pulses() const {
  std::vector<Pulse> pulses{{"worker", worker_beats_},
                            {"simulation", pipeline_.timings().simulation.beats},
                            {"vision", pipeline_.timings().vision.beats},
                            {"sensor", sensor_beats_}};
  for (std::size_t i = 0; i < pulses.size(); ++i) pulses[i].busy_seconds = seconds_on(clocks_[i]);
  return pulses;
}

/// A source that is not live is read ahead, and each frame is let go at its own time.
void PipelineThreads::read_sensor(const std::stop_token& stop, ThreadPriority& priority) {
  constexpr double kLongestCatchUp = 0.05;
  std::optional<double> offset;
  std::optional<double> last_arrival;
  double read_seconds = 0;
  for (; !stop.stop_requested(); ++sensor_beats_) {
    priority.review();
    Frame& frame = frames_.write_slot();
    // Making the next frame costs what a Kinect does not, so it waits until the stages are done with this one.
    if (!sensor_.live() && last_arrival)
      sleep_until(*last_arrival + std::min(Pipeline::kStepPeriod, Pipeline::kFramePeriod - 2.5 * read_seconds));
    const double asked = monotonic_seconds();
    const ReadResult result = sensor_.read(frame);
    read_seconds = mix(read_seconds, monotonic_seconds() - asked, 0.2F);
    if (result == ReadResult::kEnded) sleep_until(monotonic_seconds() + kLongestSleep);
    if (result != ReadResult::kFrame) continue;
    double expected = last_arrival ? *last_arrival + Pipeline::kFramePeriod : frame.arrival;
    if (!sensor_.live()) {
      expected = offset ? std::max(frame.time + *offset, expected) : monotonic_seconds();
      offset = std::max(offset.value_or(monotonic_seconds() - frame.time),
                        monotonic_seconds() - frame.time - kLongestCatchUp);
      // A source that falls behind must still leave the processor some time, as this thread may be real-time.
      const double release = std::max(frame.time + *offset, monotonic_seconds() + 0.002);
      for (; monotonic_seconds() < release && !stop.stop_requested(); ++sensor_beats_)
        sleep_until(std::min(release, monotonic_seconds() + kLongestSleep));
      frame.arrival = monotonic_seconds();
    }
    last_arrival = frame.arrival;
    pipeline_.timings().frames.add({expected, frame.arrival, frame.arrival});
    if (!frames_.publish()) ++pipeline_.timings().dropped_frames;
    frame_ready_.signal();
  }
  sensor_.release();
}

void PipelineThreads::run_vision(const std::stop_token& stop, ThreadPriority& priority) {
  StageTimings& timings = pipeline_.timings().vision;
  for (; !stop.stop_requested(); ++timings.beats) {
    priority.review();
    frame_ready_.wait_until(monotonic_seconds() + kLongestSleep);
    if (!frames_.take()) continue;
    const double start = monotonic_seconds();
    pipeline_.observe(frames_.current());
    timings.record(frames_.current().arrival, start, monotonic_seconds(), Pipeline::kFramePeriod);
    observed_ = monotonic_seconds();
    observation_ready_.signal();
    const double observed = observed_;
    pipeline_.make_picture(frames_.current());
    pipeline_.timings().matting.record(observed, observed, monotonic_seconds(), Pipeline::kFramePeriod);
    picture_ready_.signal();
  }
}

/// Steps at 60 Hz on average, with its phase drawn to the observations so that none waits for a step.
void PipelineThreads::run_simulation(const std::stop_token& stop, ThreadPriority& priority) {
  constexpr double kPeriod = Pipeline::kStepPeriod;
  constexpr double kEarliest = 0.6 * kPeriod;
  constexpr double kWaitForObservation = 0.45 * kPeriod;
  constexpr double kWaitForPicture = 0.7 * kPeriod;
  constexpr double kPhasePull = 0.25;
  Timings& timings = pipeline_.timings();
  QualityGovernor governor(Pipeline::kBestClothQuality);
  double due = monotonic_seconds();
  int steps_since_observation = 0;
  double start = 0;
  const std::function<bool()> wait_for_picture = [&] { return picture_ready_.wait_until(start + kWaitForPicture); };
  for (; !stop.stop_requested(); ++timings.simulation.beats) {
    priority.review();
    timings.real_time = priority.real_time();
    timings.cloth_quality = std::min(governor.level(), cloth_limit_.load());
    sleep_until(due - kEarliest);
    const double limit = due + (steps_since_observation == 1 ? kWaitForObservation : 0);
    const bool signalled = observation_ready_.wait_until(limit);
    start = monotonic_seconds();
    const double woken = std::min(start, signalled ? std::clamp(observed_.load(), due - kEarliest, limit) : limit);
    const auto arrival = pipeline_.simulate(start, timings.cloth_quality, wait_for_picture);
    const double end = monotonic_seconds();
    step_done_.signal();
    if (arrival) {
      timings.to_scene.add(end - *arrival);
      timings.scenes.add({*arrival, *arrival, end});
    }
    timings.cloth_seconds.at(timings.cloth_quality) += kPeriod;
    timings.simulation.record(woken, start, end, kPeriod);
    governor.record((end - woken) / kPeriod * 1.5, kPeriod);
    steps_since_observation = arrival ? 0 : std::min(steps_since_observation + 1, 2);
    due = std::max(due + (signalled ? kPhasePull * (start - due) : 0) + kPeriod, end + kEarliest + 0.001 - kPeriod / 2);
  }
}

void PipelineThreads::run_worker(const std::stop_token& stop, ThreadPriority& /*priority*/) {
  constexpr double kPollSeconds = 0.005;
  for (; !stop.stop_requested(); ++worker_beats_) {
    const double start = monotonic_seconds();
    const std::uint64_t drapes = pipeline_.drapes();
    if (pipeline_.work()) {
      const double end = monotonic_seconds();
      pipeline_.timings().draping.add(end - start);
      pipeline_.timings().drapings.add({start, start, end});
      if (pipeline_.drapes() > drapes) pipeline_.timings().new_drapes.add({start, start, end});
    }
    sleep_until(start + kPollSeconds);
  }
}

}  // namespace fitmirror
