#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "hal/image.h"
#include "sim/geometry/camera.h"
#include "sim/geometry/mesh.h"

namespace fitmirror {

/// What the real shopper puts in front of a garment, at one pixel of the camera.
struct MattePixel {
  static constexpr float kDepthRange = 2;  ///< Metres, centred on `Picture::matte_depth`.
  std::uint8_t arms = 0;
  std::uint8_t hands_and_head = 0;
  std::uint8_t depth = 0;
  std::uint8_t silhouette = 0;
};

struct Picture {
  std::uint64_t number = 0;  ///< Equal numbers mean equal pixels.
  ColourImage colour;
  Image<MattePixel> matte;
  float matte_depth = 0;

  void reserve(const Intrinsics& format) {
    colour.pixels.reserve(static_cast<std::size_t>(format.width) * format.height);
    matte.pixels.reserve(colour.pixels.capacity());
  }
};

/// The part of a surface that does not change as it moves.
struct Look {
  struct Corner {
    Vec2 uv = Vec2::Zero();
    float from_edge = 1, from_band = 1, on_front = 0, on_sleeve = 0, looseness = 0;
    std::array<std::uint8_t, 4> own_colour{};
  };
  std::vector<std::uint32_t> points;  ///< Of each corner.
  std::vector<Corner> corners;
  std::vector<Triangle> faces;
  float gloss = 0, sheen = 0, heather = 0, twill = 0;
  float topstitch = 0;      ///< How far the seams' thread stands out.
  float buttons_below = 0;  ///< The height on the front panel where a row of buttons starts, or 0 for none.
};

struct Dye {
  ColourImage tile;
  Vec2 repeats_per_unit = Vec2::Ones();
};

struct Surface {
  std::shared_ptr<const Look> look;  ///< Null if there is nothing to draw.
  std::shared_ptr<const Dye> dye;
  std::vector<Vec3> points, normals;  ///< In the room's frame.
  bool shows_fit = false;
};

/// Flat things over the picture. Their unit is a thousandth of the screen's shorter side, from the top left.
struct Widget {
  enum class Kind : std::uint8_t { kQuad, kArc, kText, kImage };
  using Colour = Eigen::Vector4f;

  Kind kind = Kind::kQuad;
  Colour colour = Colour::Ones();
  /// A quad's corners in order, which may coincide to make a line or a dot. Otherwise the centre, then for an arc
  /// its two radii and the shares of a turn that it runs between; for text and images the largest width and height.
  std::array<Vec2, 4> points{Vec2::Zero(), Vec2::Zero(), Vec2::Zero(), Vec2::Zero()};
  float rounding = 0;  ///< By which a quad or an arc is grown.
  std::array<char, 208> text{};
  std::shared_ptr<const RgbaImage> image;
  bool crisp = false;  ///< The image is scaled without smoothing.
};

constexpr float kWidgetUnits = 1000;

/// Everything in one picture. Once `reserve` has been called, filling it allocates nothing.
struct Scene {
  static constexpr std::size_t kMostSurfaces = 4;
  static constexpr std::size_t kMostWidgets = 256;

  double arrival = 0;     ///< Of the frame that it came from.
  bool in_studio = true;  ///< Otherwise the camera's picture is the background.
  bool mirrored = true;
  Picture picture;
  Intrinsics camera;
  Rigid camera_from_room;
  Vec2 view_centre = Vec2::Zero();  ///< The camera's pixel at the middle of the screen.
  float view_height = 480;          ///< The camera's pixels that the screen's height spans.

  std::array<Surface, kMostSurfaces> surfaces;  ///< From the skin out.
  float figure_opacity = 1;
  std::array<Vec3, 2> feet{Vec3::Zero(), Vec3::Zero()};
  std::vector<Widget> widgets;

  void reserve(const Intrinsics& format, std::size_t most_points) {
    picture.reserve(format);
    widgets.reserve(kMostWidgets);
    for (Surface& surface : surfaces) {
      surface.points.reserve(most_points);
      surface.normals.reserve(most_points);
    }
  }
};

}  // namespace fitmirror
