#pragma once

#include "hal/sensor.h"
#include "sim/geometry/random.h"

namespace fitmirror {

/// How a sensor finds depth: as the first Kinect and the Xtion, as a RealSense, or as the second Kinect.
enum class SensorKind : std::uint8_t { kStructuredLight, kStereo, kTimeOfFlight };

/// Faults that differ from one sensor to the next, and do not average out over frames. The default has none.
struct SensorQuirks {
  int bridged_pixels = 0;  ///< Matching by windows fills creases and gaps of up to twice this width,
  int spread_pixels = 0;   ///< and lets near things spread this far over what is behind them.
  float banding = 0;       ///< The deviation, in steps of disparity, of a fixed error in upright bands.
  bool rim = false;        ///< Registration to the colour camera leaves a blank rim round the depth.
  SensorKind kind = SensorKind::kStructuredLight;
  int blurred_pixels = 3;  ///< How far stereo matching smooths one surface into the next, at 640x480.
};

/// The part of a registered picture that has depth, as found in real recordings.
Box inside_rim(const Intrinsics& camera);

/// Turns a perfect depth image into what a sensor reports, which by default is a first-generation Kinect.
class KinectModel {
 public:
  explicit KinectModel(std::uint32_t seed, const SensorQuirks& quirks = {});

  /// Becomes another sensor, which is far quicker than making one.
  void restart(std::uint32_t seed, const SensorQuirks& quirks) {
    random_ = Random(seed);
    quirks_ = quirks;
  }

  /// `inverse_depth` is 1/z, or 0 where nothing is. `dark` is non-zero on surfaces that return little infrared.
  /// Writes the pixels of `area` into `depth`, which has the camera's size already.
  void sense(const Intrinsics& camera, const Image<float>& inverse_depth, const MaskImage& dark, const Box& area,
             DepthImage& depth);

 private:
  void drop_unreadable(const Intrinsics& camera, const Image<float>& inverse_depth, const MaskImage& dark,
                       const Box& area);

  void smear(const Box& area);
  void blur(const Box& area, int reach);
  void read_pattern(const Intrinsics& camera, const Box& area, DepthImage& depth);
  void read_stereo(const Intrinsics& camera, const Box& area, DepthImage& depth);
  void read_flight_time(const Intrinsics& camera, const Image<float>& sharp, const MaskImage& dark, const Box& area,
                        DepthImage& depth);

  /// A tile of blotchy unit noise, seen from a random corner.
  struct Noise {
    const Image<float>* tile;
    int left, top, step;
    float operator()(int x, int y) const;
  };
  Noise fresh_noise(const Intrinsics& camera);

  SensorQuirks quirks_;
  Random random_;
  Image<float> tile_;
  Image<float> readable_, smeared_, scratch_;
};

}  // namespace fitmirror
