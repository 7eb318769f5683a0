#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "sim/geometry/math.h"

namespace fitmirror {

/// A Biovision hierarchy as its file gives it.
struct Bvh {
  struct Channel {
    bool turns = false;
    int axis = 0;
  };
  struct Node {
    std::string name;  ///< In lower case.
    int parent = -1;
    Vec3 offset = Vec3::Zero();
    std::vector<Channel> channels;
  };

  std::vector<Node> nodes;  ///< Parents first.
  std::size_t frame_count = 0;
  double period = 0;
  std::vector<float> values;

  /// Throws InputError.
  static Bvh load(const std::filesystem::path& file);

  /// Every node's frame in the file's own axes and unit.
  [[nodiscard]] std::vector<Rigid> frames_at(std::size_t frame) const;
  [[nodiscard]] std::vector<Vec3> rest_positions() const;
};

}  // namespace fitmirror
