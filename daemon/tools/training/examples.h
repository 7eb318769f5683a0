#pragma once

#include "daemon/tools/training/scenes.h"
#include "daemon/vision/network/sparse_depth.h"
#include "sim/shopper/kinect_model.h"

namespace fitmirror {

/// The network's input, with what it should answer. Sides are named as in parts.h.
struct Example {
  SparseDepth input;
  std::vector<std::uint8_t> labels;  ///< Of each site.
  std::optional<JointPositions> joints;
  float heading = 0;  ///< From the line of sight.
};

/// Films scenes with sensors of random kind, height and distance, and takes the room away as vision would.
class TrainingCamera {
 public:
  TrainingCamera();

  /// The result depends only on the cast and the seed, and is valid until the next call.
  const Example& film(const Cast& cast, std::uint32_t seed);

  [[nodiscard]] const Foreground& foreground() const { return foreground_; }

 private:
  /// The surfaces round a scene, and whether vision has found them.
  struct Room {
    Vec3 wall_normal;
    float wall_distance;
    bool wall_found, floor_found;
    float lowest_kept;
  };

  bool try_filming(const TrainingScene& scene, Random& random);
  Box draw(const TrainingScene& scene, const Rigid& camera_from_scene);
  void draw_room(const Room& room, const Rigid& scene_from_camera, const Box& area);
  void keep_foreground(const Room& room, const Rigid& scene_from_camera, const Box& area);
  [[nodiscard]] int label_at(const SparseDepth::Site& site) const;

  KinectModel sensor_{1};
  Image<float> inverse_depth_;
  MaskImage dark_, labels_;
  DepthImage raw_;
  Foreground foreground_;
  std::vector<Vec3> vertices_;
  Example example_;
};

}  // namespace fitmirror
