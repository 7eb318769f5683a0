#pragma once

#include <vector>

#include "sim/body/mannequin.h"

namespace fitmirror {

/// What the network can take a pixel for. The names from `kChestPart` on are the left side's.
///
/// Depth hardly tells a front from a back, so the network names sides as they would be if the person faced the
/// sensor. The tracker, which knows their heading, swaps them when they face away.
enum Part : std::uint8_t {
  kHeadPart,
  kNeckPart,
  kSkirtPart,
  kCarriedPart,
  kChestPart,
  kBellyPart,
  kHipPart,
  kShoulderPart,
  kUpperArmPart,
  kElbowPart,
  kForearmPart,
  kHandPart,
  kThighPart,
  kKneePart,
  kShinPart,
  kFootPart
};
constexpr int kPartsPerSide = 12;
constexpr int kPartCount = kChestPart + 2 * kPartsPerSide;

/// The label of a surface that is neither the person nor something that they carry.
constexpr int kNotTheirs = kPartCount;

constexpr int of_side(Side side, Part part) {
  return part + (part >= kChestPart && side == kRight ? kPartsPerSide : 0);
}
constexpr Side side_of_part(int part) { return part > kFootPart ? kRight : kLeft; }
constexpr Part kind_of_part(int part) { return static_cast<Part>(part > kFootPart ? part - kPartsPerSide : part); }
constexpr int mirrored_part(int part) { return of_side(opposite(side_of_part(part)), kind_of_part(part)); }

/// The part of each of the mannequin's vertices.
const std::vector<std::uint8_t>& mannequin_parts();

}  // namespace fitmirror
