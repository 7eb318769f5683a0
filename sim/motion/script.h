#pragma once

#include <string_view>
#include <vector>

#include "sim/body/skeleton.h"

namespace fitmirror {

/// What a person does at one moment.
struct Act {
  Pose pose;
  std::array<float, 2> grip{};  ///< For each side, from 0 (flat) to 1 (a fist).
};

/// A visit, as steps separated by commas: "walk_in, stand 2, turn, swipe_left, leave". docs/sensors.md lists them.
/// The person's place is the origin, and they face +z there.
class Script {
 public:
  /// Throws InputError.
  explicit Script(std::string_view text);

  [[nodiscard]] double duration() const { return keys_.back().time; }

  /// Holds the last pose after the end. Safe in real time.
  [[nodiscard]] Act act_at(double time, const Skeleton& skeleton) const;

 private:
  /// A puppet's strings. They are eased from key to key.
  struct Key {
    double time = 0;
    Vec3 place = Vec3::Zero();
    float heading = 0;
    float steps = 0;                                        ///< Taken so far.
    std::array<Vec3, 2> wrist{Vec3::Zero(), Vec3::Zero()};  ///< From the shoulder, in arm lengths.
    float grip = 0;
    float crouch = 0;  ///< 1 with the thighs nearly level.
  };

  void add_step(std::string_view step);
  void add_walk(const Vec3& to);
  void add_swipe(float direction);
  void add_point(const Vec2& cursor, float seconds);
  void lower_arms();
  Key& after(double seconds);

  std::vector<Key> keys_;
};

}  // namespace fitmirror
