#pragma once

#include "hal/sensor.h"
#include "sim/geometry/camera.h"

namespace fitmirror {

/// The shopper's depth alone.
struct Cutout {
  Intrinsics camera;
  Rigid room_from_camera;
  Image<float> depth;   ///< Metres. It has the frame's size, and is 0 off the shopper.
  Box box;              ///< Holds every pixel of the shopper.
  MaskImage carried{};  ///< Non-zero on what they carry. Its cells are `carried_stride` pixels wide.
  Box carried_box{};
  int carried_stride = 1;

  void reserve(const Intrinsics& format, int stride = 1) {
    depth.reset(format.width, format.height);
    carried.reset(format.width / stride, format.height / stride);
    carried_stride = stride;
  }

  void clear() {
    depth.fill(box, 0);
    carried.fill(carried_box, 0);
    box = carried_box = {};
  }
  [[nodiscard]] bool is_carried(int x, int y) const {
    return !carried_box.empty() && carried_box.contains(x / carried_stride, y / carried_stride) &&
           carried(x / carried_stride, y / carried_stride) != 0;
  }
  [[nodiscard]] float at(int x, int y) const { return box.contains(x, y) ? depth(x, y) : 0; }
  [[nodiscard]] Vec3 point(int x, int y) const { return room_from_camera * unproject(camera, x, y, depth(x, y)); }
};

/// The Kinect's depth step at a distance, which also sets its noise.
constexpr float depth_step(float depth) { return 0.0029F * depth * depth; }

}  // namespace fitmirror
