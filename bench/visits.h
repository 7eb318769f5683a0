#pragma once

#include <fmt/format.h>

#include "bench/watch.h"
#include "daemon/pipeline/virtual_clock.h"
#include "sim/shopper/situations.h"

namespace fitmirror::bench {

constexpr double kSecondsToDress = 3;

/// A random person who stands in the situation, before a sensor with a blank rim.
inline Staging visit_in(Situation situation, std::uint32_t person, double seconds) {
  Staging staging = scripted(person, fmt::format("stand {}", seconds));
  staging.quirks.rim = staging.still_room = true;
  // With the rim, a tall person needs a little more room.
  staging.people.front().place.z() -= 0.1F;
  arrange(situation, staging);
  return staging;
}

/// Of the pixels that have a reading.
inline float mask_overlap(const Cutout& cutout, const Frame& frame, const MaskImage& truth) {
  float both = 0, either = 0;
  for (std::size_t i = 0; i < truth.pixels.size(); ++i) {
    const int votes = frame.depth.pixels[i] == 0 ? 0 : (cutout.depth.pixels[i] > 0 ? 1 : 0) + truth.pixels[i];
    both += votes == 2 ? 1 : 0;
    either += votes > 0 ? 1 : 0;
  }
  return both / either;
}

/// All but the first are at the visit's end.
struct VisitOutcome {
  float dressed_after = 99;  ///< Seconds until a garment is on the right person.
  float overlap = 0;
  float joint_error = 1, stature_error = 1, girth_error = 1;

  [[nodiscard]] bool is_good() const { return dressed_after <= kSecondsToDress && overlap >= 0.85F; }
};

inline VisitOutcome outcome_of(const ShopConfig& shop, Staging staging) {
  constexpr float kSamePerson = 0.25F;
  staging.colour = true;
  VisitOutcome outcome;
  Vec3 spot = Vec3::Zero();
  Measurements truth;
  {
    SimulatedShopper scene(staging);
    const auto vision = std::make_unique<Vision>(Settings{}, scene.format());
    for (Frame frame; scene.read(frame) == ReadResult::kFrame;) {
      outcome.joint_error = joint_error(vision->process(frame), scene);
      outcome.overlap = mask_overlap(vision->features().cutout, frame, scene.true_mask());
    }
    spot = scene.true_act().pose.root;
    truth = scene.true_body().shape.metres;
  }
  staging.seconds += 1;
  SimulatedShopper sensor(staging);
  bool dressed = false;
  const auto pipeline = std::make_unique<Pipeline>(shop, sensor.format(), [&](const Event& event) {
    dressed = event.kind == Event::Kind::kGarment || (dressed && event.kind != Event::Kind::kLeft);
  });
  for (VirtualClock clock(sensor, *pipeline, 0); clock.now() < kSecondsToDress;) {
    clock.step();
    const auto& visit = pipeline->kiosk().visit();
    const Vec3 off = visit ? Vec3(visit->shopper().pose.root - spot) : Vec3::Ones();
    if (!dressed || !visit || std::hypot(off.x(), off.z()) > kSamePerson) {
      outcome.dressed_after = VisitOutcome{}.dressed_after;
      continue;
    }
    outcome.dressed_after = std::min(outcome.dressed_after, static_cast<float>(clock.now()));
    const Measurements errors = (visit->measured_shape().metres - truth).cwiseAbs();
    outcome.stature_error = errors[measure::kStature];
    outcome.girth_error = errors.segment<3>(measure::kChest).mean();
  }
  return outcome;
}

}  // namespace fitmirror::bench
