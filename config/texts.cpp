#include "config/texts.h"

#include "config/files.h"
#include "config/input_error.h"
#include "config/toml_file.h"

namespace fitmirror {
namespace {
constexpr int kTextsVersion = 1;
constexpr std::size_t kLongestText = 100;

void read_texts(const std::filesystem::path& file, Texts& texts) {
  constexpr std::array<const char*, text::kCount> kKeys{"invite",
                                                        "step_back",
                                                        "step_closer",
                                                        "step_to_centre",
                                                        "hold_still",
                                                        "turn_hint",
                                                        "swipe_hint",
                                                        "back_soon",
                                                        "nothing_to_try",
                                                        "dresses",
                                                        "bottoms",
                                                        "tops",
                                                        "coats",
                                                        "mirror",
                                                        "avatar",
                                                        "my_size",
                                                        "close",
                                                        "suggested",
                                                        "scan",
                                                        "too_tight",
                                                        "snug",
                                                        "fits_well",
                                                        "loose",
                                                        "at_chest",
                                                        "at_waist",
                                                        "at_hip",
                                                        "at_sleeve",
                                                        "at_leg",
                                                        "sleeves_short",
                                                        "sleeves_long",
                                                        "legs_short",
                                                        "legs_long",
                                                        "chest",
                                                        "waist",
                                                        "hip",
                                                        "height",
                                                        "coat_hint",
                                                        "aside_hint",
                                                        "or",
                                                        "sold_out",
                                                        "size_sold_out",
                                                        "estimated",
                                                        "unknown_barcode",
                                                        "keep",
                                                        "looks",
                                                        "all",
                                                        "women",
                                                        "men",
                                                        "t_shirts",
                                                        "long_sleeved_tops",
                                                        "fitted_dresses",
                                                        "flared_dresses",
                                                        "skirts",
                                                        "trousers",
                                                        "long_coats",
                                                        "shirts",
                                                        "polos",
                                                        "hoodies",
                                                        "jumpers",
                                                        "tank_tops",
                                                        "jackets",
                                                        "blazers",
                                                        "shorts",
                                                        "jeans",
                                                        "pleated_skirts",
                                                        "jumpsuits"};
  TomlFile toml(file, kTextsVersion);
  for (int id = 0; id < text::kCount; ++id) {
    toml.read(kKeys[id], texts[id]);
    if (texts[id].size() > kLongestText) toml.refuse(kKeys[id], fmt::format("is longer than {} bytes", kLongestText));
  }
  toml.refuse_unknown_keys();
}
}  // namespace

Texts load_texts(const ShopSettings& shop) {
  Texts texts;
  read_texts(data_file(fmt::format("texts/{}.toml", shop.language)), texts);
  if (shop.texts.empty()) return texts;
  // A translation from release 0.2.0 has no word for "or", and a stroke suits any language.
  const Texts shipped = texts;
  texts[text::kOr].clear();
  read_texts(shop.texts, texts);
  if (texts[text::kOr].empty())
    texts[text::kOr] = texts[text::kSuggested] == shipped[text::kSuggested] ? shipped[text::kOr] : "/";
  return texts;
}

}  // namespace fitmirror
