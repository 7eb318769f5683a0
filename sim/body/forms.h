#pragma once

#include <array>

#include "sim/geometry/math.h"

namespace fitmirror {

/// A level outline of a form, in statures: its half breadth, and how far it reaches forwards and back from the hips.
struct Outline {
  float half_breadth;
  float front;
  float back;

  [[nodiscard]] float half_depth() const { return (front - back) / 2; }
  [[nodiscard]] float centre() const { return (front + back) / 2; }
  /// Of an ellipse with these axes, near enough.
  [[nodiscard]] float girth() const { return kPi * std::sqrt(2 * (square(half_breadth) + square(half_depth()))); }
};

/// The planes of the trunk, from the crotch up.
enum TrunkPlane : std::uint8_t {
  kCrotchPlane,
  kHipPlane,
  kBellyPlane,
  kWaistPlane,
  kRibPlane,
  kChestPlane,
  kArmpitPlane,
  kUpperChestPlane,
  kShoulderPlane,
  kCollarPlane,
  kTrunkPlanes
};

/// Blends the four forms. `fullness` is 0 for the slim ones and 1 for the full ones, and may lie a little outside.
Outline trunk_outline(int plane, float femininity, float fullness);

/// The fullness at which a plane has this girth, in statures.
float fullness_for_girth(int plane, float femininity, float girth);

}  // namespace fitmirror
