#include "daemon/tools/training/scenes.h"

#include "daemon/tools/training/furniture.h"
#include "daemon/tools/training/parallel.h"
#include "daemon/tools/training/random_pose.h"
#include "daemon/vision/pose/parts.h"
#include "sim/body/child.h"
#include "sim/body/statistics.h"
#include "sim/motion/postures.h"
#include "sim/shopper/props.h"

namespace fitmirror {
namespace {
// How often each thing happens.
constexpr float kShareOfChildren = 0.12F, kShareSeated = 0.1F, kShareWithGarment = 0.14F, kShareWithThing = 0.1F;
constexpr float kShareInCompany = 0.22F, kShareFurnished = 0.3F, kShareOfNobody = 0.09F;

Cast::Member random_member(const Population& population, Random& random) {
  OwnClothes clothes = OwnClothes::random(random);
  clothes.hair_thickness *= random.uniform(1, 1.8F);
  clothes.sleeve_ease += random.chance(0.25F) ? random.uniform(0, 0.025F) : 0;
  std::optional<Body> body;
  if (random.chance(kShareOfChildren)) {
    const BodyShape adult = BodyStatistics::shipped().sample(random, 0.9F);
    body = Mannequin::shared().build(as_child(adult, random.uniform(1.02F, 1.5F)));
  } else {
    body = population.draw(random);
  }
  Cast::Member member{Actor(body->shape, clothes, random.seed(), body), mannequin_parts()};
  const std::vector<Vec3>& vertices = member.actor.mesh().vertices;
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    if (v == member.parts.size()) member.parts.push_back(of_side(vertices[v].x() >= 0 ? kLeft : kRight, kHipPart));
    constexpr std::array kCoverParts{kHeadPart, kHeadPart, kSkirtPart, kCarriedPart};
    const Actor::Cover cover = member.actor.surfaces()[v].cover;
    if (cover != Actor::Cover::kBody) member.parts[v] = kCoverParts[static_cast<int>(cover)];
  }
  return member;
}

/// Someone in a scene. Until `place` they stand at the origin and face +z.
class Extra {
 public:
  Extra(const Cast& cast, Random& random)
      : member_(cast.members[random.below(static_cast<int>(cast.members.size()))].value()),
        skeleton_(member_.actor.body().skeleton),
        act_(random_act(member_.actor.body(), cast.clips, random)),
        random_(random) {
    if (random.chance(0.15F)) act_.pose = with_posed_arms(body(), random_stance(body(), random), random);
    if (random.chance(0.07F)) act_.pose = random_stance(body(), random);
    act_ = member_.actor.in_shoes(act_);
    const bool upright = joints()[kNeckJoint].z() - act_.pose.root.z() < 0.2F;
    if (upright && random.chance(kShareSeated)) sit();
    if (upright && random.chance(kShareWithGarment)) hold_garment();
  }

  [[nodiscard]] JointPositions joints() const { return skeleton_.joints(act_.pose); }
  [[nodiscard]] float heading() const { return heading_; }

  void place(float heading, const Vec3& spot) {
    heading_ = heading;
    act_.pose = turned_by(rotation_y(heading), act_.pose);
    act_.pose.root += spot;
    for (Mesh* mesh : {&seat_, &carried_}) *mesh = placed(*mesh, heading, spot);
  }

  /// With the nearer hand, unless it holds a garment.
  void touch(const Vec3& point) {
    const JointPositions at = joints();
    const bool left = (at[kShoulderJoint] - point).norm() < (at[of_side(kRight, kShoulderJoint)] - point).norm();
    const Side side = left == random_.chance(0.8F) ? kLeft : kRight;
    const Vec3 wrist = point + 0.07F * (at[of_side(side, kShoulderJoint)] - point).normalized();
    if (carried_.vertices.empty()) reach_to(skeleton_, act_.pose, side, wrist);
  }

