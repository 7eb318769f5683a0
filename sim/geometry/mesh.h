#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "sim/geometry/math.h"

namespace fitmirror {

/// Counter-clockwise seen from outside.
using Triangle = std::array<std::uint32_t, 3>;
using Quad = std::array<std::uint32_t, 4>;

struct Mesh {
  std::vector<Vec3> vertices;
  std::vector<Triangle> triangles;

  void append(const Mesh& other);
};

/// Area-weighted unit normals. Safe in real time.
void compute_normals(std::span<const Vec3> vertices, std::span<const Triangle> triangles, std::span<Vec3> normals);
std::vector<Vec3> normals_of(std::span<const Vec3> vertices, std::span<const Triangle> triangles);

/// The normal, as long as the area is large.
inline Vec3 area_vector(std::span<const Vec3> vertices, const Triangle& triangle) {
  return (vertices[triangle[1]] - vertices[triangle[0]]).cross(vertices[triangle[2]] - vertices[triangle[0]]) / 2;
}

/// A third of each vertex's triangles.
std::vector<float> vertex_areas(std::span<const Vec3> vertices, std::span<const Triangle> triangles);

/// Of a closed surface.
double enclosed_volume(std::span<const Vec3> vertices, std::span<const Triangle> triangles);

/// The barycentric weights of the triangle's point that is nearest to `point`.
Vec3 nearest_in_triangle(const Vec3& point, const Vec3& a, const Vec3& b, const Vec3& c);

/// How many of the triangles the segment passes through.
int count_crossings(const Vec3& from, const Vec3& to, std::span<const Vec3> vertices,
                    std::span<const Triangle> triangles);

Mesh box_mesh(const Vec3& low, const Vec3& high);

/// Joins rings of `around` vertices, and closes both ends. The rings go up, and each from +z towards +x.
Mesh tube_mesh(std::vector<Vec3> rings, std::uint32_t around);

/// The text of a Wavefront OBJ file, with normals.
std::string to_obj(const Mesh& mesh, const std::string& comment);

}  // namespace fitmirror
