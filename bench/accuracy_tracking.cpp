#include "bench/figures.h"
#include "bench/report.h"
#include "bench/strokes.h"
#include "bench/watch.h"
#include "daemon/tools/training/parallel.h"
#include "hal/image_file.h"
#include "sim/body/statistics.h"

namespace fitmirror::bench {
namespace {
constexpr int kPeople = 20;

template <class Trial>
std::vector<float> for_each_person(int count, Trial trial) {
  std::vector<float> results(count);
  for_each_in_parallel(count, [&](int person) { results[person] = trial(static_cast<std::uint32_t>(person)); });

  return results;
}

/// 1 if the shopper faced the right way at the half turn and at the end.
float turns_well(SensorKind sensor, std::uint32_t person) {
  float worst = 0;
  const float seconds = 2.5F + 0.15F * static_cast<float>(person);
  const Staging staging = scripted(person, fmt::format("stand 1, turn {}, stand 0.3", seconds));
  watch(filmed_by(sensor, staging), [&](const Observation& seen, const SimulatedShopper& scene) {
    if (std::abs(seen.time - 1 - seconds / 2) > 0.05 && seen.time < 1 + seconds) return;
    const float off =
        seen.shopper ? seen.shopper->pose.rotation[kPelvis].angularDistance(scene.true_act().pose.rotation[kPelvis])
                     : kPi;
    worst = std::max(worst, off);
  });
  return worst < radians(45) ? 1 : 0;
}

/// Seconds from the passer-by's clearing the view to the last frame with another person, or with joints 2.5 cm
/// further off than before.
float recovery_time(SensorKind sensor, std::uint32_t person) {
  Staging staging = scripted(person, "stand 1.2, point 0.2 0.3 0.3, point 0.8 0.6 0.3, stand 1");
  SimulatedPerson passer = simulated_person(person + 500, [](double time, const Skeleton& skeleton) {
    static const Script walk("walk_in");
    Act act = walk.act_at(1.0 + std::fmod(time, 1.1), skeleton);
    act.pose.root = Vec3(static_cast<float>(2.6 - time), act.pose.root.y(), 0);
    return act;
  });
  passer.place = staging.people[0].place + Vec3(0, 0, 0.9F);
  staging.people.push_back(passer);
  constexpr double kClear = 3.3;
  double last_wrong = 0;
  float undisturbed = 0;
  watch(filmed_by(sensor, staging), [&](const Observation& seen, const SimulatedShopper& scene) {
    const float error = joint_error(seen, scene);
    if (seen.time < 1.2) undisturbed = error;
    if (!seen.shopper || seen.shopper->number != 1 || error > undisturbed + 0.025F) last_wrong = seen.time;
  });
  return static_cast<float>(std::max(0.0, last_wrong - kClear));
}

/// The farthest that the cursor strays, in screen widths, from where it is at `from` seconds.
float cursor_wander(SensorKind sensor, std::uint32_t person, std::string_view steps, double from) {
  Staging staging = scripted(person, steps);
  staging.people[0].clothes.bag.reset();
  std::optional<Vec2> start;
  float farthest = 0;
  watch(filmed_by(sensor, staging), [&](const Observation& seen, const SimulatedShopper&) {
    if (seen.time < from) return;
    const Vec2 at = seen.shopper && seen.shopper->cursor ? seen.shopper->cursor->position : Vec2(9, 9);
    start = start.value_or(at);
    farthest = std::max(farthest, at.x() > 1 ? 1 : (at - *start).norm());
  });
  return farthest;
}

float foot_slide(SensorKind sensor, std::uint32_t person) {
  std::optional<Vec3> start;
  float farthest = 0;
  const Staging staging = scripted(person, "stand 2, swipe_left, wave");
  watch(filmed_by(sensor, staging), [&](const Observation& seen, const SimulatedShopper&) {
    if (seen.time < 2 || !seen.shopper) return;
    const Vec3 ankle = seen.shopper->skeleton.joints(seen.shopper->pose)[kAnkleJoint];
    start = start.value_or(ankle);
    farthest = std::max(farthest, (ankle - *start).norm());
  });
  return farthest;
}

/// 1 if a swipe each way, and then a wave, give those two swipes and no other.
float swipes_well(SensorKind sensor, std::uint32_t person) {
  Staging staging = scripted(person, "stand 1.5, swipe_left, stand 1, swipe_right, stand 1, wave, stand 0.5");
  staging.people[0].clothes.bag.reset();
  std::vector<Swipe> swipes;
  watch(filmed_by(sensor, staging), [&](const Observation& seen, const SimulatedShopper&) {
    if (seen.swipe) swipes.push_back(*seen.swipe);
  });
  return swipes == std::vector{Swipe::kLeft, Swipe::kRight} ? 1 : 0;
}

/// The share of steady frames in which the pointing hand's state is right.
float grip_accuracy(SensorKind sensor, std::uint32_t person) {
  Staging staging = scripted(person, "stand 1, point 0.6 0.35 1.2, grab 1.2");
  staging.people[0].clothes.bag.reset();
  std::vector<float> right;
  watch(filmed_by(sensor, staging), [&](const Observation& seen, const SimulatedShopper&) {
    const bool open = seen.time > 2.2 && seen.time < 3;
    if (!open && (seen.time < 3.5 || seen.time > 4.4)) return;
    right.push_back(seen.shopper && seen.shopper->hands[kRight] == (open ? HandState::kOpen : HandState::kClosed) ? 1
                                                                                                                  : 0);
  });
  return static_cast<float>(mean(right));
}

/// A crop of a raised hand, moved to `distance` if that is not 0: fewer pixels, coarser steps and fresh noise.
HandState classify_crop(const DepthImage& crop, float distance, KinectModel& kinect) {
  const Intrinsics camera{256, 256, 575.8F, 575.8F, 128, 128};
  std::vector<float> depths;
  for (const std::uint16_t value : crop.pixels) {
    if (value > 0) depths.push_back(static_cast<float>(value) * kMetresPerMillimetre);
  }
  const auto hand_depth = static_cast<float>(percentile(depths, 20));
  const float shift = distance > 0 ? distance - hand_depth : 0;
  const float shrink = (hand_depth + shift) / hand_depth;
  Image<float> inverse_depth(camera.width, camera.height);
  DepthImage raw(camera.width, camera.height);
  for (int y = 0; y < camera.height; ++y) {
    for (int x = 0; x < camera.width; ++x) {
      const int u = crop.width / 2 + nearest_int(static_cast<float>(x - 128) * shrink);
      const int v = crop.height / 2 + nearest_int(static_cast<float>(y - 128) * shrink);
      if (!crop.box().contains(u, v) || crop(u, v) == 0) continue;
      raw(x, y) = crop(u, v);
      inverse_depth(x, y) = 1 / (static_cast<float>(crop(u, v)) * kMetresPerMillimetre + shift);
    }
  }
  if (distance > 0) kinect.sense(camera, inverse_depth, MaskImage(camera.width, camera.height), raw.box(), raw);

  Cutout cutout{camera, {}, Image<float>(camera.width, camera.height), raw.box()};
  Vec3 sum = Vec3::Zero();
  float count = 0;
  for (int y = 0; y < camera.height; ++y) {
    for (int x = 0; x < camera.width; ++x) {
      const float depth = static_cast<float>(raw(x, y)) * kMetresPerMillimetre;
      if (std::abs(depth - hand_depth - shift) > 0.15F) continue;
      cutout.depth(x, y) = depth;
      sum += cutout.point(x, y);
      ++count;
    }
  }
  DepthFilter(camera).apply(raw, cutout);
  // A crop has no skeleton, so the hand is taken to be at its centroid and to point up.
  return HandShape().classify(cutout, sum / count, -Vec3::UnitY());
}
}  // namespace

void score_clips(Paths clips, Report& report) {
  constexpr int kPeopleEach = 4;
  constexpr double kLongest = 20;
  std::vector<float> errors;
  const SensorKind sensor = sensor_named_in(clips);
  for (const auto& file : clips) {
    if (std::ranges::count(kSensorKindNames, file) > 0) continue;
    const Clip clip = Clip::load_bvh(file);
    // The clip is danced on the spot, so that it stays in view.
    const Performance on_the_spot = [&clip](double time, const Skeleton& skeleton) {
      Pose pose = clip.pose_at(time, skeleton);
      for (const int axis : {0, 2}) pose.root[axis] = 0.3F * std::tanh(pose.root[axis] / 0.3F);
      return Act{pose};
    };
    const auto first = static_cast<std::uint32_t>(errors.size());
    const std::vector<float> each = for_each_person(kPeopleEach, [&](std::uint32_t person) {
      std::vector<float> frames;
      watch(
          filmed_by(sensor, random_staging(first + person, on_the_spot, std::min(kLongest, clip.duration()))),
          [&](const Observation& seen, const SimulatedShopper& scene) { frames.push_back(joint_error(seen, scene)); });
      return static_cast<float>(mean(frames));
    });
    report.note("simulated: joint error, " + file.stem().string(), 100 * mean(each), "cm");
    errors.insert(errors.end(), each.begin(), each.end());
  }
  report.at_most("simulated: joint error, mean of the clips", 100 * mean(errors), "cm", 3.5);
}

void score_strokes(Paths /*none*/, Report& report) {
  constexpr int kEach = 1000;
  constexpr std::uint32_t kUnseenSeed = 77;
  const Skeleton skeleton = Mannequin::shared().build(BodyStatistics::shipped().complete({})).skeleton;
  for (std::size_t gesture = 0; gesture < kGestureNames.size(); ++gesture) {
    report.note(fmt::format("simulated: {}, read rightly", kGestureNames[gesture]),
                percent_read_rightly(static_cast<Gesture>(gesture), skeleton, kEach, kUnseenSeed), "%");
  }
}

void score_behaviour(Paths words, Report& report) {
  const SensorKind sensor = sensor_named_in(words);
  const auto everyone = [&](auto trial, auto... more) {
    return for_each_person(kPeople, [&](std::uint32_t person) { return trial(sensor, person, more...); });
  };
  report.at_least("simulated: full turns followed, of 20", kPeople * mean(everyone(turns_well)), "", 19);
  report.at_least("simulated: a swipe each way and a wave read rightly, of 20", kPeople * mean(everyone(swipes_well)),
                  "", 19);
  report.at_most("simulated: recovery after a passer-by, worst", percentile(everyone(recovery_time), 100), "s", 0.5);
  const auto still = everyone(cursor_wander, "stand 2, point 0.6 0.4 4", 3.8);
  report.at_most("simulated: wander of a still hand's cursor in 3 s, mean", 100 * mean(still), "%", 0.5);
  report.note("simulated: the same, worst", 100 * percentile(still, 100), "%");
  const auto closing = everyone(cursor_wander, "stand 2, point 0.6 0.4 1.2, grab", 3.9);
  report.at_most("simulated: cursor's move as the hand closes, mean", 100 * mean(closing), "%", 0.5);
  report.note("simulated: open or closed, at 2.5 to 3 m", 100 * mean(everyone(grip_accuracy)), "%");
  report.note("simulated: slide of a standing foot, median", 1000 * percentile(everyone(foot_slide), 50), "mm");
}

void score_hands(Paths folder, Report& report) {
  KinectModel kinect(1);
  for (const float distance : {0.0F, 2.0F}) {
    std::vector<float> right;
    for (const HandState truth : {HandState::kOpen, HandState::kClosed}) {
      std::vector<std::filesystem::path> files(std::filesystem::directory_iterator(folder[0] / name_of(truth)), {});
      std::ranges::sort(files);
      for (const auto& file : files) {
        DepthImage crop;
        read_depth_png(file, crop);
        right.push_back(classify_crop(crop, distance, kinect) == truth ? 100 : 0);
      }
    }
    report.at_least(distance > 0 ? "hands: right when resampled to 2 m" : "hands: right as recorded", mean(right), "%",
                    distance > 0 ? 90 : 95);
  }
}

}  // namespace fitmirror::bench
