#include "daemon/vision/pose/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "daemon/vision/pose/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "sim/geometry/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace fitmirror::HWY_NAMESPACE {

void match_lanes(const NetworkOutput& network_output, const PartCosts& costs, std::span<const IcpTarget> targets,
                 int* matches) {
  // Costs are positive, so their bits sort as integers. With the index in the lowest bits, one minimum finds both.
  constexpr int kIndexBits = 0xFFF;
  const IndexLanes index_bits = hn::Set(IndexTag(), kIndexBits);
  const auto& [x, y, z] = network_output.coordinates;
  for (std::size_t first = 0; first < static_cast<std::size_t>(network_output.point_count); first += lane_count()) {
    const Lanes3 points{load(&x[first]), load(&y[first]), load(&z[first])};
    IndexLanes best = hn::Set(IndexTag(), INT32_MAX - kIndexBits);
    for (int t = 0; t < std::ssize(targets); ++t) {
      const Lanes3 d = points - splat(targets[t].position);
      const Lanes cost =
          hn::MulAdd(d.x, d.x, hn::MulAdd(d.y, d.y, hn::MulAdd(d.z, d.z, load(&costs[targets[t].part][first]))));
      best = hn::Min(best, hn::Or(hn::AndNot(index_bits, hn::BitCast(IndexTag(), cost)), hn::Set(IndexTag(), t)));
    }
    hn::StoreU(hn::And(best, index_bits), IndexTag(), matches + first);
  }
}

void gram_lanes(std::span<const float> rows, std::size_t width, std::span<float> product) {
  constexpr std::size_t kTogether = 8;
  for (std::size_t i = 0; i < width; i += kTogether) {
    for (std::size_t j = i / 16 * 16; j < width; j += lane_count()) {
      std::array<Lanes, kTogether> sums{};
      sums.fill(splat(0));
      for (const float* row = rows.data(); row != rows.data() + rows.size(); row += width) {
        const Lanes values = load(row + j);
        for (std::size_t k = 0; k < kTogether; ++k) sums[k] = hn::MulAdd(splat(row[i + k]), values, sums[k]);
      }
      for (std::size_t k = 0; k < kTogether; ++k) store(sums[k], &product[(i + k) * width + j]);
    }
  }
  for (std::size_t i = 0; i < width; ++i) {
    for (std::size_t j = 0; j < i; ++j) product[i * width + j] = product[j * width + i];
  }
}

}  // namespace fitmirror::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fitmirror {
HWY_EXPORT(match_lanes);
HWY_EXPORT(gram_lanes);

void match_points(const NetworkOutput& network_output, const PartCosts& costs, std::span<const IcpTarget> targets,
                  std::span<int, NetworkOutput::kMaxPoints> matches) {
  HWY_DYNAMIC_DISPATCH(match_lanes)(network_output, costs, targets, matches.data());
}

void match_points_plain(const NetworkOutput& network_output, const PartCosts& costs, std::span<const IcpTarget> targets,
                        std::span<int, NetworkOutput::kMaxPoints> matches) {
  for (int i = 0; i < network_output.point_count; ++i) {
    const auto cost = [&](const IcpTarget& t) {
      return (t.position - network_output.point(i)).squaredNorm() + costs[t.part][i];
    };
    matches[i] = static_cast<int>(std::ranges::min_element(targets, {}, cost) - targets.begin());
  }
}

void gram_matrix(std::span<const float> rows, std::size_t width, std::span<float> product) {
  HWY_DYNAMIC_DISPATCH(gram_lanes)(rows, width, product);
}

void gram_matrix_plain(std::span<const float> rows, std::size_t width, std::span<float> product) {
  std::ranges::fill(product, 0.0F);
  for (std::size_t row = 0; row < rows.size(); row += width) {
    for (std::size_t i = 0; i < width; ++i) {
      for (std::size_t j = 0; j < width; ++j) product[i * width + j] += rows[row + i] * rows[row + j];
    }
  }
}

}  // namespace fitmirror
#endif
