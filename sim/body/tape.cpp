#include "sim/body/tape.h"

#include "sim/geometry/topology.h"

namespace fitmirror {
namespace {
// Soft tissue of about 15 kPa over 2.5 cm pushes back with this many pascals for each metre that it is pressed.
constexpr float kFleshStiffness = 6e5F;
constexpr float kSkinSpring = 120;  // Newtons a metre, between neighbouring masses.
constexpr int kUntouched = -1;

/// How far a point inside a convex outline is from it.
float depth_inside(std::span<const Vec2> hull, const Vec2& point) {
  float least = 1e9F;
  for (std::size_t i = 0; i < hull.size(); ++i) {
    const Vec2 edge = (hull[(i + 1) % hull.size()] - hull[i]).normalized();
    least = std::min(least, edge.x() * (point.y() - hull[i].y()) - edge.y() * (point.x() - hull[i].x()));
  }
  return least;
}
}  // namespace

Tape::Tape(std::span<const Vec3> vertices, std::span<const Triangle> triangles, float height,
           const TapeSettings& settings)
    : settings_(settings), height_(height) {
  // The paper's queue: the masses under the tape first, then ring after ring of their neighbours.
  std::vector<int> depth(vertices.size(), kUntouched);
  const auto visit = [&](std::uint32_t v, int ring) {
    if (depth[v] != kUntouched) return;
    depth[v] = ring;
    sources_.push_back(v);
  };
  for (const Triangle& triangle : triangles) {
    const auto [low, high] =
        std::minmax({vertices[triangle[0]].y(), vertices[triangle[1]].y(), vertices[triangle[2]].y()});
    for (const std::uint32_t v : triangle) {
      if ((low <= height && high >= height) || std::abs(vertices[v].y() - height) < settings.width / 2) visit(v, 0);
    }
  }
  const Adjacency adjacency(vertices.size(), triangles);
  std::vector<std::uint32_t> local(vertices.size());
  for (std::uint32_t i = 0; i < sources_.size(); ++i) {
    const std::uint32_t v = sources_[i];
    local[v] = i;
    patch_.vertices.push_back(vertices[v]);
    depths_.push_back(depth[v]);
    if (depth[v] == settings.compensation_depth) continue;
    for (const std::uint32_t next : adjacency.of(v)) visit(next, depth[v] + 1);
  }
  for (const auto& [a, b, c] : triangles) {
    if (std::min({depth[a], depth[b], depth[c]}) == kUntouched) continue;
    patch_.triangles.push_back({local[a], local[b], local[c]});
  }
  areas_ = vertex_areas(patch_.vertices, patch_.triangles);
  normals_ = normals_of(patch_.vertices, patch_.triangles);
  for (const Edge& edge : edges_of(patch_.triangles)) {
    if (std::min(depths_[edge.a], depths_[edge.b]) < settings.propagation_depth) springs_.emplace_back(edge.a, edge.b);
  }
}

/// The tape stays convex and moves evenly inwards until the flesh's push round it, 2 pi times its tension, is met.
void Tape::press(float newtons, std::vector<Vec3>& vertices) const {
  constexpr int kBisections = 12;
  constexpr int kRelaxations = 12;
  Slicer slicer;
  slicer.cut_level(patch_.vertices, patch_.triangles, height_);
  const std::size_t count = std::ranges::lower_bound(depths_, settings_.propagation_depth) - depths_.begin();
  std::vector<float> slack(count, 1e9F);
  for (std::size_t v = 0; v < count && depths_[v] == 0; ++v) {
    slack[v] = std::max(0.0F, depth_inside(slicer.hull(), Vec2(vertices[v].x(), vertices[v].z())));
  }
  std::vector<float> sunk(vertices.size());
  std::vector<float> stiffness(vertices.size());
  for (const auto& [a, b] : springs_) {
    stiffness[a] += kSkinSpring;
    stiffness[b] += kSkinSpring;
  }
  const auto settle = [&](float advance) {
    std::vector<float> drawn(vertices.size());
    for (int pass = 0; pass < kRelaxations; ++pass) {
      std::ranges::fill(drawn, 0.0F);
      for (const auto& [a, b] : springs_) {
        drawn[a] += kSkinSpring * sunk[b];
        drawn[b] += kSkinSpring * sunk[a];
      }
      for (std::size_t v = 0; v < count; ++v)
        sunk[v] = std::max(advance - slack[v], drawn[v] / (stiffness[v] + kFleshStiffness * areas_[v]));
    }
    float push = 0;
    for (std::size_t v = 0; v < count; ++v) push += kFleshStiffness * areas_[v] * sunk[v];
    return push;
  };
  std::pair advance(0.0F, 0.03F);
  for (int step = 0; step < kBisections; ++step) {
    const float middle = (advance.first + advance.second) / 2;
    (settle(middle) < 2 * kPi * newtons ? advance.first : advance.second) = middle;
  }
  for (std::size_t v = 0; v < count; ++v)
    vertices[v] -= Vec3(normals_[v].x(), 0, normals_[v].z()).normalized() * sunk[v];
}

/// The paper's equation 1: a quarter sine up to the peak, and half a cosine down.
float Tape::swell_at(int depth) const {
  const auto share = [depth](int from, int to) {
    return ramp(static_cast<float>(from), static_cast<float>(to), static_cast<float>(depth));
  };
  if (depth <= settings_.swell_peak_depth)
    return std::sin(kPi / 2 * share(settings_.propagation_depth, settings_.swell_peak_depth));
  return (1 + std::cos(kPi * share(settings_.swell_peak_depth, settings_.compensation_depth))) / 2;
}

TapeReading Tape::pull(float newtons, std::vector<Vec3>* pressed) const {
  // The patch's rim stays put, so the change of its signed volume is the body's.
  const double volume = enclosed_volume(patch_.vertices, patch_.triangles);
  std::vector<Vec3> dented = patch_.vertices;
  if (newtons > 0) press(newtons, dented);
  TapeReading reading;
  reading.volume_lost = reading.volume_unrestored = volume - enclosed_volume(dented, patch_.triangles);

  // The paper halves its steps to find the amplitude. The volume is nearly linear in it, so Newton's method is quicker.
  double volume_per_metre = 1e-12;
  for (std::size_t v = 0; v < dented.size(); ++v) volume_per_metre += areas_[v] * swell_at(depths_[v]);
  std::vector<Vec3> swollen = dented;
  double amplitude = 0;
  for (int step = 0; step < 4; ++step) {
    amplitude += reading.volume_unrestored / volume_per_metre;
    for (std::size_t v = 0; v < dented.size(); ++v)
      swollen[v] = dented[v] + normals_[v] * static_cast<float>(amplitude * swell_at(depths_[v]));
    reading.volume_unrestored = volume - enclosed_volume(swollen, patch_.triangles);
  }
  const Section section = Slicer().cut_level(swollen, patch_.triangles, height_);
  reading.along_surface = section.surface_girth;
  reading.round_hull = section.girth;
  for (std::size_t v = 0; pressed != nullptr && v < swollen.size(); ++v)
    pressed->at(sources_[v]) += swollen[v] - patch_.vertices[v];
  return reading;
}

float tape_height(const Body& body, const GirthBand& band) {
  constexpr int kSteps = 8;
  Slicer slicer;
  float best = 0;
  float greatest = 0;
  for (int step = 0; step <= kSteps; ++step) {
    const float height =
        body.shape.metres[measure::kStature] * mix(band.low, band.high, static_cast<float>(step) / kSteps);
    const float girth = slicer.cut_level(body.vertices, Mannequin::shared().triangles_without_arms(), height).girth;
    if (girth > greatest) best = height;
    greatest = std::max(greatest, girth);
  }
  return best;
}

Tape tape_round(const Body& body, const Mesh& fine_mesh, const GirthBand& band) {
  return {fine_mesh.vertices, Mannequin::shared().fine_triangles_without_arms(fine_mesh), tape_height(body, band)};
}

}  // namespace fitmirror
