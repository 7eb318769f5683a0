#pragma once

#include "daemon/vision/pose/evidence.h"

namespace fitmirror {

/// Everything that one frame offers to the fits of pose and shape.
struct Sight {
  const DepthImage* raw = nullptr;
  Cutout cutout;
  Patch patch;
  Evidence evidence;
  bool floor_known = false;

  /// For each cell of the patch, the nearest cell on the shopper.
  std::array<Cell, Patch::kCells> nearest_cell{};

  /// Fills `nearest_cell` from the patch.
  void map_outline();

  [[nodiscard]] Vec3 eye() const { return cutout.room_from_camera.position; }

  /// The heading of someone at `place` who looks straight at the sensor.
  [[nodiscard]] static float heading_to_sensor(const Vec3& place) { return std::atan2(-place.x(), -place.z()); }

  /// Whether something that is not the shopper stands before this depth at this pixel, or the frame ends there.
  [[nodiscard]] bool is_hidden(int x, int y, float depth) const {
    if (!raw->box().contains(x, y)) return true;
    const float seen = static_cast<float>((*raw)(x, y)) * kMetresPerMillimetre;
    return seen > 0 && seen < depth - 0.03F && cutout.at(x, y) == 0;
  }
};

}  // namespace fitmirror
