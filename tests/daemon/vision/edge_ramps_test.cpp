#include "daemon/vision/shopper/edge_ramps.h"

#include <gtest/gtest.h>

#include "daemon/vision/hands/cursor.h"
#include "sim/shopper/kinect_model.h"

namespace fitmirror {
namespace {
/// An upright bar before a wall, cut out where it reads within 8 cm of its nearest, as the segmenter would.
struct FilmedBar {
  static constexpr Intrinsics kCamera{96, 64, 575, 575, 48, 32};
  static constexpr int kLeft = 40, kRow = 32;
  static constexpr float kBarDepth = 2.5F, kWallDepth = 4;

  FilmedBar(SensorKind sensor, int width, std::uint32_t seed) {
    const Box bar{kLeft, 0, kLeft + width, kCamera.height};
    Image<float> disparity(kCamera.width, kCamera.height, 1 / kWallDepth);
    disparity.fill(bar, 1 / kBarDepth);
    KinectModel(seed, {.kind = sensor}).sense(kCamera, disparity, MaskImage(raw.width, raw.height), raw.box(), raw);
    cutout.reserve(kCamera);
    for (int y = 0; y < raw.height; ++y) {
      const int middle = raw(kLeft + width / 2, y);
      for (int x = 0; x < raw.width; ++x) {
        if (raw(x, y) == 0 || raw(x, y) > middle + 80) continue;
        cutout.depth(x, y) = static_cast<float>(raw(x, y)) * kMetresPerMillimetre;
        cutout.box.include(x, y);
      }
    }
  }

  /// The mean width in pixels, and the mean depth, of the middle rows.
  [[nodiscard]] Vec2 width_and_depth() const {
    constexpr int kRows = 24;
    float pixels = 0, depths = 0;
    for (int y = kRow - kRows / 2; y < kRow + kRows / 2; ++y) {
      for (int x = 0; x < raw.width; ++x) {
        pixels += cutout.at(x, y) > 0 ? 1 : 0;
        depths += cutout.at(x, y);
      }
    }
    return {pixels / kRows, depths / pixels};
  }

  DepthImage raw{kCamera.width, kCamera.height};
  Cutout cutout;
};

TEST(EdgeRamps, GiveALimbBackItsWidthAndDepthOnAStereoSensor) {
  EdgeRamps ramps(FilmedBar::kCamera);
  constexpr int kBars = 24;  // The sensor's ripple moves each by about 2 cm.
  float mean_depth = 0;
  for (int seed = 0; seed < kBars; ++seed) {
    const int width = 12 + seed / 2;
    FilmedBar bar(SensorKind::kStereo, width, seed);
    ASSERT_LT(bar.width_and_depth().x(), width - 3);
    ramps.sharpen(bar.raw, bar.cutout);
    EXPECT_NEAR(bar.width_and_depth().x(), width, 1.5);
    mean_depth += bar.width_and_depth().y() / kBars;
  }
  EXPECT_NEAR(mean_depth, FilmedBar::kBarDepth, 0.015);
}

TEST(EdgeRamps, LeaveTheKinectsSharpEdgesAlone) {
  FilmedBar bar(SensorKind::kStructuredLight, 16, 1);
  const Image<float> before = bar.cutout.depth;
  EdgeRamps(FilmedBar::kCamera).sharpen(bar.raw, bar.cutout);
  EXPECT_EQ(bar.cutout.depth.pixels, before.pixels);
}

TEST(JitterGauge, RisesWithNoiseAndNotWithMovement) {
  const auto gauged = [](float noise, float reach) {
    Random random(1);
    JitterGauge gauge;
    for (int frame = 0; frame < 120; ++frame)
      gauge.add(Vec2(reach * std::sin(0.1F * static_cast<float>(frame)) + random.normal(noise), random.normal(noise)));
    return gauge.metres();
  };
  EXPECT_GT(gauged(0.005F, 0), 2 * gauged(0.002F, 0));
  EXPECT_LT(gauged(0.002F, 0.3F), 1.3F * gauged(0.002F, 0));
}
}  // namespace
}  // namespace fitmirror
