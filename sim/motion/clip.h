#pragma once

#include <filesystem>
#include <vector>

#include "sim/body/skeleton.h"

namespace fitmirror {

/// A motion that fits any skeleton: joint rotations, and the pelvis's path in leg lengths.
class Clip {
 public:
  /// Reads a BVH file of a human in any unit and with any axis up. The motion is moved to be centred on the origin
  /// and to start facing +z. Throws InputError.
  static Clip load_bvh(const std::filesystem::path& file);

  [[nodiscard]] double duration() const { return period_ * static_cast<double>(poses_.size() - 1); }

  /// Holds the first and last poses beyond the ends.
  [[nodiscard]] Pose pose_at(double time, const Skeleton& skeleton) const;

 private:
  double period_ = 0;
  std::vector<Pose> poses_;
};

}  // namespace fitmirror
