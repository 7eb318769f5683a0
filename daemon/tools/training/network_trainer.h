#pragma once

// Trains the pose network on scenes that are filmed as it goes, so that it sees none twice.

#include <functional>

#include "daemon/tools/training/network_loss.h"

namespace fitmirror {

struct NetworkPlan {
  int steps = 24'000;
  int batch = 32;
  float rate = 0.01F;
  std::uint32_t seed = 1;
};

/// Backpropagation through the network, with its buffers.
class Backpropagator {
 public:
  /// `transposed` has each layer's weights transposed. Adds the gradient of the example's loss to `sums`.
  TrainingScore add_gradient(const Network& network, const Network& transposed, const Example& example, Network& sums);

 private:
  void pass_back(int layer, const RowMatrix& transposed, const SparseDepth& input, Network::Layer& sums);

  Activations activations_;
  std::array<RowMatrix, kLayerCount> gradients_;
  RowMatrix gathered_gradient_;
};

Network random_network(std::uint32_t seed);
Network with_transposed_weights(Network network);

/// Goes on from `network`, and calls `report` now and then with the score since the last call.
Network train_network(Network network, const Cast& cast, const NetworkPlan& plan,
                      const std::function<void(int step, const Network&, const TrainingScore&)>& report);

}  // namespace fitmirror
