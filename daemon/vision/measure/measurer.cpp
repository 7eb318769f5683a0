#include "daemon/vision/measure/measurer.h"

namespace fitmirror {
namespace {
namespace m = measure;

constexpr float kMinExplained = 0.8F;
constexpr int kFramesToFixBones = 45;
constexpr int kFramesToLearnShape = 60;     // From then on the model needs only half the frames that readings do.
constexpr float kTurnedAway = radians(15);  // But a turn shows each side so briefly that it needs them all.
constexpr int kFramesPerReading = 2;
constexpr int kFramesPerLateAdaption = 4;
constexpr float kMinSkirtArea = 0.025F;  // Square metres.

bool is_upright(const Skeleton& skeleton, const JointAngles& angles, float most_lost_height) {
  const JointPositions posed = skeleton.joints(angles.pose());
  const JointPositions straight = skeleton.joints(skeleton.bind_pose());
  const float ankle = std::min(posed[kAnkleJoint].y(), posed[of_side(kRight, kAnkleJoint)].y());
  return posed[kHeadJoint].y() - ankle > straight[kHeadJoint].y() - straight[kAnkleJoint].y() - most_lost_height;
}

/// By the head's height if they stand on a known floor, and otherwise by their bones' lengths beside those of `usual`.
float guess_stature(const FrameFeatures& features, const BodyModel& usual) {
  constexpr float kStatureOverHeadHeight = 1.07F;
  constexpr float kShortest = 1, kTallest = 2.2F, kAgreement = 0.1F;
  const auto& proposals = features.network_output.proposals;
  const JointPositions joints = usual.skeleton.joints(Pose{});
  float seen = 0.01F, expected = seen;
  const auto compare = [&](int a, int b) {
    const float weight = square(proposals[a][0].strength * proposals[b][0].strength);
    seen += weight * (proposals[a][0].position - proposals[b][0].position).norm();
    expected += weight * (joints[a] - joints[b]).norm();
  };
  compare(kNeckJoint, kPelvisJoint);
  compare(kShoulderJoint, of_side(kRight, kShoulderJoint));
  for (const Side side : kSides) {
    for (const Joint joint : {kShoulderJoint, kElbowJoint, kHipJoint, kKneeJoint})
      compare(of_side(side, joint), of_side(side, joint) + 1);
  }
  const float by_bones = usual.shape.metres[m::kStature] * seen / expected;
  const float by_head = proposals[kHeadJoint][0].position.y() * kStatureOverHeadHeight;
  const bool stands = features.floor_known && std::abs(by_head / by_bones - 1) < kAgreement;
  return std::clamp(stands ? by_head : by_bones, kShortest, kTallest);
}

bool is_seated(const Skeleton& skeleton, const JointAngles& angles) {
  const JointPositions joints = skeleton.joints(angles.pose());
  return (joints[kNeckJoint] - joints[kPelvisJoint]).normalized().y() > 0.85F &&
         std::ranges::all_of(kSides, [&](Side side) {
           return (joints[of_side(side, kHipJoint)] - joints[of_side(side, kKneeJoint)]).normalized().y() < 0.5F;
         });
}
}  // namespace

void Measurer::reset(const FrameFeatures& features) {
  forget();
  model_.set(ShapeSpace::shared().modes_for(guess_stature(features, model_)));
  skirt_area_ = features.network_output.part_areas[kSkirtPart];
}

void Measurer::forget() {
  model_.set(ShapeSpace::Modes::Zero());
  solver_.reset();
  envelope_.clear();
  coat_.reset();
  prediction_ = {};
  measurings_ = 1;
  estimate_.reset();
  crowns_ = {};
  frames_ = usable_frames_ = crown_count_ = 0;
}

/// The top of the outline over the head, or 0 if a hand is there or the frame ends.
float Measurer::crown_height(const FrameFeatures& features, const PoseSolution& solution) const {
  constexpr float kHalfWidth = 0.025F;
  constexpr float kSearch = 0.2F;
  constexpr float kEdgeSpread = 0.75F;  // Pixels. Matching by windows lets near things spread over far ones.
  const Cutout& cutout = features.cutout;
  const JointPositions joints = model_.skeleton.joints(solution.angles.pose());
  const Vec3& head = joints[kHeadJoint];
  for (const Side side : kSides) {
    const Vec3 hand = joints[of_side(side, kHandJoint)] - head;
    if (hand.y() > 0 && std::abs(hand.x()) < 0.16F) return 0;
  }
  const Vec3 seen = cutout.room_from_camera.inverse() * head;
  const Vec2 centre = project(cutout.camera, seen);
  const float pixels_per_metre = cutout.camera.fx / seen.z();
  const int highest = nearest_int(centre.y() - kSearch * pixels_per_metre);
  float row_sum = 0;
  float columns = 0;
  for (int x = nearest_int(centre.x() - kHalfWidth * pixels_per_metre);
       x <= nearest_int(centre.x() + kHalfWidth * pixels_per_metre); ++x) {
    int y = highest;
    while (y < nearest_int(centre.y()) && std::abs(cutout.at(x, y) - seen.z()) > 0.25F) ++y;
    if (y == highest || y == nearest_int(centre.y()) || features.is_hidden(x, y - 2, seen.z())) continue;
    row_sum += static_cast<float>(y) - 0.5F + kEdgeSpread;
    ++columns;
  }
  if (columns < 2) return 0;
  // The ray grazes the skull, a ball of about this radius under the crown.
  constexpr float kSkullRadius = 0.09F;
  const Vec3 ray = cutout.room_from_camera.rotation * unproject(cutout.camera, centre.x(), row_sum / columns, 1);
  const float slope = ray.y() / Vec2(ray.x(), ray.z()).norm();
  const float over_centre = features.eye().y() + slope * Vec2(head.x(), head.z()).norm();
  return over_centre - kSkullRadius * (std::sqrt(1 + square(slope)) - 1);
}

void Measurer::adapt(const FrameFeatures& features, const PoseSolution& solution) {
  solver_.add_frame(features, model_, solution.angles, crown_height(features, solution), sees_skirt());
  model_.set(solver_.solve());
}

void Measurer::update(const FrameFeatures& features, const PoseSolution& solution, bool in_place) {
  ++frames_;
  skirt_area_ = mix(skirt_area_, features.network_output.part_areas[kSkirtPart],
                    std::max(0.02F, 1 / static_cast<float>(frames_)));
  const bool young = frames_ < kFramesToAnswer;
  if (solution.explained < (young || sees_skirt() ? 0.6F : kMinExplained)) return;
  if (!is_upright(model_.skeleton, solution.angles, young ? 0.25F : 0.1F)) {
    // Someone who has only been seen seated is not measured, but their outside is still learnt.
    if (usable_frames_ > 0 || !is_seated(model_.skeleton, solution.angles)) return;
    in_place = false;
  }
  in_place = in_place && !features.network_output.is_trunk_hidden();
  if (!in_place && progress() == 1) return;
  // Once the answer is in, every other frame is plenty.
  if ((usable_frames_ > kFramesToFixBones || (!in_place && !young)) && frames_ % 2 == 0) return;
  // What was learnt from the part that showed before is mostly guesswork.
  if (in_place && usable_frames_ == 0 && !young) solver_.forget_views();
  const float heading = FrameFeatures::turn_from_sensor(solution.angles);
  const bool turned = std::cos(heading) < std::cos(kTurnedAway);
  if (usable_frames_ < kFramesToLearnShape || turned || frames_ % kFramesPerLateAdaption == 1)
    adapt(features, solution);
  if (usable_frames_ < kFramesPerReading) estimate_ = guess_from_outside();
  if (!in_place) return;

  const float crown = crown_height(features, solution);
  if (crown > 0 && is_upright(model_.skeleton, solution.angles, 0.05F)) crowns_[crown_count_++ % kCrownMemory] = crown;
  if (++usable_frames_ == kFramesToFixBones) solver_.fix_bones(model_.modes);
  add_readings(features, solution);
  if (models_.regressor != nullptr && usable_frames_ % kFramesPerReading == 0) update_estimate();
}

void Measurer::add_readings(const FrameFeatures& features, const PoseSolution& solution) {
  const Readings readings = take_readings(features, model_.skeleton, solution.angles.pose(), stature());
  envelope_.add(readings);
  if (models_.regressor == nullptr || progress() < 1 ||
      !coat_.update(readings, prediction_, *models_.regressor, stature()))
    return;
  envelope_ = coat_.recent();
  solver_.forget_views();
  ++measurings_;
  update_estimate();
}

float Measurer::stature() const {
  const int count = std::min(crown_count_, kCrownMemory);
  if (count < kFramesToAnswer / 3) return model_.shape.metres[m::kStature];
  std::array<float, kCrownMemory> sorted = crowns_;
  const std::span known = std::span(sorted).first(count);
  std::ranges::nth_element(known, known.begin() + count / 2);
  return known[count / 2];
}

bool Measurer::sees_skirt() const { return skirt_area_ > kMinSkirtArea; }

/// Baggy trousers and crossed legs can fool any one of the three signs.
bool Measurer::wears_skirt(const Outside& seen) const {
  constexpr int kBetweenThighs = reading::kLegGap + 1;
  constexpr float kDeepestFold = 0.015F;
  return sees_skirt() && prediction_.wide_skirt > 0.5F && seen.metres[kBetweenThighs] < kDeepestFold;
}

/// For someone whom the regressor cannot read: the model of their outside, less what clothes usually add.
BodyEstimate Measurer::guess_from_outside() const {
  constexpr std::array<std::pair<int, float>, 3> kUsualEase{{{m::kChest, 0.07F}, {m::kWaist, 0.14F}, {m::kHip, 0.07F}}};
  constexpr float kMargin = 0.12F;  // Of each value.
  BodyEstimate guess{.shape = model_.shape, .outer_shape = model_.shape, .margin = kMargin * model_.shape.metres};
  for (const auto& [id, ease] : kUsualEase) guess.shape.metres[id] -= ease;
  for (int joint = 0; joint < kJointCount; ++joint) guess.radii[joint] = model_.capsules.radius_at(joint);
  return guess;
}

void Measurer::update_estimate() {
  // A model is never exact, however much is seen. These are shares of each value.
  constexpr float kLengthError = 0.02F;
  constexpr float kSizeError = 0.04F;
  constexpr float kShortestSurveyed = 1.38F;  // The regressor has learnt from adults only.
  if (stature() < kShortestSurveyed) {
    BodyEstimate& child = estimate_.emplace(guess_from_outside());
    child.shape.metres[m::kStature] = stature();
    child.margin[m::kStature] = kLengthError * stature();
    child.coverage = solver_.coverage();
    return;
  }
  const Outside seen = outside();
  if (std::ranges::max(seen.support) == 0) return;  // At some angles nothing can be read.
  prediction_ = models_.regressor->predict(seen);
  BodyEstimate estimate{.shape = model_.shape,
                        .coverage = solver_.coverage(),
                        .bulky_top = coat_.wears_coat(),
                        .wide_skirt = wears_skirt(seen),
                        .measurings = measurings_};
  estimate.shape.femininity = prediction_.femininity;
  estimate.outer_shape = estimate.shape;
  Measurements& metres = estimate.shape.metres;
  metres[m::kStature] = stature();
  metres[m::kInseam] = model_.vertices[Mannequin::shared().crotch_vertex()].y();
  for (int joint = 0; joint < kJointCount; ++joint) estimate.radii[joint] = model_.capsules.radius_at(joint);
  for (int id = 0; id < m::kCount; ++id) {
    if (std::ranges::count(kCoveredMeasures, id) > 0) continue;
    const float deviation = solver_.deviation(ShapeSpace::shared().measurement_gradient(id));
    estimate.margin[id] =
        kNinetyPercent * std::hypot(deviation, metres[id] * (m::is_vertical(id) ? kLengthError : kSizeError));
  }
  for (int i = 0; i < BodyRegressor::kCovered; ++i) {
    metres[kCoveredMeasures[i]] = prediction_.body[i];
    estimate.outer_shape.metres[kCoveredMeasures[i]] = prediction_.dressed[i];
    estimate.margin[kCoveredMeasures[i]] = kNinetyPercent * prediction_.deviation[i];
  }
  models_.corrections.apply(estimate);
  constexpr float kInseamErrorUnderSkirt = 0.06F;
  if (estimate.wide_skirt)
    estimate.margin[m::kInseam] = std::hypot(estimate.margin[m::kInseam], kInseamErrorUnderSkirt * metres[m::kInseam]);
  estimate_ = estimate;
}

}  // namespace fitmirror
