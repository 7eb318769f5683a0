#pragma once

#include <array>
#include <string>

#include "config/settings.h"

namespace fitmirror {

/// Everything that the screen says. Runs of these follow the order of the enumerations that they name.
namespace text {
enum Id : std::uint8_t {
  kInvite,
  kStepBack,
  kStepCloser,
  kStepToCentre,
  kHoldStill,
  kTurnHint,
  kSwipeHint,
  kBackSoon,
  kNothingToTry,
  kDresses,
  kBottoms,
  kTops,
  kCoats,
  kMirror,
  kAvatar,
  kMySize,
  kClose,
  kSuggested,
  kScan,
  kTooTightAt,
  kSnugAt,
  kFitsWell,
  kLooseAt,
  kAtChest,
  kAtWaist,
  kAtHip,
  kAtSleeve,
  kAtLeg,
  kSleevesShort,
  kSleevesLong,
  kLegsShort,
  kLegsLong,
  kChest,
  kWaist,
  kHip,
  kHeight,
  kCoatHint,
  kAsideHint,
  kOr,
  kSoldOut,
  kSizeSoldOut,
  kEstimated,
  kUnknownBarcode,
  kKeep,
  kLooks,
  kAll,
  kWomen,
  kMen,
  kFirstStyle
};
constexpr int kStyles = 18;
constexpr int kCount = kFirstStyle + kStyles;
}  // namespace text

using Texts = std::array<std::string, text::kCount>;

/// The shipped texts of the shop's language, with any that the shop's own file gives in their place.
/// Throws InputError.
Texts load_texts(const ShopSettings& shop);

}  // namespace fitmirror
