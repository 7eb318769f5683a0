#pragma once

#include "daemon/vision/observation.h"
#include "render/scene.h"

namespace fitmirror {

/// Pans and zooms gently, so that the shopper stands whole and central between the buttons. Safe in real time.
class Framing {
 public:
  /// Jumps to the next target instead of gliding there.
  void reset() { settled_ = false; }

  void frame_mirror(const Observation& seen, const Shopper& shopper, float aspect, float seconds, Scene& scene);
  void frame_studio(const Vec3& place, float stature, float aspect, float seconds, Scene& scene);

 private:
  /// The target may wander within `slack` before anything moves, so that the room stands still while they do.
  void follow(const Vec3& target, const Vec3& slack, bool studio, float seconds);

  Vec3 value_ = Vec3::Zero();
  Vec3 goal_ = Vec3::Zero();
  bool settled_ = false;
  bool studio_ = false;
};

}  // namespace fitmirror
