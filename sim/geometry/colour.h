#pragma once

#include "config/rgb.h"
#include "sim/geometry/math.h"

namespace fitmirror {

/// Channels from 0 to 1, with no change of gamma.
inline Vec3 to_vector(Rgb colour) { return Vec3(colour.r, colour.g, colour.b) / 255; }

inline Rgb to_rgb(const Vec3& colour) {
  const Vec3 scaled = colour.cwiseMax(0.0F).cwiseMin(1.0F) * 255.99F;
  return {static_cast<std::uint8_t>(scaled.x()), static_cast<std::uint8_t>(scaled.y()),
          static_cast<std::uint8_t>(scaled.z())};
}

}  // namespace fitmirror
