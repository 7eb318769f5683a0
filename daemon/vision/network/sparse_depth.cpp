#include "daemon/vision/network/sparse_depth.h"

namespace fitmirror {
namespace {
constexpr int kCellColumns = 2 * SparseDepth::kColumns;
constexpr int kAnchorCellRow = 48;  // Leaves room for raised hands above and the tallest body below.
constexpr int kCellMargin = 2;      // A site sees this many cells beyond its own.
constexpr int kPatchWidth = 2 + 2 * kCellMargin;
constexpr int kPatchCells = kPatchWidth * kPatchWidth;

// Metres from the anchor within which a surface may be the person's.
constexpr float kReachBehind = 0.8F, kReachInFront = 1.05F, kReachSideways = 1.2F;
constexpr float kEmptyCell = -100, kUnseenCell = -200;

/// How unlikely a point is to be the person's, in metres from where they would stand. A wall is behind, an arm before.
float remoteness(const Vec3& offset) {
  constexpr float kTallest = 1.6F;
  const float beyond_ends = offset.y() - std::clamp(offset.y(), -kTallest, 0.0F);
  return Vec3(offset.x(), beyond_ends, offset.z() * (offset.z() < 0 ? 2.5F : 0.5F)).norm();
}
}  // namespace

SparseDepth::SparseDepth() : cells_(kCellColumns + 2 * kCellMargin, kCellColumns + 2 * kCellMargin, kEmptyCell) {
  sites_.reserve(std::size_t{kColumns} * kColumns);
  features_.reserve(std::size_t{kMaxSites} * kFeatures);
  for (int i = 0; i < kLevels; ++i) {
    Level& level = levels_[i];
    level.numbers.reset(kColumns >> i, kColumns >> i, kNoSite);
    level.places.reserve(level.numbers.pixels.size());
    for (auto& taps : level.taps)
      taps.reserve(std::min<std::size_t>(kMaxSites, level.numbers.pixels.size()) * tap_count(Stencil::kAround));
  }
}

void SparseDepth::fill_cells(const Foreground& foreground, const Vec3& anchor) {
  constexpr float kNearestAnchor = 0.5F;
  const Intrinsics& camera = foreground.camera;
  const Vec3 seen = foreground.room_from_camera.inverse() * anchor;
  anchor_depth_ = std::max(seen.z(), kNearestAnchor);
  cell_pixels_ = kSiteSize / 2 * camera.fx / anchor_depth_;
  origin_ = project(camera, seen) - Vec2(kColumns, kAnchorCellRow) * cell_pixels_;
  for (int i = 0; i < kCellColumns; ++i) {
    pixel_x_[i] = nearest_int(origin_.x() + cell_pixels_ * static_cast<float>(i));
    pixel_y_[i] = nearest_int(origin_.y() + cell_pixels_ * static_cast<float>(i));
  }
  const Box& visible = foreground.visible;
  const auto first = std::ranges::lower_bound(pixel_x_, visible.left) - pixel_x_.begin();
  const auto end = std::ranges::lower_bound(pixel_x_, visible.right) - pixel_x_.begin();
  const Vec3 forwards = foreground.room_from_camera.rotation.row(2);
  const float each = forwards.x() / camera.fx, eye = foreground.room_from_camera.position.z() - anchor.z();
  for (int row = 0; row < kCellColumns; ++row) {
    float* cells = &cells_(kCellMargin, row + kCellMargin);
    std::fill_n(cells, kCellColumns, kUnseenCell);
    if (pixel_y_[row] < visible.top || pixel_y_[row] >= visible.bottom) continue;
    const float* depths = foreground.depth.row(pixel_y_[row]);
    const float start = forwards.dot(unproject(camera, 0, pixel_y_[row], 1));
    for (auto column = first; column < end; ++column) {
      const float depth = depths[pixel_x_[column]];
      const float ahead = eye + depth * (start + each * static_cast<float>(pixel_x_[column]));
      cells[column] = depth > 0 && ahead > -kReachBehind ? ahead : kEmptyCell;
    }
  }
}

void SparseDepth::choose_sites(const Foreground& foreground, const Vec3& anchor) {
  constexpr float kAnotherSurface = 0.06F;  // Always taking the nearest cell would favour the noise's peaks.
  sites_.clear();
  levels_[0].places.clear();
  for (int row = 0; row < kColumns; ++row) {
    for (int column = 0; column < kColumns; ++column) {
      float chosen = -kReachBehind - kAnotherSurface;
      int x = -1, y = -1;
      for (int corner = 0; corner < 4; ++corner) {
        const int u = 2 * column + corner % 2, v = 2 * row + corner / 2;
        const float ahead = cells_(u + kCellMargin, v + kCellMargin);
        if (ahead < chosen + kAnotherSurface || ahead > kReachInFront) continue;
        std::tie(chosen, x, y) = std::tuple(ahead, pixel_x_[u], pixel_y_[v]);
      }
      if (x < 0) continue;
      const Vec3 point = foreground.point(x, y);
      if (std::abs(point.x() - anchor.x()) > kReachSideways) continue;
      sites_.push_back({point, x, y, foreground.depth(x, y)});
      levels_[0].places.push_back({column, row});
    }
  }
}

void SparseDepth::keep_nearest_sites(const Vec3& anchor) {
  constexpr int kBands = 256;
  constexpr float kBandWidth = 0.01F;
  if (sites_.size() <= kMaxSites) return;
  const auto band_of = [&](const Site& site) {
    return std::min(kBands - 1, static_cast<int>(remoteness(site.point - anchor) / kBandWidth));
  };
  std::array<int, kBands> counts{};
  for (const Site& site : sites_) ++counts[band_of(site)];
  int bands = 0;
  for (int total = 0; total + counts[bands] <= kMaxSites;) total += counts[bands++];
  std::vector<Place>& places = levels_[0].places;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    if (band_of(sites_[i]) >= bands) continue;
    sites_[kept] = sites_[i];
    places[kept++] = places[i];
  }
  sites_.resize(kept);
  places.resize(kept);
}

