#pragma once

// Finds the room's floor and walls, which place the sensor and bound the foreground.

#include <optional>
#include <vector>

#include "sim/geometry/camera.h"
#include "sim/geometry/random.h"

namespace fitmirror {

/// In the camera's frame. The normal points to the camera's side.
struct Plane {
  Vec3 normal = -Vec3::UnitY();
  float distance = 1;

  [[nodiscard]] float height_of(const Vec3& point) const { return normal.dot(point) + distance; }
};

/// Finds the floor and the largest walls by RANSAC on a sparse grid, and steadies the floor over time.
class RoomPlanes {
 public:
  static constexpr std::size_t kMaxWalls = 2;

  RoomPlanes();

  /// Safe in real time.
  void update(const Frame& frame);

  /// Stands in until a floor shows.
  void assume_floor(const Plane& floor) { floor_ = floor_.value_or(floor); }

  /// Kept while a crowd hides the floor, since the sensor does not move.
  [[nodiscard]] const std::optional<Plane>& floor() const { return floor_; }
  [[nodiscard]] const std::vector<Plane>& walls() const { return walls_; }

 private:
  struct Surfel {
    Vec3 point;
    Vec3 normal;
    float area;
  };
  struct Support {
    float area_on = 0;
    int count_on = 0;
    int count_beyond = 0;
  };

  void sample(const Frame& frame);
  [[nodiscard]] Support support_of(const Plane& plane) const;
  [[nodiscard]] Plane refined(Plane plane) const;
  template <class Plausible>
  std::optional<Plane> search(Plausible plausible, float least_area);
  void follow_floor(const Plane& seen);

  Random random_{1};
  std::vector<Surfel> surfels_;
  std::vector<int> seeds_;
  std::optional<Plane> floor_;
  std::vector<Plane> walls_;
  int floor_sightings_ = 0;
  int disagreements_ = 0;
  long frame_ = 0;
};

}  // namespace fitmirror
