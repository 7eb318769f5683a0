#pragma once

// The body or a garment as the renderer is given it: a few simulated points, and a finer mesh that they carry.

#include <memory>
#include <span>
#include <vector>

#include "hal/image.h"
#include "sim/geometry/mesh.h"
#include "sim/pattern/stitching.h"

namespace fitmirror {

/// The fine relief of a cloth, and how uneven its colour is.
enum class Weave : std::uint8_t { kSmooth, kPlain, kTwill, kJersey, kChunkyKnit, kSlub, kFelt, kGrain };
constexpr int kWeaveCount = 8;

/// How a surface reflects light. All run from 0 to 1.
struct Material {
  Weave weave = Weave::kSmooth;
  float roughness = 0.6F;
  float gloss = 0;      ///< The strength of the highlight.
  float lustre = 0;     ///< How far the highlight takes the cloth's colour, as satin's does.
  float sheen = 0;      ///< The strength of the glow that loose fibres give at grazing angles.
  float creasing = 0;   ///< How wrinkled it is when nothing presses it.
  float wrinkling = 0;  ///< How much more it wrinkles where it is compressed.
  float folding = 0;    ///< How far it falls into broad folds where it is slack.
  float fading = 0;     ///< How much paler it is where it rubs, as denim is.
  float topstitch = 0;  ///< How far the seams' thread stands out.
};
/// A shop dummy's matt paint.
inline constexpr Material kMannequinMaterial{.roughness = 0.55F, .gloss = 0.45F};

/// The part of a surface that does not change as it moves, so it is uploaded once.
struct RenderMesh {
  /// A vertex that lies on one of the surface's points. At a seam several share one.
  struct Corner {
    std::uint32_t point = 0;
    Vec2 cloth_uv = Vec2::Zero();  ///< Metres along the weft and the warp.
    bool sharp = false;            ///< It is on a crease, and takes its normal from its own faces.
  };
  /// A vertex of a trim. Its frame has the weft, the warp and the normal for axes.
  struct Carried {
    Triangle corners{};
    Vec3 weights = Vec3::UnitX();
    Vec3 offset = Vec3::Zero();
    Vec3 normal = Vec3::UnitZ();
  };
  struct Vertex {
    Vec2 uv = Vec2::Zero();  ///< On the albedo.
    Vec2 cloth_uv = Vec2::Zero();
    Vec2 trim_uv = Vec2::Zero();               ///< The share of the way across its stitching, and metres along it.
    Vec2 trim_across = Vec2::UnitX();          ///< That direction on the cloth.
    std::array<std::uint8_t, 4> own_colour{};  ///< With an alpha of 255 it replaces the albedo: a button, a trim.
    /// How deep its broad folds are, across the weft, the warp and the two biases.
    std::array<std::uint8_t, 4> folds{};
    std::uint8_t on_sleeve = 0;
    std::uint8_t wear = 0;  ///< How much it rubs.
    std::uint8_t coverage = 255;
    std::uint8_t metal = 0;
    Stitching stitching = Stitching::kNone;
  };

  std::vector<Corner> corners;
  std::vector<Carried> carried;
  std::vector<Vertex> vertices;      ///< For the corners, then for what is carried.
  std::vector<Triangle> faces;       ///< Of corners.
  std::vector<Triangle> trim_faces;  ///< Drawn in order, over the faces.
  Material material{};
  std::size_t cloth_points = 0;  ///< The first this many points are simulated cloth, and are smoothed.

  /// Works out the rest from the above. It allocates, so it belongs on the worker.
  void subdivide();

  /// The fine mesh has a vertex at each midpoint, numbered after the others, and four faces for each face. It is three
  /// times the size of the rest, so it is written out only for the graphics processor.
  void write_midpoint_vertices(std::span<Vertex> to) const;
  void write_fine_faces(std::span<Triangle> to) const;
  [[nodiscard]] std::size_t vertex_count(bool fine) const { return vertices.size() + (fine ? midpoints.size() : 0); }
  [[nodiscard]] std::size_t face_count(bool fine) const { return faces.size() * (fine ? 4 : 1); }

  std::vector<std::array<std::uint32_t, 2>> midpoints;  ///< Between corners.
  std::vector<Triangle> middles;                        ///< For each face, the vertices at its midpoints.
  std::vector<Eigen::Matrix2f> grain_from_edges;        ///< For each face, takes two edges to the weft and the warp.
  std::vector<float> fold_heights;                      ///< For each point, in metres.
  /// Each point's neighbours begin at its entry in `ring_starts`. One on an open edge or a crease has none.
  std::vector<std::uint32_t> ring_starts, rings;
};

/// A mesh with no trims, whose vertices are the points themselves.
RenderMesh plain_mesh(std::size_t points, std::vector<Triangle> faces, const Material& material);

/// A surface's base colour, as a tile that repeats over its texture coordinates.
struct Albedo {
  ColourImage tile;
  Vec2 repeats_per_unit = Vec2::Ones();
  Vec2 repeats_per_metre = Vec2::Zero();  ///< For a print, which follows the weft and the warp instead.
};

/// The body or one garment, where it is in this picture.
struct Surface {
  std::shared_ptr<const RenderMesh> mesh;  ///< Null if there is nothing to draw.
  std::shared_ptr<const Albedo> albedo;
  std::vector<Vec3> points, normals;  ///< In the room's frame.
  /// For each point, from -1 (will not close) through 0 (as designed) to 1 (baggy). It may be null.
  std::shared_ptr<const std::vector<float>> fit_map{};
  bool shows_fit = false;  ///< The fit map takes the albedo's place.
};

}  // namespace fitmirror
