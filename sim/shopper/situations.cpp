#include "sim/shopper/situations.h"

#include "sim/body/child.h"
#include "sim/body/limb_ik.h"
#include "sim/motion/postures.h"
#include "sim/shopper/props.h"

namespace fitmirror {
namespace {
/// Lets `change(time, skeleton, pose)` alter each pose of a performance, as if it stood at the origin and faced +z.
template <class Change>
Performance altered(Performance performance, const Change& change) {
  return [performance = std::move(performance), change](double time, const Skeleton& skeleton) {
    Act act = performance(time, skeleton);
    const Vec3 spot(act.pose.root.x(), 0, act.pose.root.z());
    const Quat heading = rotation_y(heading_of(act.pose.rotation[kPelvis].toRotationMatrix()));
    act.pose.root -= spot;
    act.pose = turned_by(heading.conjugate(), act.pose);
    change(time, skeleton, act.pose);
    act.pose = turned_by(heading, act.pose);
    act.pose.root += spot;
    return act;
  };
}

float stature_of(const SimulatedPerson& person) {
  return (person.scanned ? person.scanned->shape : person.shape).metres[measure::kStature];
}

/// They stand at the shopper's left, which leaves the right hand free to browse.
void add_companion(Staging& staging, Random& random) {
  constexpr float kHalfHand = 0.035F;
  SimulatedPerson& shopper = staging.people.front();
  SimulatedPerson companion = simulated_person(1 + random.below(100'000), shopper.performance);
  const Vec3 apart{random.uniform(0.6F, 0.85F), 0, random.uniform(-0.15F, 0.15F)};
  const Vec3 hands = apart / 2 + Vec3(0, 0.52F * std::max(stature_of(shopper), stature_of(companion)), 0.08F);
  shopper.clothes.bag.reset();
  companion.clothes.bag.reset();
  shopper.performance = altered(shopper.performance, [=](double, const Skeleton& skeleton, Pose& pose) {
    reach_to(skeleton, pose, kLeft, hands - Vec3(kHalfHand, 0, 0));
  });
  companion.performance = altered(companion.performance, [=](double, const Skeleton& skeleton, Pose& pose) {
    reach_to(skeleton, pose, kRight, hands - apart + Vec3(kHalfHand, 0, 0));
    pose.rotation[of_side(kRight, kHand)].setIdentity();
    pose.root += apart;
  });
  companion.place = shopper.place;
  staging.people.push_back(std::move(companion));
}

void hand_over_garment(SimulatedPerson& shopper, bool in_front, Random& random) {
  constexpr double kSecondsToMove = 0.7;
  const float stature = stature_of(shopper);
  const float front = 0.5F * shopper.shape.metres[measure::kWaistDepth] + random.uniform(0.14F, 0.24F);
  const Vec3 before{0.05F, random.uniform(0.74F, 0.8F) * stature, front};
  const Vec3 beside{random.uniform(0.32F, 0.38F) * stature, random.uniform(0.68F, 0.78F) * stature, 0.2F};
  shopper.clothes.bag.reset();
  shopper.props.push_back({hanging_garment_mesh(random.uniform(0.38F, 0.5F), random), {188, 64, 70}, kLeft});
  shopper.performance = altered(shopper.performance, [=](double time, const Skeleton& skeleton, Pose& pose) {
    constexpr double kPeriod = 2 * (kSecondsInFront + kSecondsToMove);
    const auto from_middle = static_cast<float>(std::abs(std::remainder(time - kSecondsInFront / 2, kPeriod)));
    const float aside =
        in_front ? smoothstep(kSecondsInFront / 2, kSecondsInFront / 2 + kSecondsToMove, from_middle) : 1;
    reach_to(skeleton, pose, kLeft, mix(before, beside, aside));
  });
}

void seat_in_wheelchair(SimulatedPerson& shopper, Random& random) {
  constexpr float kFootRest = 0.08F;
  const float seat = random.uniform(0.46F, 0.53F);
  Mesh chair = wheelchair_mesh(seat, shopper.shape.metres[measure::kHipBreadth] + 0.08F);
  for (Vec3& vertex : chair.vertices) vertex.z() -= kPelvisFromSeatBack;
  shopper.clothes.bag.reset();
  shopper.clothes.sole = 0;
  shopper.props.push_back({std::move(chair), {52, 54, 60}, std::nullopt});
  shopper.performance = altered(shopper.performance, [=](double, const Skeleton& skeleton, Pose& pose) {
    sit_down(skeleton, pose, seat, kFootRest);
  });
}
}  // namespace

void arrange(Situation situation, Staging& staging) {
  constexpr float kNearDistance = 1.3F, kNearAim = 1.36F;  // A small shop aims its sensor at the chest.
  Random random(staging.seed + 4'000);
  SimulatedPerson& shopper = staging.people.front();
  Mounting& mounting = staging.mounting;
  switch (situation) {
    case Situation::kAlone:
      return;
    case Situation::kCompanion:
      return add_companion(staging, random);
    case Situation::kGarmentBeside:
    case Situation::kGarmentInFront:
      return hand_over_garment(shopper, situation == Situation::kGarmentInFront, random);
    case Situation::kWheelchair:
      return seat_in_wheelchair(shopper, random);
    case Situation::kChild:
      shopper.shape = as_child(shopper.shape, 1.1F + 0.35F * square(random.uniform()));
      shopper.scanned.reset();
      return;
    case Situation::kNear:
      shopper.place = Vec3(shopper.place.x() / 2, 0, -kNearDistance);
      mounting.pitch = std::atan2(mounting.height - kNearAim, kNearDistance);
      return;
    case Situation::kRim:
      const float highest_seen = stature_of(shopper) - random.uniform(0.03F, 0.1F);
      const Intrinsics& camera = staging.camera;
      staging.quirks.rim = true;
      mounting.pitch = std::atan2(mounting.height - highest_seen, -shopper.place.z()) +
                       std::atan2(camera.cy - static_cast<float>(inside_rim(camera).top), camera.fy);
  }
}

}  // namespace fitmirror
