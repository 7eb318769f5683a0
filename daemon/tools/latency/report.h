#pragma once

#include "daemon/tools/latency/samples.h"
#include "daemon/tools/report/page.h"

namespace fitmirror {

/// In milliseconds, over the seconds since `start`.
Plot::Line over_time(std::string name, const TimeSamples& samples, double start);

/// What a run of `bench` found. The JSON holds every figure; the page is made from it.
struct LatencyReport {
  static constexpr int kVersion = 1;

  struct Budgets {
    double median_ms = 0, p99_ms = 0, missed_percent = 0;
  };

  nlohmann::ordered_json json;
  std::vector<Plot> plots;

  /// Starts one with the release and the hardware. `display` is empty if nothing was drawn.
  LatencyReport(const std::string& source, double seconds, const std::string& display);

  /// Of the frames that arrived from `start` to `end`. The threads ran a little longer, until `stopped`.
  void add_run(const Timings& timings, double start, double end, double stopped, const Budgets& budgets);

  /// Adds up the legs that this run has, with the loopback's if there is one. Call it after `add_run`.
  void add_motion_to_photon(std::optional<double> screen_to_camera_ms);

  /// The names of all the budgets that are missed, whether they decide the exit status or not.
  [[nodiscard]] std::vector<std::string> missed_budgets() const;

  /// An earlier run's figures go under "earlier".
  void compare_with(const nlohmann::ordered_json& earlier);

  [[nodiscard]] Page page() const;

  /// Throws InputError.
  static nlohmann::ordered_json load(const std::filesystem::path& file);
};

}  // namespace fitmirror
