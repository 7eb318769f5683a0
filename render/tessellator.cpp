#include "render/tessellator.h"

namespace fitmirror {
namespace {
/// How far a vertex between points goes towards their tangent planes (Boubekeur and Alexa 2008). A half gives a circle.
constexpr float kPhongShare = 0.55F;

Eigen::Map<Eigen::Array4f> wrinkles_of(Tessellator::Vertex& vertex) {
  return Eigen::Map<Eigen::Array4f>(vertex.wrinkles.data());
}
Eigen::Array4f wrinkles_of(const Tessellator::Vertex& vertex) { return Eigen::Array4f::Map(vertex.wrinkles.data()); }

/// Cloth that is shorter than it was cut has the rest in wrinkles, which run across that direction (Rohmer and others
/// 2010). A weave shears a little before it wrinkles on the bias.
Eigen::Array4f wrinkles_from(const Vec3& metric) {
  constexpr float kFullyWrinkled = 0.07F;  // Strain.
  const Eigen::Array4f slack(0.004F, 0.004F, 0.02F, 0.02F);
  const float mean = (metric.x() + metric.z()) / 2;
  const Eigen::Array4f squared(metric.x(), metric.z(), mean + metric.y(), mean - metric.y());
  const Eigen::Array4f share = (((1 - squared) / 2 - slack) / kFullyWrinkled).max(0.0F).min(1.0F);
  return share * (2 - share) * Eigen::Array4f(1, 1, 0.7F, 0.7F);
}
}  // namespace

/// One pass of smoothing takes out the zigzag of a fold that crosses the simulated mesh's threads.
void Tessellator::smooth_points(const Surface& surface) {
  constexpr float kSmoothing = 0.4F;
  const RenderMesh& mesh = *surface.mesh;
  const auto ring_of = [&](std::size_t p) {
    return std::span(mesh.rings).subspan(mesh.ring_starts[p], mesh.ring_starts[p + 1] - mesh.ring_starts[p]);
  };
  rough_.resize(mesh.ring_starts.size() - 1);
  points_.resize(rough_.size());
  for (std::size_t p = 0; p < rough_.size(); ++p) {
    const Vec3& normal = surface.normals[p];
    float rise = 0;
    float fold_rise = 0;
    float spread = 1e-9F;
    for (const std::uint32_t other : ring_of(p)) {
      const Vec3 edge = surface.points[other] - surface.points[p];
      rise += edge.dot(normal);
      fold_rise += mesh.fold_heights[other] - mesh.fold_heights[p];
      spread += edge.squaredNorm();
    }
    const float shift = p < mesh.cloth_points ? kSmoothing * rise / (static_cast<float>(ring_of(p).size()) + 1e-9F) : 0;
    rough_[p] = {surface.points[p] + normal * (shift + mesh.fold_heights[p]), normal, 2 * (rise + fold_rise) / spread};
  }
  for (std::size_t p = 0; p < rough_.size(); ++p) {
    Vec3 normal = Vec3::Zero();
    float curvature = rough_[p].curvature;
    for (const std::uint32_t other : ring_of(p)) {
      normal += rough_[other].normal;
      curvature += rough_[other].curvature;
    }
    const float share = 1 / static_cast<float>(ring_of(p).size() + 1);
    const float blur = p < mesh.cloth_points ? kSmoothing * share : 0;
    points_[p] = {rough_[p].position, (rough_[p].normal + normal * blur).normalized(), curvature * share};
  }
}

void Tessellator::place_corners(const Surface& surface) {
  constexpr float kDarkestCurvature = 32;
  const RenderMesh& mesh = *surface.mesh;
  grains_.assign(mesh.corners.size(), {});
  for (std::size_t f = 0; f < mesh.faces.size() && mesh.material.weave != Weave::kSmooth; ++f) {
    const Triangle& face = mesh.faces[f];
    const Eigen::Matrix2f& inverse = mesh.grain_from_edges[f];
    const Vec3& origin = surface.points[mesh.corners[face[0]].point];
    const Vec3 first = surface.points[mesh.corners[face[1]].point] - origin;
    const Vec3 second = surface.points[mesh.corners[face[2]].point] - origin;
    const Vec3 weft = first * inverse(0, 0) + second * inverse(1, 0);
    const Vec3 warp = first * inverse(0, 1) + second * inverse(1, 1);
    const Vec3 metric(weft.squaredNorm(), weft.dot(warp), warp.squaredNorm());
    for (const std::uint32_t corner : face) {
      Grain& grain = grains_[corner];
      grain = {grain.weft + weft, grain.warp + warp, grain.metric + metric, grain.faces + 1};
    }
  }
  for (std::size_t c = 0; c < mesh.corners.size(); ++c) {
    const RenderMesh::Corner& corner = mesh.corners[c];
    const Point& point = points_[corner.point];
    const Grain& grain = grains_[c];
    Vertex& vertex = vertices_[c];
    vertex.position = point.position;
    vertex.normal = corner.sharp ? grain.weft.cross(grain.warp).normalized() : point.normal;
    const Vec3 weft = grain.weft + grain.warp.cross(vertex.normal) + Vec3(1e-6F, 2e-7F, 0);
    vertex.weft = (weft - vertex.normal * weft.dot(vertex.normal)).normalized();
    wrinkles_of(vertex) = wrinkles_from(grain.metric / grain.faces) * mesh.material.wrinkling;
    // A pleat's valley lies behind the mean of its two faces' ridges.
    const float valley = corner.sharp ? 0.5F * std::abs(vertex.weft.dot(point.normal)) : 0;
    vertex.cavity = std::max(ramp(0, kDarkestCurvature, point.curvature), 0.5F * valley);
    vertex.looseness = surface.shows_fit && surface.fit_map ? (*surface.fit_map)[corner.point] : 0;
  }
}

void Tessellator::place_carried(const RenderMesh& mesh) {
  Vertex* vertex = vertices_.data() + mesh.corners.size();
  for (const RenderMesh::Carried& carried : mesh.carried) {
    Vertex sum{Vec3::Zero(), Vec3::Zero(), Vec3::Zero(), {}, 0, vertices_[carried.corners[0]].looseness};
    for (int i = 0; i < 3; ++i) {
      const Vertex& corner = vertices_[carried.corners[i]];
      const float weight = carried.weights[i];
      sum.position += corner.position * weight;
      sum.normal += corner.normal * weight;
      sum.weft += corner.weft * weight;
      wrinkles_of(sum) += wrinkles_of(corner) * weight;
      sum.cavity += corner.cavity * weight;
    }
    float bulge = 0;
    for (int i = 0; i < 3; ++i) {
      const Vertex& corner = vertices_[carried.corners[i]];
      bulge += carried.weights[i] * corner.normal.dot(corner.position - sum.position);
    }
    const Vec3 warp = sum.normal.cross(sum.weft);
    const auto in_room = [&](const Vec3& v) -> Vec3 { return sum.weft * v.x() + warp * v.y() + sum.normal * v.z(); };
    sum.position += in_room(carried.offset + Vec3(0, 0, kPhongShare * bulge));
    sum.normal = in_room(carried.normal);
    *vertex++ = sum;
  }
}

void Tessellator::place_midpoints(const RenderMesh& mesh) {
  Vertex* vertex = vertices_.data() + mesh.corners.size() + mesh.carried.size();
  for (const auto& [first, second] : mesh.midpoints) {
    const Vertex &a = vertices_[first], &b = vertices_[second];
    // The points' normals are the same on both sides of a seam, so no crack opens there.
    const Vec3 &at_a = points_[mesh.corners[first].point].normal, &at_b = points_[mesh.corners[second].point].normal;
    const Vec3 edge = b.position - a.position;
    vertex->position =
        (a.position + b.position) / 2 + (at_b * at_b.dot(edge) - at_a * at_a.dot(edge)) * (kPhongShare / 4);
    vertex->normal = (a.normal + b.normal).normalized();
    vertex->weft = (a.weft + b.weft) / 2;
    wrinkles_of(*vertex) = (wrinkles_of(a) + wrinkles_of(b)) / 2;
    vertex->cavity = (a.cavity + b.cavity) / 2;
    vertex->looseness = (a.looseness + b.looseness) / 2;
    ++vertex;
  }
}

std::span<const Tessellator::Vertex> Tessellator::tessellate(const Surface& surface, bool fine) {
  const RenderMesh& mesh = *surface.mesh;
  const std::size_t count = mesh.vertex_count(fine);
  vertices_.resize(std::max(vertices_.size(), count));
  smooth_points(surface);
  place_corners(surface);
  place_carried(mesh);
  if (fine) place_midpoints(mesh);
  return std::span(vertices_).first(count);
}

}  // namespace fitmirror
