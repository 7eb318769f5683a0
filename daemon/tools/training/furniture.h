#pragma once

#include "sim/geometry/mesh.h"
#include "sim/geometry/random.h"

namespace fitmirror {

/// Something that stands in a shop or a room, round the origin: a cupboard, a table, a rail of clothes, a plant.
Mesh random_furniture(Random& random);

/// Something that might pass for a person, such as a coat on a stand or a pile with a ball on top.
Mesh random_decoy(Random& random);

/// A chair, a wheelchair or a sofa, with the middle of the seat's back edge above the origin.
Mesh random_seat(float height, float width, Random& random);

inline Mesh placed(Mesh mesh, float heading, const Vec3& place) {
  const Quat turn = rotation_y(heading);
  for (Vec3& vertex : mesh.vertices) vertex = place + turn * vertex;
  return mesh;
}

}  // namespace fitmirror
