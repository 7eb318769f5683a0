#pragma once

// The pose network, a U-Net of sparse convolutions, and its file format. For each site it says whether it is the
// anchored person's and which part, which way they face, and where their joints lie.

#include <filesystem>
#include <string>

#include "daemon/vision/network/sparse_depth.h"
#include "daemon/vision/pose/parts.h"

namespace fitmirror {

/// Sector 0 is facing the sensor, and they follow the heading upwards.
constexpr int kHeadingSectors = 8;

/// What the last layer gives for each site. Each name is the first index of a run.
namespace output {
constexpr int kParts = 0;  ///< Logits of the parts, and then of `kNotTheirs`.
constexpr int kHeadings = 32;
/// Logits of the share of each joint's vote that the site casts. A logit of 0 abstains for the whole picture.
constexpr int kVoteWeights = kHeadings + kHeadingSectors;
constexpr int kVoteOffsets = kVoteWeights + kJointCount;  ///< x, y and z of each joint, in `kOffsetUnit`.
constexpr int kCount = 112;
constexpr float kOffsetUnit = 0.05F;  ///< Metres.
static_assert(kNotTheirs < kHeadings && kVoteOffsets + 3 * kJointCount <= kCount);
}  // namespace output

/// A convolution of the layer before, plus an earlier layer of the same shape, through a ReLU unless it is the last.
struct LayerPlan {
  static constexpr int kNoSkip = -1;
  int level;
  Stencil stencil;
  int channels;
  int skip = kNoSkip;
};

inline constexpr std::array kLayerPlans{
    LayerPlan{0, Stencil::kSame, 48},       LayerPlan{1, Stencil::kFiner, 48},
    LayerPlan{1, Stencil::kAround, 48, 1},  LayerPlan{2, Stencil::kFiner, 64},
    LayerPlan{2, Stencil::kAround, 64, 3},  LayerPlan{2, Stencil::kAround, 64, 4},
    LayerPlan{3, Stencil::kFiner, 96},      LayerPlan{3, Stencil::kAround, 96, 6},
    LayerPlan{4, Stencil::kFiner, 112},     LayerPlan{4, Stencil::kAround, 112, 8},
    LayerPlan{4, Stencil::kAround, 112, 9}, LayerPlan{3, Stencil::kCoarser, 96, 7},
    LayerPlan{3, Stencil::kAround, 96, 11}, LayerPlan{2, Stencil::kCoarser, 64, 5},
    LayerPlan{2, Stencil::kAround, 64, 13}, LayerPlan{1, Stencil::kCoarser, 48, 2},
    LayerPlan{1, Stencil::kAround, 48, 15}, LayerPlan{0, Stencil::kCoarser, 48, 0},
    LayerPlan{0, Stencil::kSame, 64},       LayerPlan{0, Stencil::kSame, output::kCount}};
constexpr int kLayerCount = kLayerPlans.size();

constexpr int input_channels(int layer) {
  return layer == 0 ? SparseDepth::kFeatures : kLayerPlans[layer - 1].channels;
}
/// The values that one site of the layer reads.
constexpr int fan_in(int layer) { return input_channels(layer) * tap_count(kLayerPlans[layer].stencil); }

using RowMatrix = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

struct Network {
  struct Layer {
    RowMatrix weights;  ///< `fan_in` rows, and a column for each channel.
    Eigen::RowVectorXf biases;
  };
  std::array<Layer, kLayerCount> layers;

  /// All zeros.
  Network();
  /// Throws InputError.
  static Network load(const std::filesystem::path& file);
  static const Network& shipped();
  /// The file holds half-precision numbers.
  [[nodiscard]] std::string to_bytes() const;
};

/// Every layer's values for one input. All but the constructor is safe in real time.
class Activations {
 public:
  /// Sites that are gathered and multiplied at a time, which keeps them in the cache.
  static constexpr int kBlock = 48;

  Activations();

  /// `input` must last for as long as the results are read.
  void compute(const Network& network, const SparseDepth& input);

  /// A row of channels for each site.
  [[nodiscard]] const float* of(int layer) const {
    return layer < 0 ? input_->features().data() : values_[layer].data();
  }
  [[nodiscard]] const float* outputs(std::ptrdiff_t site) const { return of(kLayerCount - 1) + site * output::kCount; }

  /// What up to `kBlock` sites of a layer read, as rows of `fan_in`. It is valid until the next call.
  const float* gather(int layer, int first, int count);

 private:
  const SparseDepth* input_ = nullptr;
  std::array<std::vector<float>, kLayerCount> values_;
  std::vector<float> gathered_;
};

}  // namespace fitmirror
