#pragma once

#include "sim/cloth/substep.h"

namespace fitmirror {

/// Keeps folds from passing through each other, by holding apart particles that are far apart on the cloth.
class SelfCollision {
 public:
  /// Only the listed particles take part.
  SelfCollision(const ClothRest& rest, std::vector<std::uint32_t> members);

  /// Both are safe in real time. Pairs are found once a step, and separated in some of its substeps.
  void find_pairs(std::span<const Particle> particles);
  void separate(std::span<Particle> particles) const;

  [[nodiscard]] float thickness() const { return thickness_; }

 private:
  const ClothRest& rest_;
  float thickness_ = 0;
  std::vector<std::uint32_t> members_;
  std::vector<std::uint32_t> bucket_starts_;
  std::vector<std::pair<Vec3, std::uint32_t>> sorted_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pairs_;
};

}  // namespace fitmirror
