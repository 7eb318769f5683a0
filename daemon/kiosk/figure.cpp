#include "daemon/kiosk/figure.h"

namespace fitmirror {
namespace {
constexpr float kEasingTime = 0.7F;
}

Figure::Figure()
    : avatar_(Mannequin::shared().build(BodyStatistics::shipped().complete({}))), skin_(mannequin_surface()) {}

void Figure::wear(std::shared_ptr<const Fitting> fitting) {
  const bool same_wearer = fitting_ && fitting_->order.wearer == fitting->order.wearer &&
                           fitting_->order.dress_fully == fitting->order.dress_fully;
  fitting_ = std::move(fitting);
  easing_seconds_ = same_wearer ? kEasingTime : 0;
  if (!same_wearer) avatar_.reshape(fitting_->body, 1);
}

void Figure::step(const Pose& pose, float seconds, const ClothQuality& quality, bool soft_body) {
  if (!fitting_) return;
  if (easing_seconds_ > 0) {
    avatar_.reshape(fitting_->body, std::min(1.0F, 2 * seconds / easing_seconds_));
    easing_seconds_ -= seconds;
  }
  // Over the camera's picture the limbs must be where the real ones are.
  const bool shown = fitting_->order.dress_fully;
  avatar_.pose(pose, shown ? Avatar::Contact::kRest : Avatar::Contact::kIgnore, shown && soft_body ? seconds : 0);
  fitting_->outfit->step(avatar_, seconds, quality);
}

void Figure::show(Scene& scene, bool with_body, bool fit_map) const {
  const auto set = [&](std::size_t index, const Surface& surface, const std::vector<Vec3>& points,
                       const std::vector<Vec3>& normals) {
    Surface& shown = scene.surfaces[index];
    shown.look = surface.look;
    shown.dye = surface.dye;
    shown.shows_fit = fit_map && surface.shows_fit;
    shown.points = points;
    shown.normals = normals;
  };
  for (Surface& surface : scene.surfaces) {
    surface.look = nullptr;
    surface.dye = nullptr;
  }
  if (!fitting_ || with_body != fitting_->order.dress_fully) return;
  if (with_body) set(0, skin_, avatar_.positions(), avatar_.normals());
  const auto& layers = fitting_->outfit->layers();
  for (std::size_t i = 0; i < layers.size(); ++i)
    set(i + 1, fitting_->surfaces[i], layers[i].points, layers[i].normals);
  for (const Side side : kSides) {
    const Capsule& foot = avatar_.capsules()[of_side(side, kFootCapsule)];
    scene.feet[side] = (foot.a + foot.b) / 2;
  }
}

}  // namespace fitmirror
