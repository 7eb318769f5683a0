#pragma once

// The network's input: the surfaces round one person, as a pyramid of sparse grids (Graham 2018).

#include <span>
#include <vector>

#include "hal/image.h"
#include "sim/geometry/camera.h"

namespace fitmirror {

/// A depth picture without the floor and the walls.
struct Foreground {
  Intrinsics camera;
  Rigid room_from_camera;
  Image<float> depth;  ///< Metres, and 0 for nothing.
  Box visible;         ///< Inside the sensor's blank rim.

  [[nodiscard]] Vec3 point(int x, int y) const { return room_from_camera * unproject(camera, x, y, depth(x, y)); }
};

/// Which sites a layer of the network reads for each of its own.
enum class Stencil : std::uint8_t {
  kSame,    ///< The site itself.
  kAround,  ///< Its 3 x 3 neighbourhood.
  kFiner,   ///< The four that it covers on the level below.
  kCoarser  ///< The nearest four on the level above, its own first.
};
constexpr int tap_count(Stencil stencil) { return std::array{1, 9, 4, 4}[static_cast<int>(stencil)]; }

/// Resamples the depth round an anchor, the head of the person who is meant, to a fixed scale in metres. Only places
/// with a surface within their reach become sites, so a lone shopper costs a tenth of a full picture.
class SparseDepth {
 public:
  static constexpr int kLevels = 5;
  static constexpr int kColumns = 80;         ///< And rows, of the finest level.
  static constexpr float kSiteSize = 0.036F;  ///< Metres, at the anchor's distance.
  static constexpr int kMaxSites = 1600;      ///< Two large people. It bounds the time that a frame takes.
  static constexpr int kFeatures = 80;
  static constexpr std::int16_t kNoSite = -1;

  struct Site {
    Vec3 point;   ///< In the room's frame.
    int x, y;     ///< The foreground's pixel.
    float depth;  ///< From the sensor.
  };

  SparseDepth();

  /// Safe in real time.
  void sample(const Foreground& foreground, const Vec3& anchor);

  /// Of the finest level.
  [[nodiscard]] std::span<const Site> sites() const { return sites_; }
  [[nodiscard]] std::span<const float> features() const { return features_; }
  /// The square metres that a site stands for.
  [[nodiscard]] float area_of(const Site& site) const { return square(kSiteSize * site.depth / anchor_depth_); }
  /// Where a pixel of the foreground lies on the finest level, whose sites are at whole numbers.
  [[nodiscard]] Vec2 place_of(const Vec2& pixel) const {
    return (pixel - origin_) / (2 * cell_pixels_) - Vec2(0.25F, 0.25F);
  }
  [[nodiscard]] int site_at(int column, int row) const { return levels_[0].at(column, row); }

  [[nodiscard]] int count(int level) const { return static_cast<int>(levels_[level].places.size()); }
  /// `tap_count` numbers for each site of the level. They may be `kNoSite`.
  [[nodiscard]] std::span<const std::int16_t> taps(int level, Stencil stencil) const {
    return levels_[level].taps[static_cast<int>(stencil)];
  }

 private:
  struct Place {
    int column, row;
  };
  struct Level {
    Image<std::int16_t> numbers;
    std::vector<Place> places;
    std::array<std::vector<std::int16_t>, 4> taps;

    [[nodiscard]] std::int16_t at(int column, int row) const {
      return numbers.box().contains(column, row) ? numbers(column, row) : kNoSite;
    }
  };

  void fill_cells(const Foreground& foreground, const Vec3& anchor);
  void choose_sites(const Foreground& foreground, const Vec3& anchor);
  void keep_nearest_sites(const Vec3& anchor);
  void describe_sites(const Foreground& foreground, const Vec3& anchor);
  void link_levels();

  float anchor_depth_ = 1;
  float cell_pixels_ = 1;
  Vec2 origin_ = Vec2::Zero();
  std::array<int, std::size_t{2} * kColumns> pixel_x_{}, pixel_y_{};
  Image<float> cells_;  ///< Two by two for each site, with a margin: metres in front of the anchor.
  std::vector<Site> sites_;
  std::vector<float> features_;
  std::array<Level, kLevels> levels_;
};

}  // namespace fitmirror
