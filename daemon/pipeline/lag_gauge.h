#pragma once

#include <optional>

#include "sim/geometry/math.h"

namespace fitmirror {

/// Finds by how long a moving wrist trails the place where the solver saw it. A delay leaves it behind in proportion to
/// its speed, so the delay is the slope of the one on the other. Safe in real time.
class LagGauge {
 public:
  /// Of both wrists, for one frame.
  struct Sample {
    double time = 0;
    std::array<Vec3, 2> solved, smoothed, shown;
  };
  void add(const Sample& sample);

  /// In seconds, and negative for a lead.
  struct Lags {
    double smoothed, shown;
  };
  /// Nothing until a hand has moved for a while.
  [[nodiscard]] std::optional<Lags> lags() const;

 private:
  std::array<Sample, 2> last_{};
  double smoothed_ = 0, shown_ = 0, speeds_ = 0;
  int seen_ = 0, moving_ = 0;
};

}  // namespace fitmirror
