#include "sim/scan/scan.h"

#include <map>

#include "config/input_error.h"
#include "sim/geometry/mesh_file.h"
#include "sim/geometry/topology.h"

namespace fitmirror {
namespace {
/// Stray specks, and things inside such as eyes and teeth.
void drop_small_pieces(MeshFile& file) {
  constexpr double kLeastShare = 0.01;
  const std::vector<std::uint32_t> pieces = pieces_of(file.mesh);
  std::vector<double> areas(pieces.size());
  double all = 0;
  for (const Triangle& triangle : file.mesh.triangles) {
    const double area = area_vector(file.mesh.vertices, triangle).norm();
    areas[pieces[triangle[0]]] += area;
    all += area;
  }
  // A surface of unjoined scraps has no specks to tell from the rest.
  const double least = kLeastShare * std::ranges::max(areas) * (std::ranges::max(areas) > all / 10 ? 1 : 0);
  for (Triangle& triangle : file.mesh.triangles) {
    if (areas[pieces[triangle[0]]] < least) triangle.fill(triangle[0]);  // Welding drops it.
  }
}

/// Winds each piece's triangles alike, and then the way that encloses a positive volume.
void face_outwards(Mesh& mesh) {
  std::multimap<std::pair<std::uint32_t, std::uint32_t>, std::size_t> by_edge;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    for (int i = 0; i < 3; ++i) by_edge.emplace(std::minmax(mesh.triangles[t][i], mesh.triangles[t][(i + 1) % 3]), t);
  }
  std::vector<bool> reached(mesh.triangles.size());
  for (std::size_t seed = 0; seed < reached.size(); ++seed) {
    if (reached[seed]) continue;
    reached[seed] = true;
    std::vector<std::size_t> piece{seed};
    float volume = 0;
    for (std::size_t next = 0; next < piece.size(); ++next) {
      const Triangle triangle = mesh.triangles[piece[next]];
      const Vec3& corner = mesh.vertices[triangle[0]];
      volume += area_vector(mesh.vertices, triangle).dot(Vec3(corner.x(), 0, corner.z()));
      for (int i = 0; i < 3; ++i) {
        const auto [from, to] = std::pair(triangle[i], triangle[(i + 1) % 3]);
        for (auto [entry, end] = by_edge.equal_range(std::minmax(from, to)); entry != end; ++entry) {
          if (reached[entry->second]) continue;
          Triangle& other = mesh.triangles[entry->second];
          if (other[(std::ranges::find(other, from) - other.begin() + 1) % 3] == to) std::swap(other[1], other[2]);
          reached[entry->second] = true;
          piece.push_back(entry->second);
        }
      }
    }
    for (const std::size_t t : piece) {
      if (volume < 0) std::swap(mesh.triangles[t][1], mesh.triangles[t][2]);
    }
  }
}
}  // namespace

Scan Scan::load(const std::filesystem::path& file) {
  constexpr std::size_t kCoarseTriangles = 20'000;
  constexpr float kSameVertex = 2e-5F;  // Of the mesh's extent, as its unit is not known yet.
  MeshFile source = MeshFile::load(file);
  Scan scan{{}, {}, source.mesh.triangles.size()};
  Eigen::AlignedBox3f bounds;
  for (const Vec3& vertex : source.mesh.vertices) bounds.extend(vertex);
  const float tolerance = std::max(1e-9F, kSameVertex * bounds.diagonal().norm());
  source.weld(tolerance);
  if (source.mesh.triangles.empty()) throw InputError(file, "is not a standing person: its faces have no area");
  drop_small_pieces(source);
  source.weld(tolerance);
  source.coarsen(kCoarseTriangles);
  scan.upright = find_upright(source.mesh, file);
  scan.mesh = std::move(source.mesh);
  for (Vec3& vertex : scan.mesh.vertices) vertex = scan.upright(vertex);
  face_outwards(scan.mesh);
  return scan;
}

}  // namespace fitmirror
