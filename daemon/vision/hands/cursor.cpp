#include "daemon/vision/hands/cursor.h"

#include "sim/body/reach_box.h"

namespace fitmirror {
namespace {
constexpr OneEuroFilter::Tuning kCursorTuning{0.8F, 10, 0.1F};
constexpr float kSlack = 0.02F;         // Screen widths that the wrist may tremble by without moving the cursor.
constexpr float kUsualJitter = 0.007F;  // Metres, as a Kinect has. Beyond it the slack and the filter grow in step,
constexpr float kMostNoisiness = 2;     // up to this many times, which keeps the slack well within a button.
constexpr float kLargestGripOffset = 0.09F;
constexpr float kFirmSeconds = 0.4F;
constexpr float kKeepMargin = 0.15F;  // So that the cursor does not flicker at the edge of the box.

Vec3 wrist_offset(const Skeleton& skeleton, const JointPositions& joints, Side side) {
  // A shoulder rises and falls with its arm, so its height is taken from the neck.
  Vec3 shoulder = joints[of_side(side, kShoulderJoint)];
  shoulder.y() =
      joints[kNeckJoint].y() + (skeleton.offset[kClavicle] + skeleton.offset[kUpperArm] - skeleton.offset[kNeck]).y();
  return (joints[of_side(side, kWristJoint)] - shoulder) / skeleton.arm_length();
}
}  // namespace

void JitterGauge::add(const Vec2& point) {
  constexpr float kStep = 1.03F;  // It takes a second to double.
  constexpr float kLeast = 0.002F, kMost = 0.03F;
  const float jitter = (point - 2 * before_[0] + before_[1]).norm();
  median_ = std::clamp(jitter > median_ ? median_ * kStep : median_ / kStep, kLeast, kMost);
  before_ = {point, before_[0]};
}

void CursorTracker::gauge_noise(const std::array<Vec3, 2>& wrists) {
  for (const Side side : kSides) jitter_[side].add(wrists[side].head<2>());
}

bool is_raised(const Skeleton& skeleton, const JointPositions& joints, Side side, float margin) {
  const Vec3 offset = wrist_offset(skeleton, joints, side);
  const float lowest = reach_box::offset_for(side, Vec2(0.5F, 1)).y() - 0.03F;
  // A hand on the hip or folded on the chest is neither forward nor high.
  return offset.y() > lowest - margin &&
         (offset.z() > 0.38F - margin || (offset.y() > -0.05F - margin && outward(side) * offset.x() > 0));
}

std::optional<Cursor> CursorTracker::update(const Skeleton& skeleton, const JointPositions& joints,
                                            const JointConfidences& confidences,
                                            const std::array<bool, 2>& grip_changing, float seconds) {
  const auto usable = [&](Side side, float margin) {
    return confidences[of_side(side, kWristJoint)] > 0.4F - 2 * margin && is_raised(skeleton, joints, side, margin);
  };
  if (side_ && !usable(*side_, kKeepMargin)) side_.reset();
  const bool fresh = !side_;
  if (fresh) {
    const Side higher = joints[kWristJoint].y() > joints[of_side(kRight, kWristJoint)].y() ? kLeft : kRight;
    if (usable(higher, 0)) side_ = higher;
  }
  if (!side_) return std::nullopt;

  const Vec2 aim = reach_box::cursor_for(*side_, wrist_offset(skeleton, joints, *side_).head<2>());
  if (fresh) {
    filter_.reset(Vec3(aim.x(), aim.y(), 0));
    held_ = aim;
    grip_offset_.setZero();
  }
  firm_seconds_ = grip_changing[*side_] ? kFirmSeconds : std::max(0.0F, firm_seconds_ - seconds);
  const float noisiness = std::clamp(jitter_[*side_].metres() / kUsualJitter, 1.0F, kMostNoisiness);
  OneEuroFilter::Tuning tuning = kCursorTuning;
  tuning.noise_speed *= noisiness;
  const Vec2 steadied = filter_.update(Vec3(aim.x(), aim.y(), 0), seconds, tuning).head<2>();
  if (firm_seconds_ > 0 && (held_ - steadied).norm() < kLargestGripOffset) grip_offset_ = held_ - steadied;
  const Vec2 pull = steadied + grip_offset_ - held_;
  const float travel = std::max(0.0F, pull.norm() - kSlack * noisiness);
  held_ += pull.normalized() * travel;
  grip_offset_ *= std::exp(-travel / (3 * kLargestGripOffset));  // It fades unnoticed as the hand moves on.
  return Cursor{*side_, held_.cwiseMax(0.0F).cwiseMin(1.0F)};
}

}  // namespace fitmirror
