#pragma once

#include <memory>

#include "sim/cloth/cloth.h"
#include "sim/garment/pattern.h"
#include "sim/geometry/topology.h"

namespace fitmirror {

/// Holds a place to the body in the bind pose, whatever its shape.
struct Binding {
  std::uint32_t vertex = 0;
  Vec3 offset = Vec3::Zero();
};

/// One size of a garment, put on one body and left to settle. It does not change afterwards.
struct Draped {
  Garment garment;
  Cut cut;
  Pattern pattern;
  FitReport fit;
  Fabric fabric;
  ClothRest rest;
  Adjacency adjacency;
  std::vector<bool> border;
  std::vector<Hold> holds;
  std::vector<Binding> bindings;
  Skin skin;
  std::vector<float> looseness;  ///< The fit map: `FitReport::looseness` at each point.
  std::vector<float> on_sleeve;  ///< 1 on a sleeve, 0.5 where any arm in front would be in a sleeve, else 0.
  std::vector<Triangle> rider_triangles;
  std::vector<Triangle> skirt_triangles;  ///< Those below the hips that go round both legs.

  [[nodiscard]] std::size_t point_count() const { return rest.mesh.vertices.size() + pattern.riders.size(); }
};

/// The size keeps its own dimensions: the body grows or shrinks inside it from the form that it was cut on.
/// `measured` is the body without clothes, for judging the fit. It takes about a tenth of a second.
/// Throws InputError if an imported mesh cannot be read.
std::shared_ptr<const Draped> drape(const Garment& garment, int size, const Body& body, const Body& measured);

}  // namespace fitmirror