  void add_to(TrainingScene& scene, bool meant) {
    if (random_.chance(kShareWithThing)) hold_thing();
    Mesh mesh{{}, member_.actor.mesh().triangles};
    member_.actor.pose(act_, mesh.vertices);
    crumple(mesh.vertices);
    scene.mesh.append(mesh);
    for (std::size_t v = 0; v < mesh.vertices.size(); ++v) {
      scene.labels.push_back(meant ? member_.parts[v] : kNotTheirs);
      scene.dark.push_back(member_.actor.surfaces()[v].dark ? 1 : 0);
    }
    add(scene, headwear(), meant ? int{kHeadPart} : kNotTheirs);
    add(scene, carried_, meant ? int{kCarriedPart} : kNotTheirs);
    add(scene, seat_, kNotTheirs);
  }

  static void add(TrainingScene& scene, const Mesh& mesh, int label) {
    scene.mesh.append(mesh);
    scene.labels.resize(scene.mesh.vertices.size(), label);
    scene.dark.resize(scene.mesh.vertices.size(), 0);
  }

 private:
  [[nodiscard]] const Body& body() const { return member_.actor.body(); }

  void sit() {
    const float height = random_.uniform(0.85F, 1.1F) * body().shape.metres[measure::kKneeHeight];
    act_.pose.root.x() = act_.pose.root.z() = 0;
    sit_down(skeleton_, act_.pose, height, std::max(0.0F, random_.uniform(-0.08F, 0.1F)));
    for (const Side side : kSides) {
      Quat &thigh = act_.pose.rotation[of_side(side, kThigh)], &shin = act_.pose.rotation[of_side(side, kShin)];
      thigh = rotation_y(outward(side) * random_.uniform(-0.08F, 0.3F)) * thigh;
      shin *= rotation_x(random_.normal(0.2F));
    }
    const float width = body().shape.metres[measure::kHipBreadth] + random_.uniform(0.05F, 0.14F);
    seat_ = placed(random_seat(height, width, random_), 0, {0, 0, -kPelvisFromSeatBack});
  }

  /// By its hanger beside the body, or before it with one hand or two.
  void hold_garment() {
    const JointPositions at = joints();
    const float scale = skeleton_.arm_length() / 0.55F;
    const float front = std::max(at[kNeckJoint].z(), at[kPelvisJoint].z()) + 0.07F +
                        0.5F * body().shape.metres[measure::kWaistDepth] + 0.3F * square(random_.uniform());
    const float kind = random_.uniform();
    const Side side = kSides[random_.below(2)];
    const float width = scale * (kind > 0.85F ? random_.uniform(0.12F, 0.3F) : random_.uniform(0.34F, 0.58F));
    Vec3 hook{at[kNeckJoint].x() + random_.normal(0.07F), at[kNeckJoint].y() + scale * random_.uniform(-0.35F, 0.1F),
              front};
    if (kind < 0.35F) {
      for (const Side hand : kSides)
        reach_to(skeleton_, act_.pose, hand, hook + on_side(hand, Vec3(0.45F * width, -0.04F, -0.05F)));
    } else {
      if (kind > 0.6F) hook += Vec3{outward(side) * scale * random_.uniform(0.2F, 0.7F), 0, 0};
      if (std::abs(hook.x() - at[kNeckJoint].x()) > 0.45F) hook.z() -= random_.uniform(0, 0.25F);
      const Vec3 grip{0, random_.uniform(-0.05F, 0.08F), random_.uniform(-0.05F, 0.04F)};
      reach_to(skeleton_, act_.pose, side, hook + grip + on_side(side, Vec3(0.05F, 0, 0)));
      hook.head<2>() = (joints()[of_side(side, kHandJoint)] - grip).head<2>();
    }
    carried_ = placed(hanging_garment_mesh(width, random_), random_.normal(kind > 0.6F ? 0.5F : 0.1F), hook);
  }

