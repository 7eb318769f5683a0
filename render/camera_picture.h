#pragma once

// The camera's picture as the renderer is given it, with what a garment needs in order to belong in it.

#include "hal/sensor.h"
#include "sim/geometry/lighting.h"

namespace fitmirror {

/// What the real world puts in front of a garment, at one pixel of the camera.
struct MattePixel {
  static constexpr float kDepthRange = 2;  ///< Metres, centred on `CameraPicture::matte_depth`.
  std::uint8_t arms = 0;
  std::uint8_t foreground = 0;  ///< Hands, the head, hair, a strap, and whatever is not the shopper.
  std::uint8_t depth = 0;
  std::uint8_t silhouette = 0;
};

/// The camera's own marks on its picture.
struct CameraLook {
  Vec3 black = Vec3::Zero();  ///< The darkest that it shows, in linear light.
  float blur = 0;             ///< The deviation of the Gaussian that softens its edges, in its pixels.
  float grain = 0;            ///< The deviation of its noise, where white is 1.
};

struct CameraPicture {
  std::uint64_t number = 0;  ///< Equal numbers mean equal pixels.
  ColourImage colour;
  ColourImage fine_colour;  ///< As in Frame. It is shown instead, unless it is empty.
  Box box;                  ///< The pixels round the shopper. It is empty if there is none.
  Image<MattePixel> matte;  ///< Of the box.
  float matte_depth = 0;
  Vec2 depth_offset = Vec2::Zero();  ///< Pixels from where depth shows a thing to where colour does.
  Lighting lighting;
  CameraLook look;

  [[nodiscard]] const ColourImage& shown() const { return fine_colour.empty() ? colour : fine_colour; }
  ColourImage& shown() { return fine_colour.empty() ? colour : fine_colour; }

  void reserve(const Intrinsics& format) {
    colour.pixels.reserve(static_cast<std::size_t>(format.width) * format.height);
    fine_colour.pixels.reserve(kMaxFinePixels);  // Pages that are never written take no memory.
    matte.pixels.reserve(colour.pixels.capacity());
  }
};

}  // namespace fitmirror
