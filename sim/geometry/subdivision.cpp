#include "sim/geometry/subdivision.h"

#include <map>

namespace fitmirror {

Subdivision::Subdivision(std::size_t cage_vertices, std::span<const Quad> cage) {
  struct Edge {
    std::uint32_t index = 0;
    std::vector<std::size_t> faces;
  };
  std::map<std::pair<std::uint32_t, std::uint32_t>, Edge> edges;
  std::vector<std::vector<std::size_t>> faces_at(cage_vertices);
  auto count = static_cast<std::uint32_t>(cage_vertices);
  for (std::size_t face = 0; face < cage.size(); ++face) {
    const Quad& corners = cage[face];
    const std::uint32_t centre = count++;
    Quad middles{};
    for (int i = 0; i < 4; ++i) {
      Edge& edge = edges[std::minmax(corners[i], corners[(i + 1) % 4])];
      if (edge.faces.empty()) edge.index = count++;
      edge.faces.push_back(face);
      middles[i] = edge.index;
      faces_at[corners[i]].push_back(face);
    }
    for (int i = 0; i < 4; ++i) quads_.push_back({corners[i], middles[i], centre, middles[(i + 3) % 4]});
  }

  std::vector<std::map<std::uint32_t, float>> weights(count);
  const auto add_face = [&](std::uint32_t vertex, std::size_t face, float weight) {
    for (const std::uint32_t corner : cage[face]) weights[vertex][corner] += weight / 4;
  };
  for (std::size_t face = 0; face < cage.size(); ++face) add_face(quads_[4 * face][2], face, 1);

  std::vector<std::vector<std::uint32_t>> around(cage_vertices);
  std::vector<std::vector<std::uint32_t>> along_border(cage_vertices);
  for (const auto& [ends, edge] : edges) {
    const bool border = edge.faces.size() != 2;
    for (const auto& [end, other] : {ends, std::pair(ends.second, ends.first)}) {
      weights[edge.index][end] += border ? 0.5F : 0.25F;
      (border ? along_border : around)[end].push_back(other);
    }
    if (border) continue;
    for (const std::size_t face : edge.faces) add_face(edge.index, face, 0.25F);
  }
  for (std::uint32_t vertex = 0; vertex < cage_vertices; ++vertex) {
    const auto valence = static_cast<float>(around[vertex].size());
    if (along_border[vertex].size() == 2) {
      weights[vertex][vertex] = 0.75F;
      for (const std::uint32_t other : along_border[vertex]) weights[vertex][other] += 0.125F;
    } else if (!along_border[vertex].empty() || around[vertex].empty()) {
      weights[vertex][vertex] = 1;
    } else {
      weights[vertex][vertex] = (valence - 2) / valence;
      for (const std::uint32_t other : around[vertex]) weights[vertex][other] += 1 / square(valence);
      for (const std::size_t face : faces_at[vertex]) add_face(vertex, face, 1 / square(valence));
    }
  }
  for (const auto& row : weights) stencils_.emplace_back(row.begin(), row.end());
}

std::vector<Vec3> Subdivision::through(const std::vector<Vec3>& points) const {
  constexpr float kSwelling = 0.7F;  // Undoes most of the shrinking. More would begin to ripple.
  std::vector<Vec3> cage(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) cage[i] = mix(points[i], blend(stencils_[i], points), -kSwelling);
  return apply(cage);
}

std::vector<Triangle> triangulate(std::span<const Quad> quads) {
  std::vector<Triangle> triangles;
  for (const auto& [a, b, c, d] : quads) {
    triangles.push_back({a, b, d});
    triangles.push_back({b, c, d});
  }
  return triangles;
}

}  // namespace fitmirror
