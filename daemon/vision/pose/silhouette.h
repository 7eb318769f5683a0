#pragma once

#include "daemon/vision/shopper/cutout.h"

namespace fitmirror {

/// A distance transform of the shopper's outline, at a fixed scale. All of it is safe in real time.
class Silhouette {
 public:
  static constexpr int kWidth = 128;
  static constexpr int kHeight = 144;
  static constexpr float kCellSize = 0.018F;  ///< Metres, at the shopper's distance.

  /// `depth` is the shopper's distance.
  void sample(const Cutout& cutout, float depth);

  /// Where a pixel lies among the cells.
  [[nodiscard]] Vec2 place_of(const Vec2& pixel) const { return (pixel - origin_) / pixels_per_cell_; }

  /// From a pixel to the nearest cell on the shopper, in cells.
  [[nodiscard]] Vec2 way_in(const Vec2& pixel) const {
    const Vec2 place = place_of(pixel);
    const int nearest = nearest_[std::clamp(nearest_int(place.y()), used_.top, used_.bottom - 1) * kWidth +
                                 std::clamp(nearest_int(place.x()), used_.left, used_.right - 1)] &
                        kCellBits;
    return Vec2(nearest % kWidth, nearest / kWidth) - place;
  }

 private:
  static constexpr int kCellBits = 0xFFFF;

  /// For each cell its distance, and below that the number of the nearest cell, so that one minimum finds both.
  std::array<std::int32_t, std::size_t{kWidth} * kHeight> nearest_{};
  Box used_{0, 0, 1, 1};
  Vec2 origin_ = Vec2::Zero();  ///< The pixel of cell (0, 0).
  float pixels_per_cell_ = 1;
};

}  // namespace fitmirror
