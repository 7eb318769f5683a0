#include "daemon/tools/training/network_trainer.h"

#include <utility>

#include "daemon/tools/training/parallel.h"
#include "daemon/vision/network/kernels.h"

namespace fitmirror {
namespace {
RowMatrix product_of(const RowMatrix& left, const RowMatrix& right) {
  RowMatrix sums = RowMatrix::Zero(left.rows(), right.cols());
  multiply_add({left.data(), left.cols(), 1, right.data(), sums.data(), static_cast<int>(left.rows()),
                static_cast<int>(left.cols()), static_cast<int>(right.cols())});
  return sums;
}

/// Brings every singular value near to 1, by the Newton-Schulz iteration of the Muon optimiser (Jordan 2024).
RowMatrix orthogonalised(RowMatrix matrix) {
  constexpr int kIterations = 5;
  constexpr float kLinear = 3.4445F, kCubic = -4.775F, kQuintic = 2.0315F;
  matrix /= matrix.norm() + 1e-12F;
  for (int i = 0; i < kIterations; ++i) {
    const RowMatrix gram = product_of(matrix.transpose(), matrix);
    RowMatrix factor = kCubic * gram + kQuintic * product_of(gram, gram);
    factor.diagonal().array() += kLinear;
    matrix = product_of(matrix, factor);
  }
  return matrix;
}

/// Muon for the weights, and a step of fixed length for the biases.
void descend(Network::Layer& layer, Network::Layer& momentum, const Network::Layer& gradient, float rate) {
  constexpr float kMomentum = 0.92F, kDecay = 0.015F, kBiasRate = 0.15F;
  momentum.weights = kMomentum * momentum.weights + gradient.weights;
  momentum.biases = kMomentum * momentum.biases + gradient.biases;
  layer.weights =
      (1 - rate * kDecay) * layer.weights - rate * orthogonalised(gradient.weights + kMomentum * momentum.weights);
  layer.biases -= rate * kBiasRate * std::sqrt(static_cast<float>(layer.biases.size())) * momentum.biases.normalized();
}

struct TrainingWorker {
  TrainingCamera camera;
  Backpropagator backpropagator;
  Network gradient;
  TrainingScore score;
};
}  // namespace

void Backpropagator::pass_back(int layer, const RowMatrix& transposed, const SparseDepth& input, Network::Layer& sums) {
  const LayerPlan& plan = kLayerPlans[layer];
  const int sites = input.count(plan.level), width = fan_in(layer), channels = input_channels(layer);
  RowMatrix& gradient = gradients_[layer];
  if (layer + 1 < kLayerCount) {
    const float* __restrict values = activations_.of(layer);
    float* __restrict slopes = gradient.data();
    for (Eigen::Index i = 0; i < gradient.size(); ++i) slopes[i] = values[i] > 0 ? slopes[i] : 0;
  }
  if (plan.skip != LayerPlan::kNoSkip) gradients_[plan.skip] += gradient;
  for (int site = 0; site < sites; ++site) sums.biases += gradient.row(site);
  const int taps = tap_count(plan.stencil);
  for (int first = 0; first < sites; first += Activations::kBlock) {
    const int count = std::min(Activations::kBlock, sites - first);
    const float* block = &gradient(first, 0);
    multiply_add(
        {activations_.gather(layer, first, count), 1, width, block, sums.weights.data(), width, count, plan.channels});
    if (layer == 0) continue;
    RowMatrix& before = gradients_[layer - 1];
    const bool direct = plan.stencil == Stencil::kSame;
    if (!direct) gathered_gradient_.setZero(Eigen::Index{Activations::kBlock} * taps, channels);
    multiply_add({block, plan.channels, 1, transposed.data(), direct ? &before(first, 0) : gathered_gradient_.data(),
                  count, plan.channels, width});
    for (int tap = 0; !direct && tap < count * taps; ++tap) {
      const int site = input.taps(plan.level, plan.stencil)[first * taps + tap];
      if (site != SparseDepth::kNoSite) before.row(site) += gathered_gradient_.row(tap);
    }
  }
}

TrainingScore Backpropagator::add_gradient(const Network& network, const Network& transposed, const Example& example,
                                           Network& sums) {
  activations_.compute(network, example.input);
  for (int i = 0; i < kLayerCount; ++i)
    gradients_[i].setZero(example.input.count(kLayerPlans[i].level), kLayerPlans[i].channels);
  RowMatrix& last = gradients_.back();
  const TrainingScore score = differentiate_loss(example, activations_, std::span(last.data(), last.size()));
  for (int i = kLayerCount - 1; i >= 0; --i) pass_back(i, transposed.layers[i].weights, example.input, sums.layers[i]);
  return score;
}

Network random_network(std::uint32_t seed) {
  constexpr float kBesideSkip = 0.4F;  // A layer that adds to another starts small, so that the sums do not grow.
  Random random(seed);
  Network network;
  for (int i = 0; i < kLayerCount; ++i) {
    const bool adds = kLayerPlans[i].skip != LayerPlan::kNoSkip || i + 1 == kLayerCount;
    const float deviation = (adds ? kBesideSkip : 1) * std::sqrt(2 / static_cast<float>(fan_in(i)));
    for (float& weight : network.layers[i].weights.reshaped()) weight = random.normal(deviation);
  }
  return network;
}

Network with_transposed_weights(Network network) {
  for (Network::Layer& layer : network.layers) layer.weights = layer.weights.transpose().eval();
  return network;
}

Network train_network(Network network, const Cast& cast, const NetworkPlan& plan,
                      const std::function<void(int, const Network&, const TrainingScore&)>& report) {
  constexpr int kStepsPerReport = 250;
  constexpr float kWarmUpSteps = 40, kShareOfDecay = 0.75F;
  std::vector<TrainingWorker> workers(std::max(1U, std::thread::hardware_concurrency()));
  Network momentum;
  for (int step = 1; step <= plan.steps; ++step) {
    const Network transposed = with_transposed_weights(network);
    std::atomic<int> next = 0;
    for_each_in_parallel(static_cast<int>(workers.size()), [&](int i) {
      auto& [camera, backpropagator, gradient, score] = workers[i];
      for (int example = next++; example < plan.batch; example = next++) {
        const std::uint32_t seed = plan.seed * 100'000'007U + step * plan.batch + example;
        score += backpropagator.add_gradient(network, transposed, camera.film(cast, seed), gradient);
      }
    });
    const float left = static_cast<float>(plan.steps + 1 - step) / static_cast<float>(plan.steps);
    const float rate = plan.rate * std::min({1.0F, static_cast<float>(step) / kWarmUpSteps, left / kShareOfDecay});
    for_each_in_parallel(kLayerCount, [&](int i) {
      Network::Layer& sum = workers.front().gradient.layers[i];
      for (TrainingWorker& worker : std::span(workers).subspan(1)) {
        sum.weights += worker.gradient.layers[i].weights;
        sum.biases += worker.gradient.layers[i].biases;
      }
      descend(network.layers[i], momentum.layers[i], sum, rate);
      for (TrainingWorker& worker : workers) {
        worker.gradient.layers[i].weights.setZero();
        worker.gradient.layers[i].biases.setZero();
      }
    });
    if (step % kStepsPerReport != 0 && step != plan.steps) continue;
    TrainingScore score;
    for (TrainingWorker& worker : workers) score += std::exchange(worker.score, {});
    report(step, network, score);
  }
  return network;
}

}  // namespace fitmirror
