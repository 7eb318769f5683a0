#include "daemon/vision/network/network.h"

#include <bit>
#include <cstring>

#include "config/files.h"
#include "config/input_error.h"
#include "daemon/vision/network/kernels.h"

namespace fitmirror {
namespace {
constexpr std::string_view kNetworkSignature = "fitmirror network 1\n";
static_assert(std::endian::native == std::endian::little);

/// Calls `visit` on every number, in the file's order.
template <class AnyNetwork, class Visit>
void for_each_number(AnyNetwork& network, Visit visit) {
  for (auto& [weights, biases] : network.layers) {
    std::for_each_n(weights.data(), weights.size(), visit);
    std::for_each_n(biases.data(), biases.size(), visit);
  }
}
}  // namespace

Network::Network() {
  for (int i = 0; i < kLayerCount; ++i)
    layers[i] = {RowMatrix::Zero(fan_in(i), kLayerPlans[i].channels),
                 Eigen::RowVectorXf::Zero(kLayerPlans[i].channels)};
}

Network Network::load(const std::filesystem::path& file) {
  constexpr float kLargestWeight = 100;  // Trained ones stay under 10.
  const std::string bytes = read_file(file, 8 * kMebibyte);
  if (!bytes.starts_with(kNetworkSignature)) throw InputError(file, "is not a pose network of version 1");
  Network network;
  std::size_t position = kNetworkSignature.size();
  bool sound = true;
  for_each_number(network, [&](float& number) {
    std::uint16_t bits = 0;
    if (position + sizeof(bits) <= bytes.size()) std::memcpy(&bits, &bytes[position], sizeof(bits));
    position += sizeof(bits);
    number = static_cast<float>(Eigen::numext::bit_cast<Eigen::half>(bits));
    sound = sound && std::abs(number) < kLargestWeight;
  });
  if (!sound || position != bytes.size()) throw InputError(file, "is cut short or damaged");
  return network;
}

const Network& Network::shipped() {
  static const Network network = load(data_file("models/pose.network"));
  return network;
}

std::string Network::to_bytes() const {
  std::string bytes(kNetworkSignature);
  for_each_number(*this, [&](float number) {
    const auto bits = Eigen::numext::bit_cast<std::uint16_t>(Eigen::half(number));
    bytes.append(reinterpret_cast<const char*>(&bits), sizeof(bits));
  });
  return bytes;
}

Activations::Activations() {
  for (int i = 0; i < kLayerCount; ++i) {
    const int columns = SparseDepth::kColumns >> kLayerPlans[i].level;
    values_[i].resize(static_cast<std::size_t>(std::min(SparseDepth::kMaxSites, columns * columns)) *
                      kLayerPlans[i].channels);
    gathered_.resize(std::max(gathered_.size(), static_cast<std::size_t>(kBlock) * fan_in(i)));
  }
}

const float* Activations::gather(int layer, int first, int count) {
  const LayerPlan& plan = kLayerPlans[layer];
  const std::ptrdiff_t channels = input_channels(layer);
  const float* from = of(layer - 1);
  if (plan.stencil == Stencil::kSame) return from + first * channels;
  const std::size_t taps = tap_count(plan.stencil);
  float* to = gathered_.data();
  for (const int site : input_->taps(plan.level, plan.stencil).subspan(first * taps, count * taps))
    to = site == SparseDepth::kNoSite ? std::fill_n(to, channels, 0.0F)
                                      : std::copy_n(from + site * channels, channels, to);
  return gathered_.data();
}

void Activations::compute(const Network& network, const SparseDepth& input) {
  input_ = &input;
  for (int layer = 0; layer < kLayerCount; ++layer) {
    const LayerPlan& plan = kLayerPlans[layer];
    const auto& [weights, biases] = network.layers[layer];
    for (int first = 0; first < input.count(plan.level); first += kBlock) {
      const int count = std::min(kBlock, input.count(plan.level) - first);
      const std::ptrdiff_t start = std::ptrdiff_t{first} * plan.channels;
      Eigen::Map<RowMatrix> sums(&values_[layer][start], count, plan.channels);
      sums.rowwise() = biases;
      if (plan.skip != LayerPlan::kNoSkip)
        sums += Eigen::Map<const RowMatrix>(of(plan.skip) + start, count, plan.channels);
      multiply_add({gather(layer, first, count), fan_in(layer), 1, weights.data(), sums.data(), count, fan_in(layer),
                    plan.channels});
      if (layer + 1 < kLayerCount) sums = sums.cwiseMax(0.0F);
    }
  }
}

}  // namespace fitmirror
