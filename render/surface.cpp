#include "render/surface.h"

#include <numeric>
#include <utility>

#include "render/cloth_textures.h"
#include "sim/geometry/topology.h"

namespace fitmirror {
namespace {
void add_midpoints(RenderMesh& mesh) {
  const auto across = triangles_across(mesh.faces);
  std::vector<Triangle>& middles = mesh.middles;
  middles.resize(mesh.faces.size());
  for (std::uint32_t f = 0; f < mesh.faces.size(); ++f) {
    const Triangle& face = mesh.faces[f];
    for (int i = 0; i < 3; ++i) {
      const std::uint32_t a = face[i], b = face[(i + 1) % 3];
      if (const std::uint32_t other = across[f][i]; other < f) {
        middles[f][i] = middles[other][std::ranges::find(mesh.faces[other], b) - mesh.faces[other].begin()];
        continue;
      }
      middles[f][i] = static_cast<std::uint32_t>(mesh.vertex_count(true));
      mesh.midpoints.push_back({a, b});
    }
  }
}

void add_rings(RenderMesh& mesh) {
  std::size_t count = 0;
  for (const RenderMesh::Corner& corner : mesh.corners) count = std::max<std::size_t>(count, corner.point + 1);
  std::vector<Triangle> triangles;
  for (const auto& [a, b, c] : mesh.faces)
    triangles.push_back({mesh.corners[a].point, mesh.corners[b].point, mesh.corners[c].point});
  const std::vector<Edge> edges = edges_of(triangles);
  std::vector<bool> fixed(count);
  for (const RenderMesh::Corner& corner : mesh.corners) fixed[corner.point] = fixed[corner.point] || corner.sharp;
  for (const Edge& edge : edges) {
    if (edge.on_border()) fixed[edge.a] = fixed[edge.b] = true;
  }
  mesh.ring_starts.assign(count + 1, 0);
  for (const Edge& edge : edges) {
    for (const std::uint32_t end : {edge.a, edge.b}) mesh.ring_starts[end] += fixed[end] ? 0 : 1;
  }
  std::partial_sum(mesh.ring_starts.begin(), mesh.ring_starts.end(), mesh.ring_starts.begin());
  mesh.rings.resize(mesh.ring_starts.back());
  for (const Edge& edge : edges) {
    if (!fixed[edge.a]) mesh.rings[--mesh.ring_starts[edge.a]] = edge.b;
    if (!fixed[edge.b]) mesh.rings[--mesh.ring_starts[edge.b]] = edge.a;
  }
}

/// The shader tilts the normals by the same folds. Their heights give them an outline and a shadow.
void add_fold_heights(RenderMesh& mesh) {
  constexpr float kHighestFold = 0.01F;  // Or it would show through the layer over it.
  mesh.fold_heights.assign(mesh.ring_starts.size() - 1, 0);
  for (std::size_t c = 0; c < mesh.corners.size(); ++c) {
    const auto& folds = mesh.vertices[c].folds;
    if (std::ranges::max(folds) == 0) continue;
    const float height =
        fold_heights_at(mesh.corners[c].cloth_uv).dot(Eigen::Vector4f(folds[0], folds[1], folds[2], folds[3])) / 255;
    mesh.fold_heights[mesh.corners[c].point] = kHighestFold * height / (kHighestFold + height);
  }
}
}  // namespace

void RenderMesh::subdivide() {
  for (std::size_t c = 0; c < corners.size(); ++c) vertices[c].cloth_uv = corners[c].cloth_uv;
  grain_from_edges.reserve(faces.size());
  for (const auto& [a, b, c] : faces) {
    Eigen::Matrix2f edges;
    edges << corners[b].cloth_uv - corners[a].cloth_uv, corners[c].cloth_uv - corners[a].cloth_uv;
    grain_from_edges.emplace_back(std::abs(edges.determinant()) > 1e-9F ? Eigen::Matrix2f(edges.inverse())
                                                                        : Eigen::Matrix2f::Zero());
  }
  add_midpoints(*this);
  add_rings(*this);
  add_fold_heights(*this);
  // Several meshes are kept ready, and vectors that have grown hold up to twice what they use.
  vertices.shrink_to_fit();
  carried.shrink_to_fit();
  corners.shrink_to_fit();
  faces.shrink_to_fit();
  midpoints.shrink_to_fit();
  trim_faces.shrink_to_fit();
}

void RenderMesh::write_midpoint_vertices(std::span<Vertex> to) const {
  std::ranges::transform(midpoints, to.begin(), [this](const auto& ends) {
    Vertex middle = vertices[ends[0]];
    const Vertex& end = vertices[ends[1]];
    middle.uv = (middle.uv + end.uv) / 2;
    middle.cloth_uv = (middle.cloth_uv + end.cloth_uv) / 2;
    middle.on_sleeve = std::midpoint(middle.on_sleeve, end.on_sleeve);
    middle.wear = std::midpoint(middle.wear, end.wear);
    for (int k = 0; k < 4; ++k) {
      middle.own_colour[k] = std::midpoint(middle.own_colour[k], end.own_colour[k]);
      middle.folds[k] = std::midpoint(middle.folds[k], end.folds[k]);
    }
    return middle;
  });
}

void RenderMesh::write_fine_faces(std::span<Triangle> to) const {
  auto next = to.begin();
  for (std::size_t f = 0; f < faces.size(); ++f) {
    const auto [a, b, c] = faces[f];
    const auto [ab, bc, ca] = middles[f];
    next = std::ranges::copy(std::array<Triangle, 4>{{{a, ab, ca}, {ab, b, bc}, {ca, bc, c}, middles[f]}}, next).out;
  }
}

RenderMesh plain_mesh(std::size_t points, std::vector<Triangle> faces, const Material& material) {
  RenderMesh mesh;
  for (std::uint32_t point = 0; point < points; ++point) mesh.corners.push_back({point});
  mesh.vertices.resize(points);
  mesh.faces = std::move(faces);
  mesh.material = material;
  return mesh;
}

}  // namespace fitmirror
