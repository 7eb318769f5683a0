#pragma once

#include "hal/sensor.h"
#include "sim/geometry/random.h"

namespace fitmirror {

/// Turns a perfect depth image into what a first-generation Kinect reports.
class KinectModel {
 public:
  explicit KinectModel(std::uint32_t seed);

  /// `inverse_depth` is 1/z, or 0 where nothing is. `dark` is non-zero on surfaces that return little infrared.
  /// Writes the pixels of `area` into `depth`, which has the camera's size already.
  void sense(const Intrinsics& camera, const Image<float>& inverse_depth, const MaskImage& dark, const Box& area,
             DepthImage& depth);

 private:
  void drop_unreadable(const Intrinsics& camera, const Image<float>& inverse_depth, const MaskImage& dark,
                       const Box& area);

  /// A tile of blotchy unit noise, seen from a random corner.
  struct Noise {
    const Image<float>* tile;
    int left, top, step;
    float operator()(int x, int y) const;
  };
  Noise fresh_noise(const Intrinsics& camera);

  Random random_;
  Image<float> tile_;
  Image<float> readable_;
};

}  // namespace fitmirror
