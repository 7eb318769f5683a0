#pragma once

#include "daemon/vision/observation.h"
#include "render/scene.h"

namespace fitmirror {

/// Pans and zooms gently, so that the shopper stands whole and central between the buttons. Safe in real time.
class Framing {
 public:
  /// Jumps to the next target instead of gliding there.
  void reset() { *this = {}; }

  void frame_mirror(const Observation& seen, const Shopper& shopper, float aspect, float seconds, Scene& scene);
  void frame_studio(const Vec3& place, float stature, float aspect, float seconds, Scene& scene);
  /// Zooms a portrait scene out again, before an arm would go behind the buttons.
  void widen_for_arms(const JointPositions& joints, float aspect, float seconds, Scene& scene);

 private:
  /// The target may wander within `slack` before anything moves, so that the room stands still while they do.
  void follow(const Vec3& target, const Vec3& slack, bool studio, float seconds);

  Vec3 value_ = Vec3::Zero();
  Vec3 goal_ = Vec3::Zero();
  std::array<float, 2> reaches_{}, speeds_{};  ///< Of each hand, outwards from the pelvis.
  float widening_ = 1, wanted_widening_ = 1;
  float spare_seconds_ = 0;  ///< For which less would have done.
  bool settled_ = false;
  bool studio_ = false;
};

}  // namespace fitmirror
