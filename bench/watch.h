#pragma once

#include <memory>

#include "bench/report.h"
#include "daemon/vision/vision.h"
#include "sim/body/limb_ik.h"
#include "sim/shopper/situations.h"

namespace fitmirror::bench {

/// A random person before a sensor of random height, at a distance that shows all of them. Training draws its
/// people from other seeds.
inline Staging random_staging(std::uint32_t seed, Performance performance, double seconds) {
  Random random(seed + 77'000);
  Staging staging{.camera = {},
                  .people = {simulated_person(seed + 9'000, std::move(performance))},
                  .colour = false,
                  .seconds = seconds,
                  .seed = seed};
  const float distance = random.uniform(2.55F, 3.0F);
  staging.people[0].place = Vec3(random.uniform(-0.3F, 0.3F), 0, -distance);
  staging.mounting.height = random.uniform(0.8F, 1.9F);
  staging.mounting.pitch = std::atan2(staging.mounting.height - 0.88F, distance);
  staging.mounting.roll = random.normal(0.01F);
  return staging;
}

inline Staging scripted(std::uint32_t seed, std::string_view steps) {
  const Script script(steps);
  return random_staging(seed, perform(script), script.duration());
}

/// The kind of sensor that one of a command's words names, or else the Kinect's.
inline SensorKind sensor_named_in(Paths words) {
  const auto name = std::ranges::find_first_of(kSensorKindNames, words);
  return name == kSensorKindNames.end() ? SensorKind::kStructuredLight
                                        : static_cast<SensorKind>(name - kSensorKindNames.begin());
}

inline Staging filmed_by(SensorKind sensor, Staging staging) {
  staging.quirks.kind = sensor;
  return staging;
}

/// Runs vision on a staging, and calls `inspect(observation, scene)` after each frame.
template <class Inspect>
void watch(Staging staging, Inspect inspect) {
  SimulatedShopper scene(std::move(staging));
  const auto vision = std::make_unique<Vision>(Settings{}, scene.format());
  for (Frame frame; scene.read(frame) == ReadResult::kFrame;) inspect(vision->process(frame), scene);
}

/// The mean over the joints, in metres. A shopper who is not found is a metre off.
inline float joint_error(const Observation& seen, const SimulatedShopper& scene) {
  if (!seen.shopper) return 1;
  const JointPositions joints = seen.shopper->skeleton.joints(seen.shopper->pose);
  const JointPositions truth = scene.true_joints();
  const Rigid camera_from_room = seen.mounting.room_from_camera().inverse();
  float sum = 0;
  for (int joint = 0; joint < kJointCount; ++joint) sum += (camera_from_room * joints[joint] - truth[joint]).norm();
  return sum / kJointCount;
}

}  // namespace fitmirror::bench
