#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "sim/body/skeleton.h"

namespace fitmirror {

/// A motion that fits any skeleton: joint rotations, and the pelvis's path in leg lengths.
class Clip {
 public:
  /// Reads a BVH file of a human in any unit and with any axis up. The motion is moved to be centred on the origin
  /// and to start facing +z. Throws InputError.
  static Clip load_bvh(const std::filesystem::path& file);

  /// The same for poses of this skeleton, in metres with y up, at times that increase.
  static Clip from_poses(std::span<const double> times, std::span<const Pose> poses, const Skeleton& skeleton);

  /// A part, which stays where it was in the room.
  [[nodiscard]] Clip between(double from, double to) const;

  /// Of its own poses.
  [[nodiscard]] std::vector<double> times() const;
  [[nodiscard]] double duration() const { return period_ * static_cast<double>(poses_.size() - 1); }

  /// Holds the first and last poses beyond the ends.
  [[nodiscard]] Pose pose_at(double time, const Skeleton& skeleton) const;

 private:
  /// `ankles` are the lower one's heights along `up` at each pose. With `floor_at_zero`, a standing ankle that is
  /// nearly at 0 is taken to be exactly there.
  void place_in_room(const Vec3& up, std::vector<float> ankles, float leg_length, bool floor_at_zero);

  double period_ = 0;
  std::vector<Pose> poses_;
};

}  // namespace fitmirror
