#pragma once

#include <span>

#include "daemon/vision/pose/evidence.h"

namespace fitmirror {

/// A model vertex that faces the sensor.
struct Target {
  Vec3 position;
  int part;
};

/// Square metres added to the squared distance between a point and a vertex of each part.
using PartCosts = std::array<std::array<float, Evidence::kMostPoints>, kPartCount>;

/// For each point of the evidence, the index of the cheapest target. Both are safe in real time.
void match_points(const Evidence& evidence, const PartCosts& costs, std::span<const Target> targets,
                  std::span<int, Evidence::kMostPoints> matches);
void match_points_plain(const Evidence& evidence, const PartCosts& costs, std::span<const Target> targets,
                        std::span<int, Evidence::kMostPoints> matches);

/// Sets `product`, of `width` x `width`, to the transpose of `rows` times `rows`. The width is a multiple of 16.
void gram_matrix(std::span<const float> rows, std::size_t width, std::span<float> product);
void gram_matrix_plain(std::span<const float> rows, std::size_t width, std::span<float> product);

}  // namespace fitmirror
