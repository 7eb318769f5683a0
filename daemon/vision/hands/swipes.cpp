#include "daemon/vision/hands/swipes.h"

namespace fitmirror {
namespace {
constexpr float kLowestHand = -0.62F;  // About the waist. Below it the hand is on its way up or down.
constexpr float kShortestStroke = 0.55F;
constexpr float kSlowestStroke = 1.5F;  // Arm lengths a second, at its fastest. Aiming at a button is slower.
constexpr float kLongestSeconds = 0.8F;
constexpr float kSteepest = 0.55F;  // Rise or fall over the stroke's length.
constexpr float kUprightForearm = 0.85F;
constexpr float kWavingForearm = 0.7F, kWavingHand = 0.14F;
constexpr double kRaisingSeconds = 0.35;  // A stroke that starts this soon after the hand came up is from rest.
constexpr double kDoubtSeconds = 0.55;    // For which a doubtful stroke waits, once it has ended.
constexpr double kReturnSeconds = 0.65, kSlowReturnSeconds = 2.6;
constexpr double kWaveSeconds = 0.9;
constexpr float kShortestWave = 0.3F;
}  // namespace

SwipeDetector::Stroke SwipeDetector::stroke_of(Side side, float direction) const {
  constexpr int kSpeedFrames = 3;
  constexpr float kStepBack = -0.04F, kLeap = 0.45F;  // The second is the tracker changing its mind.
  const Vec3& end = ago(0).hand[side];
  const auto travel = [&](int from, int to) { return direction * (ago(to).hand[side].x() - ago(from).hand[side].x()); };
  Stroke stroke{side, direction, ago(0).time, ago(0).time};
  float lowest = end.y(), highest = end.y(), rise = 0, speed = 0, farthest = 0;
  int first = 0;
  for (int frames = 1; frames < kMemory - 1; ++frames) {
    const Moment& moment = ago(frames);
    const float length = travel(frames, 0);
    lowest = std::min(lowest, moment.hand[side].y());
    highest = std::max(highest, moment.hand[side].y());
    rise += moment.forearm_rise[side];
    farthest = std::max(farthest, length);
    if (stroke.end - moment.time > kLongestSeconds || lowest < kLowestHand || length - farthest < kStepBack ||
        travel(frames, frames - 1) > kLeap)
      break;
    if (frames >= kSpeedFrames) {
      const auto seconds = static_cast<float>(ago(frames - kSpeedFrames).time - moment.time);
      speed = std::max(speed, travel(frames, frames - kSpeedFrames) / std::max(seconds, 0.01F));
    }
    // In a clap or a folding of the arms the other hand is up too, and moves as well.
    const Vec3& other = ago(0).hand[opposite(side)];
    if (other.y() > kLowestHand &&
        std::abs(other.x() - moment.hand[opposite(side)].x()) > std::max(0.3F * length, 0.1F))
      return {};
    const float mean_rise = rise / static_cast<float>(frames);
    if (length < stroke.length + 0.01F || highest - lowest > kSteepest * std::max(length, 0.3F) ||
        mean_rise > kUprightForearm)
      continue;
    stroke = {side,   direction, moment.time, stroke.end,
              length, speed,     false,       mean_rise > kWavingForearm || lowest > kWavingHand};
    first = frames;
  }
  for (int frames = first; frames < kMemory && stroke.start - ago(frames).time < kRaisingSeconds; ++frames)
    stroke.from_rest = stroke.from_rest || ago(frames).hand[side].y() < kLowestHand;
  return stroke;
}

bool SwipeDetector::is_return(const Stroke& stroke) const {
  constexpr float kSlower = 0.9F;
  const double since = stroke.start - fired_.end;
  if (stroke.direction == fired_.direction) return stroke.start < fired_.end;  // It is still the same stroke.
  return since < kReturnSeconds ||
         (stroke.side == fired_.side && since < kSlowReturnSeconds && stroke.speed < kSlower * fired_.speed);
}

bool SwipeDetector::is_speeding_up(const Stroke& stroke) const {
  const float step = stroke.direction * (ago(0).hand[stroke.side].x() - ago(2).hand[stroke.side].x());
  return step > 0.9F * stroke.speed * static_cast<float>(ago(0).time - ago(2).time);
}

/// A wave goes to and fro without a pause, and about as fast each way.
void SwipeDetector::watch_for_wave(const Stroke& stroke) {
  constexpr double kLongestTurn = 0.2;
  constexpr float kAlike = 0.82F;
  const Stroke& before = high_strokes_[stroke.direction > 0 ? 0 : 1];
  const bool answers = before.side == stroke.side && stroke.start - before.end < kLongestTurn &&
                       std::min(stroke.speed, before.speed) > kAlike * std::max(stroke.speed, before.speed);
  if (answers || stroke.start - last_waved_ < kLongestTurn) {
    last_waved_ = stroke.end;
    doubtful_.reset();
  }
  Stroke& own = high_strokes_[stroke.direction > 0 ? 1 : 0];
  if (stroke.start > own.end || stroke.length > own.length + 0.02F) own = stroke;
}

Swipe SwipeDetector::fire(const Stroke& stroke) {
  fired_ = stroke;
  doubtful_.reset();
  return stroke.direction > 0 ? Swipe::kLeft : Swipe::kRight;
}

/// `stroke` is long and quick enough.
std::optional<Swipe> SwipeDetector::take(const Stroke& stroke) {
  constexpr float kSureSpeed = 3.3F;  // Few wind up as fast as this.
  constexpr float kClearlyFaster = 1.12F;
  if (stroke.direction == fired_.direction && stroke.start < fired_.end) {
    fired_.end = stroke.end;
    fired_.speed = std::max(fired_.speed, stroke.speed);
  }
  if (is_return(stroke) || stroke.start - last_waved_ < kWaveSeconds) return std::nullopt;
  if (doubtful_ && doubtful_->direction != stroke.direction) {
    const float ratio = stroke.speed / doubtful_->speed;
    if (ratio > kClearlyFaster && !stroke.like_wave) return fire(stroke);
    if (is_speeding_up(stroke)) return std::nullopt;
    return fire(ratio > 1 ? stroke : *doubtful_);
  }
  const bool repeats = stroke.direction == fired_.direction && stroke.start - fired_.end < kSlowReturnSeconds;
  if (repeats || (!stroke.from_rest && !stroke.like_wave && stroke.speed > kSureSpeed)) return fire(stroke);
  if (!doubtful_ || stroke.length > doubtful_->length + 0.02F) doubtful_ = stroke;
  return std::nullopt;
}

/// A doubtful stroke counts once the hand has dropped, or has not come back.
std::optional<Swipe> SwipeDetector::settle_doubt() {
  constexpr float kComingBack = 0.12F, kFastestAiming = 1.9F;
  constexpr double kAimingSeconds = 0.7;
  if (!doubtful_) return std::nullopt;
  const Stroke back = stroke_of(doubtful_->side, -doubtful_->direction);
  const double waited = ago(0).time - doubtful_->end;
  const bool may_come_back = back.length > kComingBack && waited < 2.5 * kDoubtSeconds;
  if (ago(0).hand[doubtful_->side].y() < kLowestHand) return fire(*doubtful_);
  // A hand that came slowly and then stays is aiming at something.
  if (doubtful_->speed < kFastestAiming) {
    if (waited > kAimingSeconds && back.length < kComingBack) doubtful_.reset();
  } else if (waited > kDoubtSeconds && !may_come_back) {
    return fire(*doubtful_);
  }
  return std::nullopt;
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
  progress_ = 0;
  if (shoulders.x() < 0.6F) {
    history_.fill({});
    doubtful_.reset();
    return std::nullopt;
  }
  std::optional<Swipe> swipe;
  for (const Side side : kSides) {
    for (const float direction : {1.0F, -1.0F}) {
      const Stroke stroke = stroke_of(side, direction);
      if (stroke.like_wave && stroke.length > kShortestWave) watch_for_wave(stroke);
      const float share = stroke.speed > kSlowestStroke ? std::min(1.0F, stroke.length / kShortestStroke) : 0;
      if (share > std::abs(progress_) && !is_return(stroke) && time - last_waved_ > kWaveSeconds)
        progress_ = direction * share;
      if (share == 1 && !swipe) swipe = take(stroke);
    }
  }
  return swipe ? swipe : settle_doubt();
}

}  // namespace fitmirror
