#pragma once

#include "daemon/pipeline/threads.h"

namespace fitmirror {

/// Tells a stage that is slow from one that has hung. A stage is alive if it goes round its loop, or if it is using the
/// processor and has not yet used more on one turn than any honest job could.
class StallJudge {
 public:
  static constexpr double kLongestJob = 120;  ///< Seconds of processor time.

  /// Returns a stage that has shown no life since this last returned nothing.
  std::string_view laggard(std::span<const Pulse> pulses);

 private:
  struct Stage {
    Pulse at_last_sign;
    double busy_at_last_beat = 0;
    bool alive = false;
  };
  std::vector<Stage> stages_;
};

/// Feeds systemd's watchdog while every stage is alive, from a thread of its own, so that a slow picture cannot delay
/// it.
class Watchdog {
 public:
  /// Both must outlive it.
  Watchdog(const PipelineThreads& threads, const Timings& timings);

  /// Empty unless a stage has stalled.
  [[nodiscard]] std::string stall() const;

 private:
  void watch(const std::stop_token& stop);

  const PipelineThreads& threads_;
  const Timings& timings_;
  mutable std::mutex mutex_;
  std::string stall_;
  std::jthread thread_;
};

}  // namespace fitmirror
