#pragma once

#include "daemon/vision/pose/joint_angles.h"
#include "daemon/vision/pose/network_output.h"
#include "daemon/vision/pose/silhouette.h"

namespace fitmirror {

/// What has been extracted from one frame for the pose and shape solvers: the shopper's depth, its outline and the
/// network's output. It is valid until the next frame.
struct FrameFeatures {
  const DepthImage* raw = nullptr;
  Box visible;  ///< The pixels inside the depth's blank rim.
  Cutout cutout;
  Silhouette silhouette;
  NetworkOutput network_output;
  bool floor_known = false;

  [[nodiscard]] Vec3 eye() const { return cutout.room_from_camera.position; }

  /// The heading of someone at `place` who looks straight at the sensor.
  [[nodiscard]] static float heading_to_sensor(const Vec3& place) { return std::atan2(-place.x(), -place.z()); }
  /// How far the hips are turned from that. It is not wrapped.
  [[nodiscard]] static float turn_from_sensor(const JointAngles& angles) {
    return angles.heading() - heading_to_sensor(angles.root);
  }

  /// Whether something that is not the shopper stands before this depth at this pixel, or the frame ends there.
  [[nodiscard]] bool is_hidden(int x, int y, float depth) const {
    if (!visible.contains(x, y)) return true;
    const float seen = static_cast<float>((*raw)(x, y)) * kMetresPerMillimetre;
    return seen > 0 && seen < depth - 0.03F && cutout.at(x, y) == 0;
  }
};

}  // namespace fitmirror
