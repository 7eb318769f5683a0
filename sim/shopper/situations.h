#pragma once

// The ways in which real shoppers differ from the lone, centred, empty-handed one.

#include "sim/shopper/simulated_shopper.h"

namespace fitmirror {

enum class Situation : std::uint8_t {
  kAlone,
  kCompanion,       ///< Hand in hand.
  kGarmentBeside,   ///< On a hanger, in the left hand.
  kGarmentInFront,  ///< The same, but before the trunk for `kSecondsInFront` at a time.
  kWheelchair,
  kChild,  ///< Of 1.1 to 1.45 m.
  kNear,   ///< At 1.3 m, and seen from head to hips.
  kRim     ///< With the top of the head in the depth's blank rim.
};
inline constexpr std::array<std::string_view, 8> kSituationNames{
    "alone", "companion", "garment-beside", "garment-in-front", "wheelchair", "child", "near", "rim"};
inline constexpr std::array<std::string_view, 3> kSensorKindNames{"structured-light", "stereo", "time-of-flight"};

constexpr double kSecondsInFront = 3;

/// Puts the staging's shopper, who keeps their performance, into the situation. The details follow its seed.
void arrange(Situation situation, Staging& staging);

}  // namespace fitmirror
