#include "sim/shopper/simulated_shopper.h"

#include "sim/body/limb_ik.h"
#include "sim/body/statistics.h"
#include "sim/geometry/colour.h"
#include "sim/geometry/raster.h"

namespace fitmirror {
namespace {
constexpr double kFramePeriod = 1.0 / 30;
constexpr int kLongestShadow = 14;  // Pixels of the projector's shadow beside a person.
constexpr float kBackWall = -4.4F;
constexpr float kSideWall = 3.2F;

Rgb shaded(Rgb colour, float light) {
  const auto scale = [light](std::uint8_t value) {
    return static_cast<std::uint8_t>(std::min(255.0F, light * static_cast<float>(value)));
  };
  return {scale(colour.r), scale(colour.g), scale(colour.b)};
}

Rgb floorboards(const Vec3& at) {
  const float board = std::floor(at.x() / 0.16F);
  const bool seam = at.x() / 0.16F - board < 0.04F;
  return shaded({190, 160, 124}, (seam ? 0.86F : 0.97F) + 0.035F * std::sin(board * 12.9F) + 0.03F * (at.z() + 3));
}

Rgb wallpaper(Rgb paint, const Vec3& at) {
  if (at.y() < 0.1F) return {244, 242, 238};
  return shaded(paint, 0.9F + 0.03F * at.y() + 0.07F * std::exp(-square(at.x() / 1.5F)));
}

Rgb lit(Rgb albedo, const Vec3& normal, const Lighting& lighting) {
  // The camera exposes for the walls that it faces.
  const float exposure = 1 / mix(lighting.shading(Vec3::UnitZ()), 1.0F, 0.35F);
  return from_linear(to_linear(albedo).cwiseProduct(lighting.colour) * (exposure * lighting.shading(normal)));
}
}  // namespace

Performance perform(Script script) {
  return [script = std::move(script)](double time, const Skeleton& skeleton) { return script.act_at(time, skeleton); };
}

Performance perform(Clip clip) {
  return [clip = std::move(clip)](double time, const Skeleton& skeleton) { return Act{clip.pose_at(time, skeleton)}; };
}

SimulatedPerson simulated_person(std::uint32_t seed, Performance performance) {
  SimulatedPerson role{.shape = {}, .clothes = {}, .performance = std::move(performance)};
  if (seed == 0) {
    SomeMeasurements given;
    given[measure::kStature] = 1.68F;
    given[measure::kChest] = 0.89F;
    given[measure::kWaist] = 0.73F;
    given[measure::kHip] = 0.98F;
    role.shape = BodyStatistics::shipped().complete(given, Form::kFemale);
    role.clothes.hair_length = 0.04F;
    role.clothes.hair_thickness = 0.01F;
    return role;
  }
  Random random(seed);
  role.shape = BodyStatistics::shipped().sample(random, 1.1F);
  role.clothes = OwnClothes::random(random);
  return role;
}

SimulatedShopper::SimulatedShopper(Staging staging)
    : staging_(std::move(staging)),
      camera_from_room_(
          (Rigid{rotation_y(staging_.heading).toRotationMatrix()} * staging_.mounting.room_from_camera()).inverse()),
      kinect_(staging_.seed, staging_.quirks) {
  for (const SimulatedPerson& role : staging_.people)
    actors_.emplace_back(role.scanned ? role.scanned->shape : role.shape, role.clothes, role.dressing_seed,
                         role.scanned);
  dark_.reset(staging_.camera.width, staging_.camera.height);
  mask_ = dark_;
  draw_room();
}

void SimulatedShopper::draw_room() {
  const Intrinsics& camera = staging_.camera;
  const Rigid room_from_camera = camera_from_room_.inverse();
  inverse_depth_.reset(camera.width, camera.height);
  colour_.reset(camera.width, camera.height);
  for (int y = 0; y < camera.height; ++y) {
    for (int x = 0; x < camera.width; ++x) {
      const Vec3 ray = room_from_camera.rotation * unproject(camera, x, y, 1);
      const float to_floor = -ray.y() / staging_.mounting.height;
      const float nearest = std::max({to_floor, ray.z() / kBackWall, std::abs(ray.x()) / kSideWall});
      const Vec3 at = room_from_camera.position + ray / nearest;
      inverse_depth_(x, y) = nearest;
      const Vec3 wall_normal = at.z() < kBackWall + 1e-3F ? Vec3::UnitZ() : Vec3(std::copysign(1.0F, -at.x()), 0, 0);
      colour_(x, y) = nearest == to_floor ? lit(floorboards(at), Vec3::UnitY(), staging_.lighting)
                                          : lit(wallpaper(staging_.wall, at), wall_normal, staging_.lighting);
    }
  }
  const auto furnish = [&](const Vec3& low, const Vec3& high, Rgb colour) {
    Mesh box = box_mesh(low, high);
    draw(box.vertices, box.triangles, std::vector<Actor::Surface>(box.vertices.size(), {colour}), false);
  };
  if (staging_.furnished) {
    furnish({1.25F, 0, -4.4F}, {2.1F, 1.9F, -3.95F}, {206, 190, 166});
    furnish({-2.0F, 0, -4.0F}, {-1.15F, 0.44F, -3.55F}, {112, 132, 128});
    furnish({-1.9F, 1.15F, -4.4F}, {-1.2F, 2.0F, -4.37F}, {186, 148, 132});
  }
  room_inverse_depth_ = inverse_depth_;
  room_colour_ = colour_;
  room_depth_.reset(camera.width, camera.height);
  if (staging_.still_room) kinect_.sense(camera, inverse_depth_, dark_, room_depth_.box(), room_depth_);
}

Box SimulatedShopper::draw(std::vector<Vec3>& vertices, std::span<const Triangle> triangles,
                           std::span<const Actor::Surface> surfaces, bool is_shopper) {
  normals_.resize(vertices.size());
  compute_normals(vertices, triangles, normals_);
  for (Vec3& vertex : vertices) vertex = camera_from_room_ * vertex;
  return rasterise(staging_.camera, vertices, triangles, inverse_depth_,
                   [&](int x, int y, const Triangle& triangle, const Vec3& weights) {
                     int nearest = 0;
                     weights.maxCoeff(&nearest);
                     const Actor::Surface& surface = surfaces[triangle[nearest]];
                     dark_(x, y) = surface.dark ? 1 : 0;
                     mask_(x, y) = is_shopper && surface.cover != Actor::Cover::kBag ? 1 : 0;
                     Vec3 normal = Vec3::Zero();
                     for (int i = 0; i < 3; ++i) normal += weights[i] * normals_[triangle[i]];
                     colour_(x, y) = lit(surface.colour, normal, staging_.lighting);
                   });
}

Box SimulatedShopper::draw(const Prop& prop, const Skeleton& skeleton, const Pose& pose) {
  const Quat heading = rotation_y(heading_of(pose.rotation[kPelvis].toRotationMatrix()));
  const Vec3 origin =
      prop.hand ? skeleton.joints(pose)[of_side(*prop.hand, kHandJoint)] : Vec3(pose.root.x(), 0, pose.root.z());
  vertices_ = prop.mesh.vertices;
  for (Vec3& vertex : vertices_) vertex = origin + heading * vertex;
  return draw(vertices_, prop.mesh.triangles, std::vector<Actor::Surface>(vertices_.size(), {prop.colour}), false);
}

ReadResult SimulatedShopper::read(Frame& frame) {
  const double time = static_cast<double>(frame_) * kFramePeriod;
  if (!staging_.repeat && time > staging_.seconds - kFramePeriod / 2) return ReadResult::kEnded;
  ++frame_;
  inverse_depth_ = room_inverse_depth_;
  if (staging_.colour) colour_ = room_colour_;
  dark_.fill(dark_.box(), 0);
  mask_.fill(mask_.box(), 0);
  Box changed = staging_.still_room ? Box{} : mask_.box();
  const auto note = [&](const Box& drawn) {
    changed.include(drawn.left - kLongestShadow, drawn.top - kLongestShadow);
    changed.include(drawn.right + kLongestShadow, drawn.bottom + kLongestShadow);
  };
  for (std::size_t i = 0; i < actors_.size(); ++i) {
    const SimulatedPerson& role = staging_.people[i];
    Act act = actors_[i].in_shoes(role.performance(std::fmod(time, staging_.seconds), actors_[i].body().skeleton));
    act.pose.root += role.place;
    if (i == 0) shopper_act_ = act;
    actors_[i].pose(act, vertices_);
    note(draw(vertices_, actors_[i].mesh().triangles, actors_[i].surfaces(), i == 0));
    for (const Prop& prop : role.props) note(draw(prop, actors_[i].body().skeleton, act.pose));
  }
  frame.camera = staging_.camera;
  frame.time = time;
  frame.depth = room_depth_;
  kinect_.sense(frame.camera, inverse_depth_, dark_, changed.within(frame.depth.box()), frame.depth);
  frame.colour.reset(0, 0);
  if (staging_.colour) frame.colour = colour_;
  return ReadResult::kFrame;
}

JointPositions SimulatedShopper::true_joints() const {
  JointPositions joints = true_body().skeleton.joints(shopper_act_.pose);
  for (Vec3& joint : joints) joint = camera_from_room_ * joint;
  return joints;
}

}  // namespace fitmirror
