#include "sim/shopper/kinect_model.h"

#include "hal/capture/raw_depth.h"
#include "sim/geometry/camera.h"

namespace fitmirror {
namespace {
constexpr int kNoiseTile = 256;
constexpr float kStepsPerInverseMetre = 8 * kNominalInfraredFocalLength * kKinectBaseline;  // eighths of a pixel
constexpr float kNoiseSteps = 0.45F;
constexpr int kBandStretch = 4;  // The bands are the blotches, this many times as wide, and four times as tall again.
constexpr float kRaggedPixels = 0.75F;  // at 640x480
constexpr float kGrazingSlope = 5;      // Surfaces over 79 degrees from the view smear the pattern.
constexpr float kNearestReading = 0.5F;
constexpr float kFarthestReading = 9;

int pixel_step(const Intrinsics& camera) { return std::max(1, nearest_int(kNominalInfraredFocalLength / camera.fx)); }

/// Replaces each pixel by `combine` of it and its two neighbours, first across and then down.
template <class Combine>
void filter_both_ways(Image<float>& image, Image<float>& scratch, const Box& area, Combine combine) {
  const Box inner = area.grown(-1);
  for (const int step : {1, image.width}) {
    for (int y = inner.top; y < inner.bottom; ++y) {
      const float* __restrict from = image.row(y);
      float* __restrict to = scratch.row(y);
      for (int x = inner.left; x < inner.right; ++x) to[x] = combine(from[x], from[x - step], from[x + step]);
    }
    std::swap(image, scratch);
  }
}
}  // namespace

Box inside_rim(const Intrinsics& camera) {
  constexpr Box kInFullSize{20, 28, 613, 474};
  const auto scaled = [&](int pixels) { return pixels * camera.width / 640; };
  return {scaled(kInFullSize.left), scaled(kInFullSize.top), scaled(kInFullSize.right),
          camera.height - scaled(480 - kInFullSize.bottom)};
}

KinectModel::KinectModel(std::uint32_t seed, const SensorQuirks& quirks)
    : quirks_(quirks), random_(seed), tile_(kNoiseTile, kNoiseTile) {
  // The sensor matches windows of 9 pixels, so its errors come in blotches of about that size.
  for (float& value : tile_.pixels) value = random_.normal();
  for (int pass = 0; pass < 4; ++pass) {
    const Image<float> before = tile_;
    for (int y = 0; y < kNoiseTile; ++y) {
      for (int x = 0; x < kNoiseTile; ++x) {
        tile_(y, x) = 0;  // Transposing makes the passes alternate between rows and columns.
        for (int k = 0; k < 4; ++k) tile_(y, x) += before((x + k) % kNoiseTile, y);
      }
    }
  }
  float power = 0;
  for (const float value : tile_.pixels) power += square(value) / (kNoiseTile * kNoiseTile);
  for (float& value : tile_.pixels) value /= std::sqrt(power);
}

float KinectModel::Noise::operator()(int x, int y) const {
  return (*tile)((x * step + left) & (kNoiseTile - 1), (y * step + top) & (kNoiseTile - 1));
}

KinectModel::Noise KinectModel::fresh_noise(const Intrinsics& camera) {
  return {&tile_, random_.below(kNoiseTile), random_.below(kNoiseTile), pixel_step(camera)};
}

void KinectModel::drop_unreadable(const Intrinsics& camera, const Image<float>& inverse_depth, const MaskImage& dark,
                                  const Box& area) {
  const Noise chance = fresh_noise(camera);
  for (int y = area.top; y < area.bottom; ++y) {
    // The projector sits beside the camera. A point is in shadow if one to its right took its projector column.
    float first_lit_column = 1e9F;
    for (int x = area.right - 1; x >= area.left; --x) {
      const float here = inverse_depth(x, y);
      const float column = static_cast<float>(x) - here * camera.fx * kKinectBaseline;
      const bool shadowed = column > first_lit_column + 0.5F;
      first_lit_column = std::min(first_lit_column, column);
      const float change = std::max(std::abs(inverse_depth(std::min(x + 1, area.right - 1), y) - here),
                                    std::abs(inverse_depth(x, std::min(y + 1, area.bottom - 1)) - here));
      const float slope = change * camera.fx;  // times 1/z
      const bool grazing = slope > kGrazingSlope * here && slope < 4 * kGrazingSlope * here;
      const float threshold = dark(x, y) != 0 ? 0.35F : (grazing ? 0.3F : 3.6F);
      const bool in_range = here * kNearestReading < 1 && here * kFarthestReading > 1;
      readable_(x, y) = shadowed || !in_range || chance(x, y) > threshold ? 0 : here;
    }
  }
}

/// A morphological closing of the inverse depth, whose dilation reaches farther than its erosion by the spread.
void KinectModel::smear(const Box& area) {
  const auto filter = [&](int reach, auto pick) {
    for (int pass = 0; pass < reach; ++pass)
      filter_both_ways(smeared_, scratch_, area, [&](float a, float b, float c) { return pick(a, pick(b, c)); });
  };
  filter(quirks_.bridged_pixels + quirks_.spread_pixels, [](float a, float b) { return std::max(a, b); });
  filter(quirks_.bridged_pixels, [](float a, float b) { return std::min(a, b); });
}

/// Passes of a three-tap mean, across and down.
void KinectModel::blur(const Box& area, int reach) {
  for (int pass = 0; pass < reach; ++pass)
    filter_both_ways(smeared_, scratch_, area, [](float a, float b, float c) { return (a + b + c) / 3; });
}

void KinectModel::read_pattern(const Intrinsics& camera, const Box& area, DepthImage& depth) {
  const Noise across = fresh_noise(camera);
  const Noise down = fresh_noise(camera);
  const Noise error = fresh_noise(camera);
  const float ragged = kRaggedPixels / static_cast<float>(pixel_step(camera));
  for (int y = area.top; y < area.bottom; ++y) {
    for (int x = area.left; x < area.right; ++x) {
      const float seen = readable_(std::clamp(x + nearest_int(ragged * across(x, y)), area.left, area.right - 1),
                                   std::clamp(y + nearest_int(ragged * down(x, y)), area.top, area.bottom - 1));
      const float band = quirks_.banding * tile_(x * error.step / kBandStretch % kNoiseTile,
                                                 y * error.step / (4 * kBandStretch) % kNoiseTile);
      const int steps = nearest_int(seen * kStepsPerInverseMetre + kNoiseSteps * error(x, y) + band);
      depth(x, y) = seen > 0 ? static_cast<std::uint16_t>(1000 * kStepsPerInverseMetre / static_cast<float>(steps)) : 0;
    }
  }
}

/// Surfaces run smoothly into each other, but for a few pixels in the shadows, and ripple in broad waves.
void KinectModel::read_stereo(const Intrinsics& camera, const Box& area, DepthImage& depth) {
  constexpr float kRipple = 0.003F;  // Of 1/z, so 1.5 cm at 2.2 m.
  constexpr int kRippleStretch = 3;
  const int reach = quirks_.blurred_pixels / pixel_step(camera);
  blur(area, std::max(1, reach * reach));
  const Noise ripple = fresh_noise(camera), chance = fresh_noise(camera);
  for (int y = area.top; y < area.bottom; ++y) {
    for (int x = area.left; x < area.right; ++x) {
      const float seen = smeared_(x, y) + kRipple * ripple(x / kRippleStretch, y / kRippleStretch);
      const bool lost = (readable_(x, y) == 0 && chance(x, y) > 0.3F) || seen * kFarthestReading < 1;
      depth(x, y) = lost ? 0 : static_cast<std::uint16_t>(1000 / seen);
    }
  }
}

/// Each pixel has a noise of its own. One on an edge flies between both surfaces, or is dropped by the driver.
void KinectModel::read_flight_time(const Intrinsics& camera, const Image<float>& sharp, const MaskImage& dark,
                                   const Box& area, DepthImage& depth) {
  constexpr float kNoisePerMetre = 0.002F, kDarkNoise = 4, kEdge = 0.03F;
  blur(area, 1);
  const Noise error = fresh_noise(camera), chance = fresh_noise(camera);
  for (int y = area.top; y < area.bottom; ++y) {
    for (int x = area.left; x < area.right; ++x) {
      depth(x, y) = 0;
      if (sharp(x, y) * kFarthestReading < 1) continue;
      const float truth = 1 / sharp(x, y), mixed = 1 / smeared_(x, y);
      const bool on_edge = std::abs(mixed - truth) > kEdge;
      if (chance(x, y) > (dark(x, y) != 0 || on_edge ? 0.6F : 4)) continue;
      const float noise = kNoisePerMetre * truth * (dark(x, y) != 0 ? kDarkNoise : 1) * error(13 * x, 13 * y);
      depth(x, y) = static_cast<std::uint16_t>(1000 * ((on_edge && chance(x, y) > 0 ? mixed : truth) + noise));
    }
  }
}

void KinectModel::sense(const Intrinsics& camera, const Image<float>& inverse_depth, const MaskImage& dark,
                        const Box& area, DepthImage& depth) {
  if (readable_.width != camera.width || readable_.height != camera.height)
    readable_.reset(camera.width, camera.height);
  const bool smears =
      quirks_.bridged_pixels + quirks_.spread_pixels > 0 || quirks_.kind != SensorKind::kStructuredLight;
  if (smears) {
    smeared_ = scratch_ = inverse_depth;
    smear(area);
  }
  if (quirks_.kind == SensorKind::kTimeOfFlight) {
    read_flight_time(camera, inverse_depth, dark, area, depth);
  } else {
    drop_unreadable(camera, smears ? smeared_ : inverse_depth, dark, area);
    quirks_.kind == SensorKind::kStereo ? read_stereo(camera, area, depth) : read_pattern(camera, area, depth);
  }
  if (!quirks_.rim) return;
  const Box inside = inside_rim(camera);
  for (const Box& strip : {Box{0, 0, camera.width, inside.top}, Box{0, inside.bottom, camera.width, camera.height},
                           Box{0, 0, inside.left, camera.height}, Box{inside.right, 0, camera.width, camera.height}})
    depth.fill(strip, 0);
}

}  // namespace fitmirror
