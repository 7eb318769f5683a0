#include "daemon/vision/floor/room_planes.h"

#include "daemon/vision/shopper/cutout.h"

namespace fitmirror {
namespace {
constexpr int kColumns = 56;
constexpr int kRows = 42;
constexpr float kFarthestUseful = 6;
constexpr float kHighestSensor = 3.3F;  // Above any shop's ceiling mount.
constexpr float kMinFloorArea = 0.7F;   // Square metres: more than a seat or a scrap round the feet.
constexpr float kMinWallArea = 2.2F;    // More than any person.
constexpr int kFramesPerSearch = 6;
constexpr int kFramesToSettle = 10;
constexpr int kBeyondPenalty = 3;  // Nothing shows through a floor, but much shows past a table.

float tolerance(const Plane& plane, const Vec3& point) {
  return 0.012F + 1.5F * depth_step(point.z()) * plane.distance / point.z();
}

bool faces_up(const Vec3& normal) { return -normal.y() > 0.6F && std::abs(normal.x()) < 0.35F; }
}  // namespace

RoomPlanes::RoomPlanes() {
  surfels_.reserve(std::size_t{kColumns} * kRows);
  seeds_.reserve(surfels_.capacity());
  walls_.reserve(kMaxWalls);
}

void RoomPlanes::sample(const Frame& frame) {
  const Intrinsics& camera = frame.camera;
  const int reach = std::max(1, camera.width / 80);
  const auto point = [&](int x, int y) {
    return unproject(camera, x, y, static_cast<float>(frame.depth(x, y)) * kMetresPerMillimetre);
  };
  const float cell = static_cast<float>(camera.width * camera.height) / (kColumns * kRows * camera.fx * camera.fy);
  surfels_.clear();
  for (int row = 0; row < kRows; ++row) {
    for (int column = 0; column < kColumns; ++column) {
      const int x = reach + (camera.width - 1 - 2 * reach) * column / (kColumns - 1);
      const int y = reach + (camera.height - 1 - 2 * reach) * row / (kRows - 1);
      const std::array around{point(x - reach, y), point(x + reach, y), point(x, y - reach), point(x, y + reach)};
      const Vec3 centre = point(x, y);
      if (centre.z() == 0 || centre.z() > kFarthestUseful) continue;
      if (std::ranges::any_of(around, [](const Vec3& p) { return p.z() == 0; })) continue;
      const Vec3 normal = (around[3] - around[2]).cross(around[1] - around[0]).normalized();
      surfels_.push_back({centre, normal, cell * square(centre.z())});
    }
  }
}

RoomPlanes::Support RoomPlanes::support_of(const Plane& plane) const {
  Support support;
  for (const Surfel& surfel : surfels_) {
    const float height = plane.height_of(surfel.point);
    const float margin = tolerance(plane, surfel.point);
    if (height < -3 * margin) ++support.count_beyond;
    if (std::abs(height) > margin || surfel.normal.dot(plane.normal) < 0.7F) continue;
    ++support.count_on;
    support.area_on += surfel.area * std::min(4.0F, surfel.point.z() / plane.distance);
  }
  return support;
}

/// A plane is linear in 1/z, which is also where a Kinect's noise is even.
Plane RoomPlanes::refined(Plane plane) const {
  for (int pass = 0; pass < 3; ++pass) {
    Eigen::Matrix3d normal_matrix = Eigen::Matrix3d::Identity() * 1e-9;
    Eigen::Vector3d right_side = Eigen::Vector3d::Zero();
    for (const Surfel& surfel : surfels_) {
      const float misfit = plane.height_of(surfel.point) / (2 * tolerance(plane, surfel.point));
      if (std::abs(misfit) > 1 || surfel.normal.dot(plane.normal) < 0.7F) continue;
      const double weight = square(1 - square(misfit));
      const Eigen::Vector3d ray = (surfel.point / surfel.point.z()).cast<double>();
      normal_matrix += weight * ray * ray.transpose();
      right_side += weight * ray / surfel.point.z();
    }
    const Vec3 solution = (normal_matrix.inverse() * right_side).cast<float>();
    if (!(solution.norm() > 0.05F)) break;
    plane = {-solution.normalized(), 1 / solution.norm()};
  }
  return plane;
}

template <class Plausible>
std::optional<Plane> RoomPlanes::search(Plausible plausible, float least_area) {
  constexpr int kTries = 40;
  seeds_.clear();
  for (int i = 0; i < std::ssize(surfels_); ++i) {
    if (plausible(surfels_[i].normal)) seeds_.push_back(i);
  }
  std::optional<Plane> best;
  int best_score = 40;  // Surfels. Fewer make no steady plane.
  for (int attempt = 0; attempt < kTries && std::ssize(seeds_) > best_score; ++attempt) {
    const auto any = [&] { return surfels_[seeds_[random_.below(static_cast<int>(seeds_.size()))]].point; };
    const std::array corners{any(), any(), any()};
    Vec3 normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalized();
    if (normal.dot(corners[0]) > 0) normal = -normal;
    const Plane plane{normal, -normal.dot(corners[0])};
    if (!plausible(normal) || plane.distance < 0.1F) continue;
    const Support support = support_of(plane);
    const int score = support.count_on - kBeyondPenalty * support.count_beyond;
    if (score <= best_score || support.area_on < least_area) continue;
    best_score = score;
    best = plane;
  }
  return best ? std::optional(refined(*best)) : std::nullopt;
}

void RoomPlanes::follow_floor(const Plane& seen) {
  constexpr int kLongestAverage = 100;
  constexpr int kDisagreementsToMove = 3;
  const bool agrees = floor_ && floor_->normal.dot(seen.normal) > std::cos(radians(2)) &&
                      std::abs(floor_->distance - seen.distance) < 0.08F;
  if (!agrees && floor_sightings_ > kDisagreementsToMove && ++disagreements_ < kDisagreementsToMove) return;
  disagreements_ = 0;
  floor_sightings_ = agrees ? std::min(floor_sightings_ + 1, kLongestAverage) : 1;
  const Plane before = floor_.value_or(seen);
  const float share = 1 / static_cast<float>(floor_sightings_);
  floor_ = {mix(before.normal, seen.normal, share).normalized(), mix(before.distance, seen.distance, share)};
}

void RoomPlanes::update(const Frame& frame) {
  // Once settled, the floor and the walls take turns, which spreads the cost.
  const bool settling = frame_ < kFramesToSettle;
  const bool floor_due = settling || frame_ % kFramesPerSearch == 0;
  const bool walls_due = frame_ == 0 || frame_ % kFramesPerSearch == kFramesPerSearch / 2;
  ++frame_;
  if (!floor_due && !walls_due) return;
  sample(frame);
  if (floor_due) {
    // To a sensor that looks up, a slice of the far wall can pass for a floor, until it is refined.
    const auto seen = search(faces_up, kMinFloorArea);
    if (seen && faces_up(seen->normal) && seen->distance < kHighestSensor) follow_floor(*seen);
  }
  if (!walls_due) return;
  walls_.clear();
  const Vec3 up = floor_.value_or(Plane{}).normal;
  const auto is_new_wall = [&](const Vec3& normal) {
    return std::abs(normal.dot(up)) < 0.35F && (walls_.empty() || normal.dot(walls_[0].normal) < 0.7F);
  };
  while (walls_.size() < kMaxWalls) {
    const auto wall = search(is_new_wall, kMinWallArea);
    if (!wall) break;
    walls_.push_back(*wall);
  }
}

}  // namespace fitmirror
