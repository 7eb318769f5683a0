#pragma once

// The solvers' SIMD kernels, each beside its plain twin: the closest-point search of ICP, and the normal equations.

#include <span>

#include "daemon/vision/pose/network_output.h"

namespace fitmirror {

/// A model vertex that faces the sensor.
struct IcpTarget {
  Vec3 position;
  int part;
};

/// Square metres added to the squared distance between a point and a vertex of each part.
using PartCosts = std::array<std::array<float, NetworkOutput::kMaxPoints>, kPartCount>;

/// For each sampled point, the index of the cheapest target. Both are safe in real time.
void match_points(const NetworkOutput& network_output, const PartCosts& costs, std::span<const IcpTarget> targets,
                  std::span<int, NetworkOutput::kMaxPoints> matches);
void match_points_plain(const NetworkOutput& network_output, const PartCosts& costs, std::span<const IcpTarget> targets,
                        std::span<int, NetworkOutput::kMaxPoints> matches);

/// Sets `product`, of `width` x `width`, to the transpose of `rows` times `rows`. The width is a multiple of 16.
void gram_matrix(std::span<const float> rows, std::size_t width, std::span<float> product);
void gram_matrix_plain(std::span<const float> rows, std::size_t width, std::span<float> product);

}  // namespace fitmirror
