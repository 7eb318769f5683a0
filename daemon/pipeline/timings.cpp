#include "daemon/pipeline/timings.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace fitmirror {
namespace {
constexpr double kShortest = 1e-5;
constexpr double kGrowth = 1.02;
}  // namespace

void Histogram::add(double seconds) {
  const double bucket = std::ceil(std::log(std::max(seconds, kShortest) / kShortest) / std::log(kGrowth));
  buckets_[static_cast<int>(std::min<double>(bucket, kBuckets - 1))].fetch_add(1, std::memory_order_relaxed);
  count_.fetch_add(1, std::memory_order_relaxed);
  most_.store(std::max(most(), seconds), std::memory_order_relaxed);
  latest_.store(seconds, std::memory_order_relaxed);
}

double Histogram::percentile(double percent) const {
  const auto rank = static_cast<std::uint64_t>(std::ceil(percent / 100 * static_cast<double>(count())));
  std::uint64_t seen = 0;
  for (int bucket = 0; bucket < kBuckets - 1; ++bucket) {
    seen += buckets_[bucket].load(std::memory_order_relaxed);
    if (seen >= rank) return std::min(most(), kShortest * std::pow(kGrowth, bucket));
  }
  return most();
}

void StageTimings::record(double due, double start, double end, double period) {
  work.add(end - start);
  wake_lateness.add(std::max(0.0, start - due));
  missed += static_cast<std::uint64_t>(std::max(0.0, end - due) / period);
}

std::string Timings::summary() const {
  std::string text;
  for (const StageTimings* stage : {&vision, &simulation, &drawing}) {
    text += fmt::format("{}: {} runs, median {:.1f} ms, p99 {:.1f} ms, {} deadlines missed\n", stage->name,
                        stage->work.count(), 1000 * stage->work.percentile(50), 1000 * stage->work.percentile(99),
                        stage->missed.load());
  }
  return text + fmt::format("frame to scene: median {:.1f} ms, p99 {:.1f} ms, {} frames dropped",
                            1000 * to_scene.percentile(50), 1000 * to_scene.percentile(99), dropped_frames.load());
}

void Governor::record(double load, double period) {
  constexpr double kTooBusy = 0.9;
  constexpr double kIdleEnough = 0.4;
  constexpr double kLongestPatience = 120;
  // One long hitch, such as compiling a shader, is not overload.
  load_ += (std::min(load, 2.0) - load_) * 0.08;
  seconds_at_level_ += period * std::max(1.0, load);
  const bool down = load_ > kTooBusy && level_ > 0 && seconds_at_level_ > 0.5;
  const bool up = load_ < kIdleEnough && level_ < best_ && seconds_at_level_ > patience_;
  if (!down && !up) return;
  // A level that fails again at once is tried less and less often, so the picture does not pump.
  if (down) patience_ = seconds_at_level_ < 5 ? std::min(2 * patience_, kLongestPatience) : 3;
  level_ += up ? 1 : -1;
  seconds_at_level_ = 0;
}

}  // namespace fitmirror
