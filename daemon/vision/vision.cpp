#include "daemon/vision/vision.h"

#include <utility>

#include "daemon/vision/pose/face_cue.h"
#include "daemon/vision/shopper/person_check.h"

namespace fitmirror {
namespace {

constexpr double kLongestGap = 2;             // Seconds, as are the rest.
constexpr float kLongestColourDelay = 0.04F;  // A movement cannot be carried on farther.
constexpr float kPatienceWhenBlocked = 3;
constexpr float kPatienceWhenGone = 0.2F;
constexpr float kPatienceWhenMisfitting = 1;
constexpr float kSureHead = 0.4F;  // The strength of its proposal.

Mounting mounting_from(const SensorSettings& sensor) {
  return {sensor.height, radians(sensor.pitch_degrees), radians(sensor.roll_degrees)};
}
}  // namespace

Vision::Vision(const Settings& settings, const Intrinsics& format, const MeasuringModels& models)
    : format_(format),
      scene_watch_(format, grid_stride(format)),
      foreground_{.camera = {},
                  .room_from_camera = {},
                  .depth = {format.width / grid_stride(format), format.height / grid_stride(format)},
                  .visible = {}},
      segmenter_(foreground_.depth),
      ramps_(format),
      filter_(format),
      proposer_(Network::shipped()),
      current_(std::make_unique<Follower>(models)),
      spare_(std::make_unique<Follower>(models)) {
  features_.cutout.reserve(format, grid_stride(format));
  configure(settings, nullptr);
}

void Vision::configure(const Settings& settings, const EmptyScene* empty) {
  zone_ = settings.zone;
  const bool usable = empty != nullptr && empty->matches(format_, grid_stride(format_));
  scene_watch_.reset(usable ? empty : nullptr);
  observation_.knocked = false;
  if (usable && empty->floor()) planes_.assume_floor(*empty->floor());
  if (!planes_.floor()) observation_.mounting = mounting_from(settings.sensor);
}

void Vision::drop_shopper() {
  if (observation_.shopper) current_->measurer.forget();
  observation_.shopper.reset();
}

void Vision::place_sensor() {
  const auto& floor = planes_.floor();
  if (!floor) return;
  const Mounting mounting = Mounting::from_floor(floor->normal, floor->distance);
  const Rigid new_from_old = mounting.room_from_camera() * observation_.mounting.room_from_camera().inverse();
  current_->tracker.shift(new_from_old);
  anchor_ = new_from_old * anchor_;
  observation_.mounting = mounting;
  observation_.floor_seen = features_.floor_known = true;
}

/// With no floor in view, a whole person's lowest point is on it.
void Vision::stand_on_lowest_point() {
  Cutout& cutout = features_.cutout;
  if (cutout.box.bottom >= features_.visible.bottom - 2) return;
  float lowest = 1e9F;
  float highest = -1e9F;
  for (int y = cutout.box.top; y < cutout.box.bottom; ++y) {
    for (int x = cutout.box.left; x < cutout.box.right; x += 2) {
      if (cutout.depth(x, y) == 0) continue;
      lowest = std::min(lowest, cutout.point(x, y).y());
      highest = std::max(highest, cutout.point(x, y).y());
    }
  }
  const auto& proposals = features_.network_output.proposals;
  const bool feet_seen =
      std::max(proposals[kAnkleJoint][0].strength, proposals[of_side(kRight, kAnkleJoint)][0].strength) > 0.3F;
  if (highest - lowest < 1.2F && !feet_seen) return;
  cutout.room_from_camera.position.y() -= lowest;
  for (auto& pair : features_.network_output.proposals) {
    for (Proposal& proposal : pair) proposal.position.y() -= lowest;
  }
  for (float& height : features_.network_output.coordinates[1]) height -= lowest;
}

/// Completes the features from the network's last run.
void Vision::cut_out(const Frame& frame) {
  NetworkOutput& network_output = features_.network_output;
  Cutout& cutout = features_.cutout;
  segmenter_.cut_out(frame, foreground_, proposer_, features_.floor_known, cutout);
  ramps_.sharpen(frame.depth, cutout);
  filter_.apply(frame.depth, cutout);
  proposer_.pick_points(cutout, grid_stride(format_), network_output);
  if (cutout.box.empty()) return;
  features_.silhouette.sample(cutout, network_output.depth);
  if (const Proposal& head = network_output.proposals[kHeadJoint][0]; head.strength > kSureHead)
    weigh_in_face(face_direction(frame.colour, cutout, head.position), network_output);
}

bool Vision::adopt_candidate() {
  constexpr int kShapingRounds = 2;
  auto& [tracker, measurer] = *spare_;
  measurer.reset(features_);
  tracker.start(features_, measurer.model());
  for (int round = 0; round < kShapingRounds && tracker.solution().explained > 0.5F; ++round) {
    measurer.adapt(features_, tracker.solution());
    tracker.solve_again(features_, measurer.model());
  }
  if (!is_plausible_person(tracker.solution(), measurer.model().shape)) return false;
  drop_shopper();
  current_.swap(spare_);
  observation_.mounting.height = features_.eye().y();
  observation_.shopper.emplace().number = ++people_;
  smoother_.reset(current_->measurer.model().skeleton, current_->tracker.solution().angles.pose());
  lag_canceller_ = {};
  hands_ = {};
  usual_area_ = features_.network_output.area;
  anchor_ = features_.network_output.proposals[kHeadJoint][0].position;
  rival_.reset();
  adopted_ = observation_.time;
  gestured_ = -1e9;
  unseen_seconds_ = misfit_seconds_ = 0;
  describe(observation_.shopper.value(), 1.0F / 30);
  return true;
}

bool Vision::try_candidate(const Frame& frame, const Vec3& head) {
  constexpr float kSameHead = 0.2F;
  NetworkOutput& network_output = features_.network_output;
  proposer_.propose(foreground_, head, network_output);
  // What was found may be the shopper's own raised hand.
  const bool is_shopper =
      observation_.shopper && (network_output.proposals[kHeadJoint][0].position - anchor_).norm() < kSameHead;
  if (looks_like_person(network_output) && !is_shopper) {
    cut_out(frame);
    if (!features_.floor_known) stand_on_lowest_point();
    if (has_human_head(features_) && adopt_candidate()) return true;
  }
  head_finder_.rule_out(head, frame.time);
  return false;
}

bool Vision::find_shopper(const Frame& frame) {
  constexpr int kTriesPerFrame = 2;
  int tries = 0;
  for (const Vec3& head : head_finder_.find(foreground_, features_.floor_known, zone_)) {
    if (head_finder_.is_ruled_out(head, frame.time)) continue;
    if (try_candidate(frame, head)) return true;
    if (++tries == kTriesPerFrame) break;
  }
  return false;
}

/// Of two who came together, the one who ends up in the middle is the shopper. Later, someone who has stepped aside or
/// sits on a bench gives way too, but not while they work the mirror.
bool Vision::give_way_to_rival(const Frame& frame) {
  constexpr double kSecondsBetweenSearches = 0.2, kKeptAfterGesture = 5, kArrivingSeconds = 4;
  constexpr double kShortPatience = 0.7, kLongPatience = 3;
  constexpr float kClearlyBetter = 0.25F, kAnotherHead = 0.35F, kStayingReach = 0.2F;
  if (frame.time - rivals_sought_ < kSecondsBetweenSearches || frame.time - gestured_ < kKeptAfterGesture) return false;
  rivals_sought_ = frame.time;
  const auto is_rival = [&](const Vec3& head) {
    return distance_from_stage(head, zone_) < distance_from_stage(anchor_, zone_) - kClearlyBetter &&
           (head - anchor_).norm() > kAnotherHead && !head_finder_.is_ruled_out(head, frame.time);
  };
  const auto heads = head_finder_.find(foreground_, features_.floor_known, zone_);
  const auto best = std::ranges::find_if(heads, is_rival);
  if (best == heads.end()) {
    rival_.reset();
    return false;
  }
  if (!rival_ || (rival_->head - *best).norm() > kStayingReach) rival_ = {*best, frame.time};
  const bool settled =
      frame.time - adopted_ > kArrivingSeconds && observation_.shopper.value().guidance == Guidance::kNone;
  if (frame.time - rival_->since < (settled ? kLongPatience : kShortPatience)) return false;
  rival_.reset();
  return try_candidate(frame, *best);
}

/// Whether something stands between the sensor and much of the shopper's trunk.
bool Vision::is_blocked(const Shopper& shopper) const {
  const JointPositions joints = shopper.skeleton.joints(shopper.pose);
  const Rigid camera_from_room = observation_.mounting.room_from_camera().inverse();
  int hidden = 0;
  for (const Side side : kSides) {
    for (const Joint joint : {kHeadJoint, kShoulderJoint, kHipJoint, kPelvisJoint}) {
      const Vec3 seen = camera_from_room * joints[of_side(side, joint)];
      const Vec2 pixel = project(observation_.camera, seen);
      const int x = nearest_int(pixel.x());
      const int y = nearest_int(pixel.y());
      hidden += features_.raw->box().contains(x, y) && features_.is_hidden(x, y, seen.z() - 0.25F) ? 1 : 0;
    }
  }
  return hidden >= 2;
}

BodyCapsules Vision::capsules() const {
  const BodyModel& model = current_->measurer.model();
  return model.capsules.posed(model.skeleton.frames(current_->tracker.solution().angles.pose()));
}

JointPositions Vision::joints() const {
  return current_->measurer.model().skeleton.joints(current_->tracker.solution().angles.pose());
}

/// Returns false when the shopper is given up for gone.
bool Vision::follow_shopper(const Frame& frame, float seconds) {
  constexpr float kSmallestArea = 0.04F;              // Square metres.
  constexpr float kHeadLeap = 0.25F, kHeadSpeed = 2;  // Metres, and metres a second.
  Shopper& shopper = observation_.shopper.value();
  const BodyModel& model = current_->measurer.model();
  const NetworkOutput& network_output = features_.network_output;
  proposer_.propose(foreground_, anchor_, features_.network_output);
  cut_out(frame);
  const Proposal& head = network_output.proposals[kHeadJoint][0];
  // With the shopper out of sight, the network may answer for someone who passes.
  const bool is_another =
      head.strength > kSureHead && (head.position - anchor_).norm() > kHeadLeap + kHeadSpeed * seconds;
  const bool found = network_output.area > kSmallestArea && !is_another;
  if (!found) features_.cutout.clear();
  const bool blocked = is_blocked(shopper) && !network_output.is_trunk_hidden();
  if (!found || network_output.area < (blocked ? 0.5F : 0.2F) * usual_area_) {
    unseen_seconds_ += seconds;
    shopper.confidences.fill(0);
    shopper.hands = {};
    shopper.cursor.reset();
    shopper.swipe_progress = 0;
    return unseen_seconds_ < (blocked ? kPatienceWhenBlocked : kPatienceWhenGone) ||
           (found && unseen_seconds_ < kPatienceWhenBlocked);
  }
  if (!blocked) usual_area_ = mix(usual_area_, network_output.area, approach(seconds, 0.5F));
  const PoseSolution& solution =
      current_->tracker.follow(features_, model, seconds + std::exchange(unseen_seconds_, 0.0F));
  anchor_ = head.strength > kSureHead ? head.position : joints()[kHeadJoint];
  // Someone who walks off may leave the model stuck on a coat stand.
  const float trunk_strength = head.strength + network_output.proposals[kNeckJoint][0].strength +
                               network_output.proposals[kPelvisJoint][0].strength;
  const bool human =
      solution.explained > 0.6F && (blocked || (trunk_strength > 0.6F && network_output.certainty > 0.7F));
  misfit_seconds_ = human ? 0 : misfit_seconds_ + seconds;
  describe(shopper, seconds);
  current_->measurer.update(features_, solution, shopper.guidance == Guidance::kNone && !blocked);
  shopper.measuring_progress = current_->measurer.progress();
  shopper.first_guess.reset();
  (shopper.measuring_progress < 1 ? shopper.first_guess : shopper.estimate) = current_->measurer.estimate();
  return misfit_seconds_ < kPatienceWhenMisfitting;
}

void Vision::describe(Shopper& shopper, float seconds) {
  constexpr float kBoneEasing = 0.15F;
  const BodyModel& model = current_->measurer.model();
  const bool first = shopper.skeleton.leg_length() == 0;
  shopper.skeleton = blend(shopper.skeleton, model.skeleton, first ? 1 : approach(seconds, kBoneEasing));
  shopper.rough_shape = model.shape;
  const Pose measured = current_->tracker.solution().angles.pose();
  smoother_.update(shopper.skeleton, measured, seconds);
  shopper.pose = smoother_.pose();
  shopper.picture_pose = lag_canceller_.update(shopper.skeleton, shopper.pose, measured, seconds, colour_delay_);
  const JointPositions solved = shopper.skeleton.joints(measured);
  shopper.solved_wrists = {solved[kWristJoint], solved[of_side(kRight, kWristJoint)]};
  shopper.confidences = current_->tracker.confidences();
  const JointPositions joints = shopper.skeleton.joints(shopper.pose);
  shopper.guidance = guidance_for(features_, joints, zone_, first ? Guidance::kStepBack : shopper.guidance);
  shopper.legs_in_view = are_knees_in_view(features_, joints);
  shopper.trunk_hidden = features_.network_output.is_trunk_hidden();
  read_hands(shopper, with_full_hands_down(shopper.skeleton, joints, seconds), seconds);
  for (const Side side : kSides) {
    hands_.wrists[side].update(features_.cutout, shopper.skeleton, measured, side, shopper.hands[side], seconds,
                               shopper.picture_pose);
  }
}

/// A hand that holds a garment up is not pointing or swiping.
JointPositions Vision::with_full_hands_down(const Skeleton& skeleton, JointPositions joints, float seconds) {
  constexpr float kMemorySeconds = 0.25F, kMostlyFull = 0.3F;
  for (const Side side : kSides) {
    const bool full = proposer_.is_hand_full(joints[of_side(side, kHandJoint)]);
    hands_.fullness[side] = mix(hands_.fullness[side], full ? 1.0F : 0.0F, approach(seconds, kMemorySeconds));
    if (hands_.fullness[side] < kMostlyFull) continue;
    for (const Joint joint : {kWristJoint, kHandJoint})
      joints[of_side(side, joint)] = joints[of_side(side, kShoulderJoint)] - Vec3(0, skeleton.arm_length(), 0);
  }
  return joints;
}

void Vision::read_hands(Shopper& shopper, const JointPositions& joints, float seconds) {
  constexpr int kRepeatsToChange = 3;
  const Rigid camera_from_room = features_.cutout.room_from_camera.inverse();
  const JointPositions solution = this->joints();
  std::array<bool, 2> changing{};
  for (const Side side : kSides) {
    const Vec3& hand = solution[of_side(side, kHandJoint)];
    const Vec3& wrist = solution[of_side(side, kWristJoint)];
    const Vec3 direction =
        (hand - wrist).normalized() + 0.5F * (wrist - solution[of_side(side, kElbowJoint)]).normalized();
    const HandState seen =
        shopper.confidences[of_side(side, kHandJoint)] < 0.3F
            ? HandState::kUnknown
            : hand_shape_.classify(
                  features_.cutout, camera_from_room * hand, camera_from_room.rotation * direction,
                  current_->measurer.model().shape.metres[measure::kHandLength] - (hand - wrist).norm());
    hands_.repeats[side] = seen == std::exchange(hands_.last_seen[side], seen) ? hands_.repeats[side] + 1 : 1;
    changing[side] =
        seen != shopper.hands[side] && seen != HandState::kUnknown && shopper.hands[side] != HandState::kUnknown;
    if (hands_.repeats[side] >= kRepeatsToChange) shopper.hands[side] = seen;
  }
  hands_.cursor.gauge_noise(shopper.solved_wrists);
  shopper.cursor = hands_.cursor.update(shopper.skeleton, joints, shopper.confidences, changing, seconds);
  observation_.swipe = hands_.swipes.update(shopper.skeleton, joints, observation_.time);
  shopper.swipe_progress = hands_.swipes.progress();
  if (shopper.cursor || observation_.swipe) gestured_ = observation_.time;
}

const Observation& Vision::process(const Frame& frame) {
  const auto seconds = static_cast<float>(std::clamp(frame.time - observation_.time, 0.005, 1.0));
  // Whoever is there when the frames come back may be someone else.
  const bool after_outage = frame.time - observation_.time > kLongestGap;
  observation_.time = frame.time;
  observation_.arrival = frame.arrival;
  observation_.camera = frame.camera;
  observation_.swipe.reset();
  colour_delay_ = std::abs(frame.colour_delay) < kLongestColourDelay ? frame.colour_delay : 0;
  features_.raw = &frame.depth;
  planes_.update(frame);
  place_sensor();
  scene_watch_.update(frame, planes_.floor());
  observation_.knocked = scene_watch_.knocked();
  observation_.depth_share = share_with_depth(frame.depth);
  features_.visible = find_inside_of_rim(frame.depth);
  foreground_.room_from_camera = observation_.mounting.room_from_camera();
  keep_foreground(frame, planes_, scene_watch_.scene(), zone_.farthest + kCutOffBeyondZone, foreground_);

  const bool may_search = !scene_watch_.is_unsettled();
  if (after_outage) drop_shopper();
  if (observation_.shopper && !(may_search && give_way_to_rival(frame)) && !follow_shopper(frame, seconds))
    drop_shopper();
  if (!observation_.shopper && !(may_search && find_shopper(frame))) features_.cutout.clear();
  return observation_;
}

}  // namespace fitmirror
