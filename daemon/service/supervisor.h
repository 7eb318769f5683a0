#pragma once

#include "daemon/pipeline/threads.h"
#include "daemon/service/reloader.h"
#include "daemon/service/reporter.h"
#include "daemon/service/watchdog.h"

namespace fitmirror {

/// Watches the mirror from the render thread, and tells systemd, the journal, `status` and the fleet how it is doing.
class Supervisor {
 public:
  struct Watched {
    const Sensor& sensor;
    Pipeline& pipeline;
    PipelineThreads& threads;
    const Screen& screen;
    const Reloader& reloader;
    const UsageCounters& counters;
  };
  explicit Supervisor(const Watched& watched);

  /// Call it in each turn of the render thread. It throws if another program keeps the screen from the start.
  void turn();

  /// Makes the last report.
  void stop();

 private:
  /// The counts at the start of a window of time.
  struct Mark {
    double time = 0;
    std::uint64_t frames = 0, pictures = 0;
    Histogram::Counts to_scene{}, to_screen{};
  };

  [[nodiscard]] Mark mark() const;
  void add_timings(Health& health);
  void add_problems(const SensorHealth& sensor, Health& health);
  void log_changes(const Health& health);
  void report();

  Watched watched_;
  Timings& timings_;
  Reporter reporter_;
  Watchdog watchdog_;
  double launched_;
  double first_picture_ = 0;
  double turned_ = 0, started_;
  Mark older_, newer_;
  Health last_;
  double misses_logged_ = 0;
  std::uint64_t missed_when_logged_ = 0;
};

}  // namespace fitmirror
