#include "daemon/kiosk/shop.h"

#include "config/files.h"
#include "config/input_error.h"
#include "hal/image_file.h"
#include "sim/body/body_file.h"

namespace fitmirror {

Shop Shop::load(const Settings& settings, const Shop* before) {
  const ShopSettings& own = settings.shop;
  std::vector<std::string> broken;
  const std::filesystem::path folder = own.catalogue.empty() ? data_file("catalogue") : own.catalogue;
  Shop shop{settings, load_texts(own), load_catalogue(folder, broken), 0, nullptr, nullptr, {}, {}};
  if (!own.mannequin.empty()) shop.model = load_body(own.mannequin);
  const std::vector<Garment> none;
  for (const Garment& old : before != nullptr && !broken.empty() ? before->garments : none) {
    std::error_code error;
    if (shop.find(old.id) >= 0 || !std::filesystem::is_directory(folder / old.id, error)) continue;
    shop.garments.push_back(old);
  }
  for (const std::string& problem : broken)
    shop.problems.push_back((before != nullptr ? "a garment is as it was before: " : "skipping a garment: ") + problem);
  if (shop.garments.empty() && before != nullptr && !before->garments.empty())
    throw InputError(folder, broken.empty() ? "has no garments to show" : "has no garments to show: " + broken.front());
  if (shop.garments.empty()) shop.problems.push_back(fmt::format("{} has no garments to show", folder.string()));
  if (shop.garments.size() > kMostGarments) shop.garments.resize(kMostGarments);

  std::ranges::sort(shop.garments, {}, [](const Garment& garment) {
    return std::pair(std::ranges::find(kCategoryOrder, garment.category()), std::string_view(garment.id));
  });
  shop.first_garment = std::max(0, shop.find(own.first_garment));
  if (shop.find(own.first_garment) < 0 && !own.first_garment.empty())
    shop.problems.push_back(
        fmt::format("there is no garment {} in {} to show first", own.first_garment, folder.string()));
  if (!own.logo.empty()) shop.logo = std::make_shared<const RgbaImage>(read_rgba_image(own.logo));
  return shop;
}

int Shop::find(std::string_view id) const {
  const auto found = std::ranges::find(garments, id, &Garment::id);
  return found == garments.end() ? -1 : static_cast<int>(found - garments.begin());
}

}  // namespace fitmirror
