#pragma once

// What vision reports for each frame. It is plain data, so it crosses threads by copying.

#include <optional>

#include "daemon/vision/hands/cursor.h"
#include "daemon/vision/hands/hand_shape.h"
#include "daemon/vision/hands/swipes.h"
#include "daemon/vision/measure/estimate.h"

namespace fitmirror {

enum class Guidance : std::uint8_t { kNone, kStepBack, kStepCloser, kStepToCentre };

constexpr std::string_view name_of(Guidance guidance) {
  return std::array<std::string_view, 4>{"", "step_back", "step_closer", "step_to_centre"}[static_cast<int>(guidance)];
}

struct Shopper {
  std::uint32_t number = 0;  ///< Counts the people followed so far.
  Guidance guidance = Guidance::kNone;
  Skeleton skeleton;
  Pose pose;          ///< In the room's frame. It is smoothed, and so trails a slow movement.
  Pose picture_pose;  ///< At the moment of the colour picture, with no lag.
  std::array<Vec3, 2> solved_wrists = filled<Vec3, 2>(Vec3::Zero());  ///< Before smoothing.
  JointConfidences confidences{};
  std::array<HandState, 2> hands{};
  std::optional<Cursor> cursor;
  float swipe_progress = 0;  ///< From -1, a whole swipe to the right, to 1.
  bool legs_in_view = true;
  bool trunk_hidden = false;  ///< By something that they carry, so that they cannot be measured.
  float measuring_progress = 0;
  BodyShape rough_shape;  ///< The tracker's own model of the outside. It is there from the first frame on.
  std::optional<BodyEstimate> first_guess;  ///< From too few frames to be called measurements.
  std::optional<BodyEstimate> estimate;
};

/// What vision made of one frame. Plain data, so copying it allocates nothing.
struct Observation {
  double time = 0;
  double arrival = 0;
  Intrinsics camera;
  Mounting mounting;
  bool floor_seen = false;
  bool knocked = false;  ///< The sensor is no longer as it was calibrated.
  float depth_share = 0;
  std::optional<Shopper> shopper;
  std::optional<Swipe> swipe;
};

}  // namespace fitmirror
