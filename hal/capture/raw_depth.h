#pragma once

#include <cstdint>

namespace fitmirror {

/// Of the infrared camera in pixels, as one unit reported it. Raw depth lies on that camera's grid.
constexpr float kNominalInfraredFocalLength = 575.8F;

/// Metres from the infrared projector to the infrared camera.
constexpr float kKinectBaseline = 0.075F;

/// Millimetres for an 11-bit disparity, by libfreenect's formula with a typical unit's constants; 0 is no reading.
constexpr std::uint16_t raw_depth_to_millimetres(std::uint16_t raw) {
  constexpr double kReferenceDistance = 120;  // cm, as are the next two
  constexpr double kReferencePixelSize = 0.1042;
  constexpr double kBaseline = 7.5;
  constexpr double kConstantShift = 200.375;
  constexpr double kFarthest = 10000;
  const double shift = (raw / 4.0 - kConstantShift) * kReferencePixelSize;
  if (shift >= kBaseline) return 0;
  const double millimetres = 10 * kReferenceDistance * kBaseline / (kBaseline - shift);
  return millimetres < kFarthest ? static_cast<std::uint16_t>(millimetres) : 0;
}

}  // namespace fitmirror
