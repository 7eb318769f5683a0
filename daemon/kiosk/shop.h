#pragma once

#include "config/settings.h"
#include "config/texts.h"
#include "render/scene.h"
#include "sim/garment/garment.h"

namespace fitmirror {

/// Everything that the shop has set up. It does not change once loaded.
struct Shop {
  Settings settings;
  Texts texts;
  std::vector<Garment> garments;  ///< Dresses, tops, bottoms, then coats.
  int first_garment = 0;
  std::shared_ptr<const RgbaImage> logo;

  /// A garment that does not load is logged and left out. Anything else that is wrong is an InputError.
  static Shop load(const Settings& settings);
};

/// The order in which shoppers meet the categories.
inline constexpr std::array kCategoryOrder{Category::kDresses, Category::kTops, Category::kBottoms, Category::kCoats};

}  // namespace fitmirror
