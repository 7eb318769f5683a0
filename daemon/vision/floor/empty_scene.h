#pragma once

#include "daemon/vision/floor/room_planes.h"
#include "hal/calibration.h"

namespace fitmirror {

/// The stored room, ready to be told from whatever comes into it. All but the constructors is
/// safe in real time.
class EmptyScene {
 public:
  explicit EmptyScene(const Calibration& calibration);
  /// With nothing in it, and room for `assign_moved`.
  EmptyScene(const Intrinsics& format, int stride);

  /// Becomes `stored`, which has the same format, as a sensor that has moved would see it.
  void assign_moved(const EmptyScene& stored, const Rigid& now_from_stored);

  /// How well the room, once moved, lies on the frame. Only its differences mean anything.
  [[nodiscard]] float fit(const Frame& frame, const Rigid& now_from_stored) const;

  /// Whether it was stored from pictures of this size.
  [[nodiscard]] bool matches(const Intrinsics& format, int stride) const;

  /// Sets those of a grid row's depths to 0 that are the room's own.
  void remove_from(int row, float* depths) const;

  /// Whether the room is no longer where it was. People in the way do not count. `floor` is as it shows now.
  [[nodiscard]] bool has_moved(const Frame& frame, const std::optional<Plane>& floor) const;

  [[nodiscard]] const std::optional<Plane>& floor() const { return floor_; }
  [[nodiscard]] const Vec3& up() const { return up_; }

 private:
  struct Agreement {
    int same = 0, farther = 0;
  };
  [[nodiscard]] Agreement agreement(const Frame& frame, float turn) const;
  /// Calls `visit(depth, beyond)` for each moved landmark that has a reading, with how far beyond it that is.
  template <class Visit>
  void compare_landmarks(const Frame& frame, const Rigid& now_from_stored, Visit visit) const;
  void find_edges_and_landmarks();

  Intrinsics camera_;
  int stride_;
  Vec3 up_ = -Vec3::UnitY();
  std::optional<Plane> floor_;
  Image<float> depth_;    ///< Metres, and 0 on the floor, which is removed more finely as a plane.
  Image<float> nearest_;  ///< Of each cell's neighbours, as an edge flickers between the two.
  std::vector<Vec3> landmarks_;
};

/// The share of the pixels that have a reading. Sunlight and other infrared lower it. Safe in real time.
float share_with_depth(const DepthImage& depth);

}  // namespace fitmirror