/// For each cell round a site, its relief and whether it is a surface, empty or unseen. Then where the site is.
void SparseDepth::describe_sites(const Foreground& foreground, const Vec3& anchor) {
  constexpr float kHalfRelief = 0.08F;  // Metres of relief that give half the greatest value.
  features_.resize(sites_.size() * kFeatures);
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    float* __restrict features = &features_[i * kFeatures];
    const Vec3 offset = sites_[i].point - anchor;
    const auto [column, row] = levels_[0].places[i];
    std::array<float, kPatchCells> patch{};
    for (std::ptrdiff_t y = 0; y < kPatchWidth; ++y)
      std::copy_n(&cells_(2 * column, 2 * row + static_cast<int>(y)), kPatchWidth, &patch[y * kPatchWidth]);
    for (int cell = 0; cell < kPatchCells; ++cell) {
      const float relief = patch[cell] - offset.z();
      const float unseen = patch[cell] == kUnseenCell ? 1 : 0;
      features[cell] = (1 - unseen) * relief / (std::abs(relief) + kHalfRelief);
      features[kPatchCells + cell] = (patch[cell] == kEmptyCell ? 0.5F : 0) - 0.5F * unseen;
    }
    const Vec3 ray = (sites_[i].point - foreground.room_from_camera.position).normalized();
    const std::array place{4 * offset.x(),       3 * (offset.y() + 0.6F),
                           5 * offset.z(),       2 * (offset.norm() - 0.7F),
                           2 * ray.x(),          2 * ray.y(),
                           anchor_depth_ - 2.5F, 2 * ramp(0.3F, 0, offset.norm())};
    static_assert(2 * kPatchCells + place.size() == kFeatures);
    std::ranges::copy(place, features + std::ptrdiff_t{2} * kPatchCells);
  }
}

void SparseDepth::link_levels() {
  for (int i = 0; i < kLevels; ++i) {
    Level& level = levels_[i];
    std::ranges::fill(level.numbers.pixels, kNoSite);
    if (i == 0) {
      std::int16_t number = 0;
      for (const auto& [column, row] : level.places) level.numbers(column, row) = number++;
      continue;
    }
    level.places.clear();
    for (const auto& [column, row] : levels_[i - 1].places) {
      if (level.numbers(column / 2, row / 2) != kNoSite) continue;
      level.numbers(column / 2, row / 2) = static_cast<std::int16_t>(level.places.size());
      level.places.push_back({column / 2, row / 2});
    }
  }
  for (int i = 0; i < kLevels; ++i) {
    Level& level = levels_[i];
    for (auto& taps : level.taps) taps.clear();
    auto& [same, around, finer, coarser] = level.taps;
    for (const auto& [column, row] : level.places) {
      for (int tap = 0; i > 0 && tap < 9; ++tap) around.push_back(level.at(column + tap % 3 - 1, row + tap / 3 - 1));
      for (int tap = 0; tap < 4; ++tap) {
        const int across = tap % 2, down = tap / 2;
        if (i > 0) finer.push_back(levels_[i - 1].at(2 * column + across, 2 * row + down));
        if (i + 1 == kLevels) continue;
        coarser.push_back(
            levels_[i + 1].at(column / 2 + across * (column % 2 * 2 - 1), row / 2 + down * (row % 2 * 2 - 1)));
      }
    }
  }
}

void SparseDepth::sample(const Foreground& foreground, const Vec3& anchor) {
  fill_cells(foreground, anchor);
  choose_sites(foreground, anchor);
  keep_nearest_sites(anchor);
  describe_sites(foreground, anchor);
  link_levels();
}

}  // namespace fitmirror
