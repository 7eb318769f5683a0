#pragma once

// Things that simulated people carry or sit on. Each stands at the origin and faces +z.

#include "sim/geometry/mesh.h"
#include "sim/geometry/random.h"

namespace fitmirror {

Mesh rod_mesh(const Vec3& from, const Vec3& to, float radius);
Mesh ellipsoid_mesh(const Vec3& centre, const Vec3& radii);

/// A top, a dress or trousers with shoulders of this width, hanging in folds from the origin. It has two sides.
Mesh hanging_garment_mesh(float width, Random& random);

/// Both have the middle of the seat's back edge above the origin.
Mesh wheelchair_mesh(float seat_height, float seat_width);
Mesh chair_mesh(float seat_height, float seat_width, float back_height);

}  // namespace fitmirror
