#pragma once

#include <exception>
#include <mutex>
#include <thread>

#include "daemon/pipeline/pipeline.h"
#include "hal/scheduling.h"
#include "hal/wake_event.h"

namespace fitmirror {

/// A stage's signs of life.
struct Pulse {
  std::string_view stage;
  std::uint64_t beats = 0;  ///< Turns of its loop.
  double busy_seconds = 0;  ///< Of processor time.
};

/// Runs a pipeline in real time: a thread each for the sensor, vision, the simulation and the worker. Drawing is
/// left to the caller's thread. They stop when this is destroyed.
class PipelineThreads {
 public:
  enum class Priority : std::uint8_t { kRealTime, kOrdinary };

  PipelineThreads(Sensor& sensor, Pipeline& pipeline, Priority priority = Priority::kRealTime);

  /// Throws whatever has ended one of the threads.
  void check() const;

  /// Any thread may ask.
  [[nodiscard]] std::vector<Pulse> pulses() const;

  /// Holds the cloth at or below this quality, to leave time for drawing.
  void limit_cloth(int quality) { cloth_limit_ = quality; }

  /// Waits until the simulation has made a step, or until `deadline`.
  void wait_for_step(double deadline) { step_done_.wait_until(deadline); }

 private:
  using Loop = void (PipelineThreads::*)(const std::stop_token&, ThreadPriority&);

  std::jthread start(const char* name, int priority, Loop loop);
  void read_sensor(const std::stop_token& stop, ThreadPriority& priority);
  void run_vision(const std::stop_token& stop, ThreadPriority& priority);
  void run_simulation(const std::stop_token& stop, ThreadPriority& priority);
  void run_worker(const std::stop_token& stop, ThreadPriority& priority);

  Sensor& sensor_;
  Pipeline& pipeline_;
  LatestValue<Frame> frames_;
  WakeEvent frame_ready_, observation_ready_, picture_ready_, step_done_;
  std::atomic<std::uint64_t> sensor_beats_ = 0, worker_beats_ = 0;
  std::atomic<double> observed_ = 0;  ///< When vision last signalled.
  std::atomic<int> cloth_limit_ = Pipeline::kBestClothQuality;
  std::vector<clockid_t> clocks_;  ///< Of the threads' processor time.
  mutable std::mutex failure_mutex_;
  std::exception_ptr failure_;
  std::vector<std::jthread> threads_;  ///< Last, so that they stop before the rest goes.
};

}  // namespace fitmirror
