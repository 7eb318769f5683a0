#include "daemon/pipeline/timings.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fitmirror {
namespace {
constexpr double kShortest = 1e-5;
constexpr double kGrowth = 1.02;
int bucket_of(double seconds) {
  const double bucket = std::ceil(std::log(std::max(seconds, kShortest) / kShortest) / std::log(kGrowth));
  return static_cast<int>(std::min<double>(bucket, Histogram::kBuckets - 1));
}
}  // namespace

void Histogram::add(double seconds) {
  buckets_[bucket_of(seconds)].fetch_add(1, std::memory_order_relaxed);
  count_.fetch_add(1, std::memory_order_relaxed);
  max_.store(std::max(max(), seconds), std::memory_order_relaxed);
  sum_.store(sum() + seconds, std::memory_order_relaxed);
}

Histogram::Counts Histogram::counts() const {
  Counts counts{};
  std::ranges::copy(buckets_, counts.begin());
  return counts;
}

std::uint64_t Histogram::count_up_to(double seconds) const {
  return std::accumulate(buckets_.begin(), buckets_.begin() + bucket_of(seconds) + 1, std::uint64_t{0});
}

double Histogram::percentile(double percent, const Counts& since) const {
  Counts recent = counts();
  std::ranges::transform(recent, since, recent.begin(), std::minus());
  const auto total = std::accumulate(recent.begin(), recent.end(), std::uint64_t{0});
  if (total == 0) return 0;
  const auto rank = static_cast<std::uint64_t>(std::ceil(percent / 100 * static_cast<double>(total)));
  std::uint64_t seen = 0;
  for (int bucket = 0; bucket < kBuckets - 1; ++bucket) {
    seen += recent[bucket];
    if (seen >= rank) return std::min(max(), kShortest * std::pow(kGrowth, bucket));
  }
  return max();
}

void StageTimings::record(double due, double start, double end, double period) {
  work.add(end - start);
  trace.add({due, start, end});
  missed += static_cast<std::uint64_t>(std::max(0.0, end - due) / period);
}

void Timings::trace_for(double seconds) {
  constexpr double kMaxEachSecond = 130;
  for (Trace* trace : {&vision.trace, &matting.trace, &simulation.trace, &drawing.trace, &frames, &scenes, &pictures,
                       &drapings, &new_drapes})
    trace->spans.reserve(static_cast<std::size_t>((seconds + 2) * kMaxEachSecond));
}

std::string Timings::summary() const {
  std::string text;
  for (const StageTimings* stage : {&vision, &matting, &simulation, &drawing}) {
    text += fmt::format("{}: {} runs, median {:.1f} ms, p99 {:.1f} ms, {} deadlines missed\n", stage->name,
                        stage->work.count(), 1000 * stage->work.percentile(50), 1000 * stage->work.percentile(99),
                        stage->missed.load());
  }
  return text + fmt::format("frame to scene: median {:.1f} ms, p99 {:.1f} ms, {} frames dropped",
                            1000 * to_scene.percentile(50), 1000 * to_scene.percentile(99), dropped_frames.load());
}

void QualityGovernor::record(double load, double period) {
  constexpr double kTooBusy = 0.9;
  constexpr double kIdleEnough = 0.72;
  constexpr double kLongestPatience = 120;
  constexpr double kSecondsToProve = 10;
  // One long hitch, such as compiling a shader, is not overload.
  load_ += (std::min(load, 2.0) - load_) * 0.08;
  seconds_at_level_ += period * std::max(1.0, load);
  const bool down = load_ > kTooBusy && level_ > 0 && seconds_at_level_ > 0.5;
  const bool up = load_ < kIdleEnough && level_ < best_ && seconds_at_level_ > patience_;
  if (!down && !up) return;
  // A level that fails again at once is tried less and less often, so the picture does not pump.
  if (on_trial_)
    patience_ = down && seconds_at_level_ < kSecondsToProve ? std::min(2 * patience_, kLongestPatience) : kMinPatience;
  on_trial_ = up;
  level_ += up ? 1 : -1;
  seconds_at_level_ = 0;
}

}  // namespace fitmirror
