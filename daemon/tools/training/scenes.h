#pragma once

// Random scenes for the pose network to learn from: a person, what they carry and sit on, company and furniture.

#include "daemon/tools/training/population.h"
#include "sim/motion/clip.h"
#include "sim/shopper/actor.h"

namespace fitmirror {

/// The people who appear in the scenes. Dressing someone takes longer than filming them, so they are made once.
struct Cast {
  Cast(const Population& population, std::vector<Clip> motion, int size, std::uint32_t seed);

  struct Member {
    Actor actor;
    std::vector<std::uint8_t> parts;  ///< Of each vertex.
  };
  std::vector<std::optional<Member>> members;
  std::vector<Clip> clips;
};

/// It stands round the origin, on the floor at y = 0, and is seen from +z.
struct TrainingScene {
  Mesh mesh;
  std::vector<std::uint8_t> labels;  ///< Of each vertex: a part of the person who is meant, or `kNotTheirs`.
  std::vector<std::uint8_t> dark;
  Vec3 anchor = Vec3::Zero();
  std::optional<JointPositions> joints;  ///< Nothing if the anchor is on nobody.
  float heading = 0;
  float top = 0;  ///< Of the person, or of the thing that the anchor is on.
};

TrainingScene random_scene(const Cast& cast, Random& random);

}  // namespace fitmirror
