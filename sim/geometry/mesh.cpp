#include "sim/geometry/mesh.h"

#include <fmt/format.h>

namespace fitmirror {

void Mesh::append(const Mesh& other) {
  const auto first = static_cast<std::uint32_t>(vertices.size());
  vertices.insert(vertices.end(), other.vertices.begin(), other.vertices.end());
  for (const auto& [a, b, c] : other.triangles) triangles.push_back({a + first, b + first, c + first});
}

void compute_normals(std::span<const Vec3> vertices, std::span<const Triangle> triangles, std::span<Vec3> normals) {
  std::ranges::fill(normals, Vec3::Zero());
  for (const auto& [a, b, c] : triangles) {
    const Vec3 normal = (vertices[b] - vertices[a]).cross(vertices[c] - vertices[a]);
    normals[a] += normal;
    normals[b] += normal;
    normals[c] += normal;
  }
  for (Vec3& normal : normals) normal *= 1 / std::sqrt(normal.squaredNorm() + 1e-30F);
}

std::vector<Vec3> normals_of(std::span<const Vec3> vertices, std::span<const Triangle> triangles) {
  std::vector<Vec3> normals(vertices.size());
  compute_normals(vertices, triangles, normals);
  return normals;
}

std::vector<float> vertex_areas(std::span<const Vec3> vertices, std::span<const Triangle> triangles) {
  std::vector<float> areas(vertices.size());
  for (const Triangle& triangle : triangles) {
    for (const std::uint32_t v : triangle) areas[v] += area_vector(vertices, triangle).norm() / 3;
  }
  return areas;
}

Mesh tube_mesh(std::vector<Vec3> rings, std::uint32_t around) {
  Mesh mesh{std::move(rings), {}};
  const auto top = static_cast<std::uint32_t>(mesh.vertices.size()) - around;
  for (std::uint32_t v = 0; v < top; ++v) {
    const std::uint32_t next = v - v % around + (v + 1) % around;
    mesh.triangles.push_back({v, next, next + around});
    mesh.triangles.push_back({v, next + around, v + around});
  }
  // The ends are strips from side to side, so that no vertex has the whole ring for neighbours.
  for (std::uint32_t low = 0, high = around - 1; high - low > 1;) {
    const bool from_low = (high - low) % 2 == 0;
    const Triangle end{low, from_low ? low + 1 : high - 1, high};
    from_low ? ++low : --high;
    mesh.triangles.push_back({end[0], end[2], end[1]});
    mesh.triangles.push_back({top + end[0], top + end[1], top + end[2]});
  }
  return mesh;
}

double enclosed_volume(std::span<const Vec3> vertices, std::span<const Triangle> triangles) {
  double volume = 0;
  for (const auto& [a, b, c] : triangles) {
    volume += vertices[a].cast<double>().dot(vertices[b].cast<double>().cross(vertices[c].cast<double>()));
  }
  return volume / 6;
}

Vec3 nearest_in_triangle(const Vec3& point, const Vec3& a, const Vec3& b, const Vec3& c) {
  const Vec3 normal = (b - a).cross(c - a);
  const Vec3 areas(normal.dot((c - b).cross(point - b)), normal.dot((a - c).cross(point - c)),
                   normal.dot((b - a).cross(point - a)));
  if (areas.minCoeff() > 0) return areas / areas.sum();

  const float ab = nearest_on_segment(point, a, b);
  const float bc = nearest_on_segment(point, b, c);
  const float ca = nearest_on_segment(point, c, a);
  const std::array on_edges{Vec3(1 - ab, ab, 0), Vec3(0, 1 - bc, bc), Vec3(ca, 0, 1 - ca)};
  return std::ranges::min(on_edges, {},
                          [&](const Vec3& w) { return (w.x() * a + w.y() * b + w.z() * c - point).squaredNorm(); });
}

int count_crossings(const Vec3& from, const Vec3& to, std::span<const Vec3> vertices,
                    std::span<const Triangle> triangles) {
  const Vec3 along = to - from;
  return static_cast<int>(std::ranges::count_if(triangles, [&](const Triangle& triangle) {
    const Vec3 a = vertices[triangle[0]] - from;
    const Vec3 b = vertices[triangle[1]] - from;
    const Vec3 c = vertices[triangle[2]] - from;
    const bool turn = along.dot(a.cross(b)) > 0;
    if (turn != (along.dot(b.cross(c)) > 0) || turn != (along.dot(c.cross(a)) > 0)) return false;
    const Vec3 normal = (b - a).cross(c - a);
    return (normal.dot(a) > 0) != (normal.dot(a - along) > 0);
  }));
}

Mesh box_mesh(const Vec3& low, const Vec3& high) {
  Mesh box;
  // Each face has its own corners, so that it shades flat.
  for (int axis = 0; axis < 3; ++axis) {
    for (const bool upper : {false, true}) {
      const int u = (axis + (upper ? 1 : 2)) % 3;
      const int v = (axis + (upper ? 2 : 1)) % 3;
      Mesh face{std::vector<Vec3>(4, low), {{0, 1, 2}, {0, 2, 3}}};
      for (Vec3& corner : face.vertices) corner[axis] = upper ? high[axis] : low[axis];
      face.vertices[1][u] = face.vertices[2][u] = high[u];
      face.vertices[2][v] = face.vertices[3][v] = high[v];
      box.append(face);
    }
  }
  return box;
}

std::string to_obj(const Mesh& mesh, const std::string& comment) {
  std::string text = fmt::format("# {}\n", comment);
  const auto out = std::back_inserter(text);
  for (const Vec3& v : mesh.vertices) fmt::format_to(out, "v {:.5f} {:.5f} {:.5f}\n", v.x(), v.y(), v.z());
  for (const Vec3& n : normals_of(mesh.vertices, mesh.triangles)) {
    fmt::format_to(out, "vn {:.4f} {:.4f} {:.4f}\n", n.x(), n.y(), n.z());
  }
  for (const auto& [a, b, c] : mesh.triangles)
    fmt::format_to(out, "f {0}//{0} {1}//{1} {2}//{2}\n", a + 1, b + 1, c + 1);
  return text;
}

}  // namespace fitmirror
