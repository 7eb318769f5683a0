#include "daemon/tools/training/network_trainer.h"
#include "tests/support.h"

namespace fitmirror {
namespace {
Cast small_cast() { return {Population({}, {}), {}, 4, 1}; }
}  // namespace

TEST(NetworkTrainer, EachLayersGradientIsTheSlopeOfTheLoss) {
  constexpr float kStep = 0.01F;
  const auto camera = std::make_unique<TrainingCamera>();
  const Example& example = camera->film(small_cast(), 3);
  ASSERT_TRUE(example.joints);
  Network network = random_network(1), gradient, unused;
  const Network transposed = with_transposed_weights(network);
  Backpropagator backpropagator;
  backpropagator.add_gradient(network, transposed, example, gradient);
  for (int layer = 0; layer < kLayerCount; ++layer) {
    const RowMatrix& slopes = gradient.layers[layer].weights;
    const auto loss_after = [&](float step) {
      network.layers[layer].weights += step * slopes.normalized();
      return backpropagator.add_gradient(network, transposed, example, unused).loss;
    };
    const double above = loss_after(kStep), below = loss_after(-2 * kStep);
    EXPECT_NEAR((above - below) / (2 * kStep), slopes.norm(), 0.05 * slopes.norm()) << layer;
    loss_after(kStep);
  }
}

TEST(NetworkTrainer, LowersTheLossOnScenesThatItHasNotSeen) {
  const Cast cast = small_cast();
  const auto loss_of = [&](const Network& network) {
    double loss = 0;
    train_network(network, cast, {.steps = 1, .batch = 20, .seed = 2},
                  [&](int, const Network&, const TrainingScore& score) { loss = score.loss; });
    return loss;
  };
  const Network first = random_network(1);
  EXPECT_LT(loss_of(train_network(first, cast, {.steps = 40, .batch = 4}, [](auto&&...) {})), 0.95 * loss_of(first));
}

}  // namespace fitmirror
