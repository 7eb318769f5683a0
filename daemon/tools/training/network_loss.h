#pragma once

#include "daemon/tools/training/examples.h"
#include "daemon/vision/network/network.h"

namespace fitmirror {

/// Sums over examples, which show how training goes.
struct TrainingScore {
  double loss = 0, examples = 0;
  double parts_right = 0, own_sites = 0;
  double owners_wrong = 0, sites = 0;
  double arm_joints_near = 0, arm_joints = 0;  ///< Those whose strongest vote is within 5 cm.

  void operator+=(const TrainingScore& other);
};

/// Scores the network's answer, and writes the loss's gradient by each output of each site.
TrainingScore differentiate_loss(const Example& example, const Activations& answer, std::span<float> gradient);

}  // namespace fitmirror