  /// A phone, a parcel, a ball, a stick or a rucksack.
  void hold_thing() {
    const JointPositions at = joints();
    const Vec3& hand = at[of_side(kSides[random_.below(2)], kHandJoint)];
    const Vec3 away = Vec3(hand.x() - at[kNeckJoint].x(), 0, hand.z() - at[kNeckJoint].z()).normalized();
    const Vec3 size = Vec3{random_.uniform(0.03F, 0.2F), random_.uniform(0.05F, 0.2F), random_.uniform(0.01F, 0.12F)};
    const float kind = random_.uniform();
    if (kind < 0.35F) {
      carried_.append(
          placed(box_mesh(-size, size), random_.normal(0.7F), hand + away * size.x() - Vec3(0, 0.5F * size.y(), 0)));
    } else if (kind < 0.55F) {
      carried_.append(
          ellipsoid_mesh(hand + away * (size.x() + random_.uniform(0, 0.3F)), Vec3::Constant(size.x() + 0.03F)));
    } else if (kind < 0.8F) {
      carried_.append(rod_mesh(hand, hand + 0.2F * away + random_.normal3(0.35F), random_.uniform(0.01F, 0.03F)));
    } else {
      const Vec3 back = mix(at[kPelvisJoint], at[kNeckJoint], 0.55F) - rotation_y(heading_) * Vec3(0, 0, 0.2F);
      carried_.append(placed(ellipsoid_mesh(Vec3::Zero(), {0.16F, 0.24F, 0.12F}), heading_, back));
    }
  }

  /// A hat, a hood, a bun or a mass of hair.
  Mesh headwear() {
    if (random_.chance(0.75F)) return {};
    const Vec3 offset{0, random_.uniform(-0.06F, 0.08F), random_.uniform(-0.08F, 0.01F)};
    const Vec3 radii{random_.uniform(0.06F, 0.14F), random_.uniform(0.04F, 0.13F), random_.uniform(0.07F, 0.13F)};
    return placed(ellipsoid_mesh(offset, radii), heading_, joints()[kHeadJoint]);
  }

  /// Real clothes bulge where these do not, so that no one surface can be learnt by heart.
  void crumple(std::vector<Vec3>& vertices) {
    const float size = 0.011F * random_.uniform();
    const std::array waves{random_.normal3(14), random_.normal3(14), random_.normal3(20)};
    const Vec3 phases = random_.normal3(3);
    for (Vec3& vertex : vertices) {
      const Eigen::Array4f angles(waves[0].dot(vertex), waves[1].dot(vertex), waves[2].dot(vertex), 0);
      vertex += size * (angles + Eigen::Array4f(phases.x(), phases.y(), phases.z(), 0)).sin().head<3>().matrix();
    }
  }

  const Cast::Member& member_;
  const Skeleton& skeleton_;
  Act act_;
  Random& random_;
  float heading_ = 0;
  Mesh seat_, carried_;
};

float random_heading(Random& random) { return random.chance(0.68F) ? random.normal(0.35F) : random.uniform(-kPi, kPi); }

Vec3 spot_at(float distance, Random& random) {
  const float bearing =
      random.chance(0.6F) ? (random.chance(0.5F) ? 0 : kPi) + random.normal(0.35F) : random.uniform(-kPi, kPi);
  return distance * Vec3(std::cos(bearing), 0, std::sin(bearing));
}

/// Someone beside the person: holding or shaking hands, with an arm round them, or just there.
Extra companion_of(Extra& person, const Cast& cast, Random& random) {
  Extra companion(cast, random);
  const Vec3 spot = spot_at(0.42F + 0.8F * random.uniform() * random.uniform(0.4F, 1), random);
  companion.place(random.chance(0.25F) ? std::atan2(-spot.x(), -spot.z()) : random_heading(random), spot);
  const float kind = random.uniform();
  const Vec3 theirs = companion.joints()[kNeckJoint], ours = person.joints()[kNeckJoint];
  if (kind < 0.45F) {
    const Vec3 hands = (theirs + ours) / 2 + Vec3{0, -random.uniform(0.25F, 0.6F), random.uniform(0, 0.2F)};
    person.touch(hands);
    companion.touch(hands);
  } else if (kind < 0.7F) {
    const Vec3 behind{0, -random.uniform(0, 0.4F), -0.1F};
    random.chance(0.5F) ? person.touch(theirs + behind) : companion.touch(ours + behind);
  }
  return companion;
}

/// Mostly the head, as tracking gives it. A search may begin on a hand or a shoulder.
Vec3 random_anchor(const JointPositions& joints, Random& random) {
  const float kind = random.uniform();
  if (kind < 0.93F) return joints[kHeadJoint] + random.normal3(kind < 0.75F ? 0.03F : 0.09F);
  const Vec3& other = joints[of_side(kSides[random.below(2)], random.chance(0.6F) ? kHandJoint : kShoulderJoint)];
  return (other.y() > joints[kNeckJoint].y() - 0.2F ? other : joints[kNeckJoint]) + random.normal3(0.05F);
}

void anchor_on_furniture(TrainingScene& scene, const Cast& cast, Random& random) {
  const Mesh thing = random.chance(0.5F) ? random_decoy(random) : random_furniture(random);
  Extra::add(scene, placed(thing, random.normal(0.7F), Vec3::Zero()), kNotTheirs);
  const Vec3 top = std::ranges::max(scene.mesh.vertices, {}, [](const Vec3& vertex) { return vertex.y(); });
  scene.top = top.y();
  scene.anchor = top - Vec3(0, 0.11F, 0) + random.normal3(0.04F);
  if (random.chance(0.2F)) scene.anchor = Vec3(0, 1.55F, 0.2F) + random.normal3(0.2F);  // Where someone has just been.
  if (random.chance(0.7F)) return;
  Extra bystander(cast, random);
  bystander.place(random_heading(random),
                  Vec3(scene.anchor.x(), 0, scene.anchor.z()) + spot_at(random.uniform(0.8F, 1.3F), random));
  bystander.add_to(scene, false);
}
}  // namespace

