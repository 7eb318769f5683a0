#include "daemon/vision/hands/swipes.h"

namespace fitmirror {
namespace {
constexpr float kLowestHand = -0.6F;  // About the waist. Below it the hand is on its way up or down.
constexpr float kShortestStroke = 0.7F;
constexpr float kLongestSeconds = 0.7F;
constexpr float kSteepest = 0.5F;  // Rise or fall over the stroke's length.
constexpr float kUprightForearm = 0.75F;
constexpr double kReturnSeconds = 1.3;
constexpr double kShortestPause = 0.5;
}  // namespace

bool SwipeDetector::ends_stroke(Side side, float direction) const {
  const Vec3& end = ago(0).hand[side];
  float lowest = end.y();
  float highest = end.y();
  float rise = 0;
  for (int frames = 1; frames < kMemory - 1; ++frames) {
    const Moment& moment = ago(frames);
    const Vec3& hand = moment.hand[side];
    const float step = direction * (ago(frames - 1).hand[side].x() - hand.x());
    lowest = std::min(lowest, hand.y());
    highest = std::max(highest, hand.y());
    rise += moment.forearm_rise[side];
    // A step back ends the stroke, and a leap is the tracker changing its mind.
    if (ago(0).time - moment.time > kLongestSeconds || moment.time <= last_swipe_time_) return false;
    if (lowest < kLowestHand || step < -0.03F || step > 0.45F) return false;
    const float length = direction * (end.x() - hand.x());
    if (length < kShortestStroke) continue;

    const bool level = highest - lowest < kSteepest * length;
    const bool waving = rise / static_cast<float>(frames) > kUprightForearm;
    // In a clap or a folding of the arms the other hand is up too, and comes the other way.
    const Vec3& other = ago(0).hand[opposite(side)];
    const bool two_handed =
        other.y() > kLowestHand && std::abs(other.x() - moment.hand[opposite(side)].x()) > 0.3F * length;
    return level && !waving && !two_handed;
  }
  return false;
}

std::optional<Swipe> SwipeDetector::update(const Skeleton& skeleton, const JointPositions& joints, double time) {
  newest_ = (newest_ + 1) % kMemory;
  Moment& now = history_[newest_];
  now.time = time;
  for (const Side side : kSides) {
    const Vec3& hand = joints[of_side(side, kHandJoint)];
    now.hand[side] = (hand - joints[of_side(side, kShoulderJoint)]) / skeleton.arm_length();
    now.forearm_rise[side] = (hand - joints[of_side(side, kElbowJoint)]).normalized().y();
  }
  // In a turn the hands sweep past too.
  const Vec3 shoulders = (joints[kShoulderJoint] - joints[of_side(kRight, kShoulderJoint)]).normalized();
  if (shoulders.x() < 0.6F) history_.fill({});
  if (time - last_swipe_time_ < kShortestPause) return std::nullopt;
  const bool returning = time - last_swipe_time_ < kReturnSeconds;

  for (const Side side : kSides) {
    for (const float direction : {1.0F, -1.0F}) {
      if ((returning && direction != last_direction_) || !ends_stroke(side, direction)) continue;
      last_swipe_time_ = time;
      last_direction_ = direction;

      return direction > 0 ? Swipe::kLeft : Swipe::kRight;
    }
  }
  return std::nullopt;
}

}  // namespace fitmirror
