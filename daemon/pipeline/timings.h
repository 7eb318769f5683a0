#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "daemon/pipeline/lag_gauge.h"

namespace fitmirror {

/// Durations in buckets 2% wide, from 10 microseconds to a minute. One thread adds, wait-free, and any may read.
class Histogram {
 public:
  static constexpr int kBuckets = 800;

  using Counts = std::array<std::uint64_t, kBuckets>;

  void add(double seconds);

  [[nodiscard]] Counts counts() const;
  [[nodiscard]] std::uint64_t count_up_to(double seconds) const;
  [[nodiscard]] double sum() const { return sum_.load(std::memory_order_relaxed); }

  [[nodiscard]] std::uint64_t count() const { return count_.load(std::memory_order_relaxed); }
  [[nodiscard]] double max() const { return max_.load(std::memory_order_relaxed); }
  /// Of what has been added `since` those counts. Never below the true figure, and at most 2% above it.
  [[nodiscard]] double percentile(double percent, const Counts& since = {}) const;

 private:
  std::array<std::atomic<std::uint64_t>, kBuckets> buckets_{};
  std::atomic<std::uint64_t> count_ = 0;
  std::atomic<double> max_ = 0;
  std::atomic<double> sum_ = 0;
};

/// Something that was due at one time, and took from a second to a third.
struct Span {
  double due = 0, start = 0, end = 0;
};

/// Every span of a run, as far as room has been reserved. One thread adds, and others read once it has ended.
struct Trace {
  std::vector<Span> spans;

  void add(const Span& span) {
    if (spans.size() < spans.capacity()) spans.push_back(span);
  }
};

struct StageTimings {
  const char* name;
  Histogram work;
  Trace trace;
  std::atomic<std::uint64_t> missed = 0;  ///< Deadlines. A stall misses one for every period that it lasts.
  std::atomic<std::uint64_t> beats = 0;   ///< Turns of the stage's loop, with or without work.

  explicit StageTimings(const char* stage) : name(stage) {}

  /// The work was due to start at `due`, and to be done a period later.
  void record(double due, double start, double end, double period);
};

struct Timings {
  StageTimings vision{"vision"}, matting{"matting"}, simulation{"simulation"}, drawing{"drawing"};
  Histogram draping;
  Histogram to_scene, to_screen;  ///< From a frame's arrival.
  std::atomic<std::uint64_t> dropped_frames = 0;
  std::atomic<int> cloth_quality = 0, drawing_quality = 0, drawing_lines = 0;
  std::atomic<bool> real_time = false;

  /// Frames run from when they were expected to when they arrived, scenes and pictures from their frame's arrival.
  /// `drapings` are all the worker's jobs, and `new_drapes` those that settled a garment on a body.
  Trace frames, scenes, pictures, drapings, new_drapes;

  /// Like the traces, these are read once their threads have ended. Seconds are at each level of quality.
  std::array<double, 3> cloth_seconds{}, drawing_seconds{};
  std::map<int, double> seconds_by_lines;
  LagGauge pose_lag;

  /// Keeps the spans of the first so many seconds. Call it before the threads start.
  void trace_for(double seconds);

  /// A line for each stage.
  [[nodiscard]] std::string summary() const;
};

/// Lowers a level of quality when work runs late, and raises it again once there has long been time to spare.
class QualityGovernor {
 public:
  explicit QualityGovernor(int best) : best_(best), level_(best) {}

  /// `load` is the work's duration over its period. Safe in real time.
  void record(double load, double period);
  [[nodiscard]] int level() const { return level_; }

 private:
  static constexpr double kMinPatience = 3;

  int best_, level_;
  bool on_trial_ = false;  ///< The last change was upwards.
  double load_ = 0;
  double seconds_at_level_ = 0;
  double patience_ = kMinPatience;
};

}  // namespace fitmirror
