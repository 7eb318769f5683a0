#include "daemon/kiosk/shop.h"

#include "config/files.h"
#include "config/input_error.h"
#include "hal/image_file.h"
#include "hal/log.h"

namespace fitmirror {

Shop Shop::load(const Settings& settings) {
  const ShopSettings& own = settings.shop;
  std::vector<std::string> problems;
  const std::filesystem::path folder = own.catalogue.empty() ? data_file("catalogue") : own.catalogue;
  Shop shop{settings, load_texts(own), load_catalogue(folder, problems), 0, nullptr};
  for (const std::string& problem : problems) log_line("skipping a garment: " + problem);
  if (shop.garments.empty()) log_line(fmt::format("{} has no garments to show", folder.string()));
  std::ranges::stable_sort(
      shop.garments, {}, [](const Garment& garment) { return std::ranges::find(kCategoryOrder, garment.category()); });
  const auto first = std::ranges::find(shop.garments, own.first_garment, &Garment::id);
  if (first != shop.garments.end()) shop.first_garment = static_cast<int>(first - shop.garments.begin());
  if (first == shop.garments.end() && !own.first_garment.empty()) {
    log_line(fmt::format("there is no garment {} in {} to show first", own.first_garment, folder.string()));
  }
  if (!own.logo.empty()) shop.logo = std::make_shared<const RgbaImage>(read_rgba_image(own.logo));
  return shop;
}

}  // namespace fitmirror
