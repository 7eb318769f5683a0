#pragma once

#include <random>

#include "sim/geometry/math.h"

namespace fitmirror {

/// Seeded, and the same under every standard library, which the standard distributions are not.
class Random {
 public:
  explicit Random(std::uint32_t seed) : engine_(seed) {}

  std::uint32_t seed() { return static_cast<std::uint32_t>(engine_()); }
  float uniform(float from = 0, float to = 1) { return mix(from, to, static_cast<float>(seed() >> 8) * 0x1p-24F); }
  int below(int count) { return static_cast<int>((std::uint64_t{seed()} * static_cast<std::uint64_t>(count)) >> 32); }
  bool chance(float probability) { return uniform() < probability; }
  float normal(float deviation = 1) {
    const float radius = std::sqrt(-2 * std::log(1 - uniform()));
    return deviation * radius * std::cos(uniform(0, 2 * kPi));
  }
  Vec3 normal3(float deviation = 1) { return Vec3{normal(deviation), normal(deviation), normal(deviation)}; }

 private:
  std::mt19937 engine_;
};

}  // namespace fitmirror