Cast::Cast(const Population& population, std::vector<Clip> motion, int size, std::uint32_t seed)
    : members(size), clips(std::move(motion)) {
  for_each_in_parallel(size, [&](int i) {
    Random random(seed * 1'000'003U + i);
    members[i] = random_member(population, random);
  });
}

TrainingScene random_scene(const Cast& cast, Random& random) {
  TrainingScene scene;
  if (random.chance(kShareOfNobody)) {
    anchor_on_furniture(scene, cast, random);
  } else {
    Extra person(cast, random);
    person.place(random_heading(random), Vec3::Zero());
    std::optional<Extra> companion;
    if (random.chance(kShareInCompany)) companion.emplace(companion_of(person, cast, random));
    const JointPositions joints = person.joints();
    scene.anchor = random_anchor(joints, random);
    if (companion) {
      const auto distance = [&](const Extra& someone) { return (someone.joints()[kHeadJoint] - scene.anchor).norm(); };
      if (distance(*companion) < 2 * distance(person)) scene.anchor = joints[kHeadJoint];
      companion->add_to(scene, false);
    }
    person.add_to(scene, true);
    scene.joints = joints;
    scene.heading = person.heading();
    scene.top = joints[kHeadJoint].y() + 0.12F;
  }
  for (int count = random.chance(kShareFurnished) ? 1 + random.below(3) : 0; count > 0; --count) {
    const Vec3 spot = spot_at(random.uniform(0.5F, 1.4F), random);
    const Mesh thing = random_furniture(random);
    const Mesh in_place = placed(thing, random.normal(0.7F), spot);
    const auto in_the_way = [](const Vec3& at) {
      return std::abs(at.x()) < 0.25F && at.z() > -0.2F && (at.z() < 0.3F || at.y() > 1);
    };
    if (std::ranges::none_of(in_place.vertices, in_the_way)) Extra::add(scene, in_place, kNotTheirs);
  }
  const Vec3 stretch = Vec3::Ones() + Vec3{random.normal(0.035F), random.normal(0.02F), random.normal(0.05F)};
  for (Vec3& vertex : scene.mesh.vertices) vertex.array() *= stretch.array();
  scene.anchor.array() *= stretch.array();
  for (int joint = 0; scene.joints && joint < kJointCount; ++joint) (*scene.joints)[joint].array() *= stretch.array();
  return scene;
}

}  // namespace fitmirror
