#include "daemon/tools/training/examples.h"

#include "daemon/vision/pose/frame_features.h"
#include "sim/geometry/raster.h"

namespace fitmirror {
namespace {
constexpr int kFilmWidth = 320, kFilmHeight = 240;  // As vision's own grid.

SensorQuirks any_sensor(Random& random) {
  const float kind = random.uniform();
  SensorQuirks quirks{.bridged_pixels = random.chance(0.4F) ? 1 : 0, .spread_pixels = random.chance(0.3F) ? 1 : 0};
  quirks.banding = random.uniform(0, 0.5F);
  quirks.rim = random.chance(0.4F);
  if (kind > 0.75F) quirks.kind = kind > 0.9F ? SensorKind::kTimeOfFlight : SensorKind::kStereo;
  quirks.blurred_pixels = 2 + random.below(5);
  return quirks;
}
}  // namespace

TrainingCamera::TrainingCamera()
    : inverse_depth_(kFilmWidth, kFilmHeight),
      dark_(kFilmWidth, kFilmHeight),
      labels_(kFilmWidth, kFilmHeight),
      raw_(kFilmWidth, kFilmHeight) {
  foreground_.depth.reset(kFilmWidth, kFilmHeight);
}

Box TrainingCamera::draw(const TrainingScene& scene, const Rigid& camera_from_scene) {
  vertices_.clear();
  for (const Vec3& vertex : scene.mesh.vertices) vertices_.push_back(camera_from_scene * vertex);
  std::ranges::fill(inverse_depth_.pixels, 0);
  std::ranges::fill(dark_.pixels, 0);
  std::ranges::fill(labels_.pixels, kNotTheirs);
  return rasterise(foreground_.camera, vertices_, scene.mesh.triangles, inverse_depth_,
                   [&](int x, int y, const Triangle& triangle, const Vec3& weights) {
                     int corner = 0;
                     weights.maxCoeff(&corner);
                     dark_(x, y) = scene.dark[triangle[corner]];
                     labels_(x, y) = scene.labels[triangle[corner]];
                   });
}

void TrainingCamera::draw_room(const Room& room, const Rigid& scene_from_camera, const Box& area) {
  const Vec3& eye = scene_from_camera.position;
  const Vec3 floor = scene_from_camera.rotation.row(1) / -eye.y();
  const Vec3 wall =
      scene_from_camera.rotation.transpose() * room.wall_normal / -(room.wall_normal.dot(eye) + room.wall_distance);
  for (int y = area.top; y < area.bottom; ++y) {
    for (int x = area.left; x < area.right; ++x) {
      const Vec3 ray = unproject(foreground_.camera, x, y, 1);
      const float nearest = std::max(floor.dot(ray), wall.dot(ray));
      if (nearest <= inverse_depth_(x, y)) continue;
      inverse_depth_(x, y) = nearest;
      labels_(x, y) = kNotTheirs;
    }
  }
}

void TrainingCamera::keep_foreground(const Room& room, const Rigid& scene_from_camera, const Box& area) {
  std::ranges::fill(foreground_.depth.pixels, 0);
  for (int y = area.top; y < area.bottom; ++y) {
    for (int x = area.left; x < area.right; ++x) {
      const float depth = static_cast<float>(raw_(x, y)) * kMetresPerMillimetre;
      const Vec3 at = scene_from_camera * unproject(foreground_.camera, x, y, depth);
      const bool on_wall = room.wall_normal.dot(at) + room.wall_distance < 0.04F + 1.5F * depth_step(depth);
      const bool removed = (room.floor_found && at.y() < room.lowest_kept) || (room.wall_found && on_wall);
      if (!removed) foreground_.depth(x, y) = depth;
    }
  }
}

/// The sensor moves outlines, so a reading is of the surface near it that has its depth. One between two is nobody's.
int TrainingCamera::label_at(const SparseDepth::Site& site) const {
  constexpr float kMetresPerPixelAway = 0.015F;
  float best = 0.07F + 2 * depth_step(site.depth);
  int label = kNotTheirs;
  const Box around = Box{site.x, site.y, site.x + 1, site.y + 1}.grown(2).within(labels_.box());
  for (int y = around.top; y < around.bottom; ++y) {
    for (int x = around.left; x < around.right; ++x) {
      const auto pixels = static_cast<float>(std::max(std::abs(x - site.x), std::abs(y - site.y)));
      const float gap = std::abs(1 / inverse_depth_(x, y) - site.depth) + kMetresPerPixelAway * pixels;
      if (gap < best) std::tie(best, label) = std::pair(gap, labels_(x, y));
    }
  }
  return label;
}

/// Returns false when too little shows.
bool TrainingCamera::try_filming(const TrainingScene& scene, Random& random) {
  constexpr int kFewestSites = 60;
  const float focal_length = kFilmWidth * random.uniform(0.72F, 0.98F);
  const Intrinsics camera{kFilmWidth, kFilmHeight, focal_length, focal_length, kFilmWidth / 2.0F, kFilmHeight / 2.0F};
  const float distance = random.chance(0.17F) ? random.uniform(0.9F, 2) : random.uniform(2, 3.9F);
  Mounting mounting{random.uniform(0.6F, random.chance(0.1F) ? 2.7F : 2), 0, random.normal(0.02F)};
  const float half_view = distance * camera.cy / focal_length;
  const float aim = std::max(scene.top / 2, scene.top - 0.8F * half_view) + random.normal(0.13F);
  mounting.pitch = std::atan2(mounting.height - aim, distance);
  const Vec3 spot(distance * std::clamp(random.normal(0.17F), -0.5F, 0.5F), 0, -distance);
  const Rigid room_from_scene{Mat3::Identity(), spot};
  const Rigid scene_from_camera = room_from_scene.inverse() * mounting.room_from_camera();

  Room room{rotation_y(random.normal(0.4F)) * Vec3::UnitZ(), 0.3F + 2.5F * square(random.uniform()),
            random.chance(0.88F), random.chance(0.92F), random.uniform(0.03F, random.chance(0.2F) ? 0.14F : 0.07F)};
  const SensorQuirks quirks = any_sensor(random);
  foreground_.camera = camera;
  foreground_.visible = quirks.rim ? inside_rim(camera) : raw_.box();
  const Box drawn = draw(scene, scene_from_camera.inverse());
  const Box area = room.wall_found && room.floor_found ? drawn.grown(6).within(raw_.box()) : raw_.box();
  draw_room(room, scene_from_camera, area);
  sensor_.restart(random.seed(), quirks);
  sensor_.sense(camera, inverse_depth_, dark_, area, raw_);
  keep_foreground(room, scene_from_camera, area);

  // The floor's estimate is never exact, and with no floor the settings may be far out.
  mounting.pitch += random.normal(random.chance(0.15F) ? 0.12F : 0.03F);
  foreground_.room_from_camera = mounting.room_from_camera();
  const Rigid believed_from_scene = foreground_.room_from_camera * scene_from_camera.inverse();
  example_.input.sample(foreground_, believed_from_scene * scene.anchor);
  example_.heading = wrapped(scene.heading - FrameFeatures::heading_to_sensor(spot));
  const bool facing_away = std::cos(example_.heading) < 0;
  example_.labels.clear();
  for (const SparseDepth::Site& site : example_.input.sites()) {
    const int label = label_at(site);
    example_.labels.push_back(facing_away && label != kNotTheirs ? mirrored_part(label) : label);
  }
  example_.joints = scene.joints;
  if (!scene.joints) return example_.labels.size() >= kFewestSites;
  for (int joint = 0; joint < kJointCount; ++joint)
    (*example_.joints)[facing_away ? mirrored_joint(joint) : joint] = believed_from_scene * (*scene.joints)[joint];
  return std::ssize(example_.labels) - std::ranges::count(example_.labels, kNotTheirs) >= kFewestSites;
}

const Example& TrainingCamera::film(const Cast& cast, std::uint32_t seed) {
  Random random(seed);
  while (!try_filming(random_scene(cast, random), random)) {
  }
  return example_;
}

}  // namespace fitmirror
