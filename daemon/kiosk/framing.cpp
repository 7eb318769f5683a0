#include "daemon/kiosk/framing.h"

#include <utility>

#include "daemon/kiosk/drawables.h"
#include "daemon/kiosk/guidance_card.h"
#include "daemon/kiosk/layout.h"

namespace fitmirror {

namespace {
constexpr float kPortraitRoom = 1.13F;  // A narrow screen shows more height, to keep the arms clear of the buttons.
}

void Framing::follow(const Vec3& target, const Vec3& slack, bool studio, float seconds) {
  constexpr float kGlideSeconds = 0.4F;
  if (!std::exchange(settled_, true) || studio != studio_) value_ = goal_ = target;
  studio_ = studio;
  goal_ = goal_.cwiseMax(target - slack).cwiseMin(target + slack);
  value_ = mix(value_, goal_, approach(seconds, kGlideSeconds));
}

void Framing::frame_mirror(const Observation& seen, const Shopper& shopper, float aspect, float seconds, Scene& scene) {
  constexpr float kHeightShown = 1.24F;  // statures
  constexpr float kMaxZoom = 1.8F;       // Beyond it the camera's pixels are too plain to see.
  constexpr float kHeadToCrown = 0.14F;
  scene.in_studio = false;
  scene.camera = seen.camera;
  scene.camera_from_room = seen.mounting.room_from_camera().inverse();
  const Vec2 size(seen.camera.width, seen.camera.height);
  const auto pixel_at = [&](float height) {
    return project(seen.camera, scene.camera_from_room * Vec3(shopper.pose.root.x(), height, shopper.pose.root.z()));
  };
  const float stature = shopper.rough_shape.metres[measure::kStature];
  const float tall = pixel_at(0).y() - pixel_at(stature).y();
  // Until they are in place they see the whole room, as they would in a mirror.
  const bool placed = shopper.guidance == Guidance::kNone;
  const bool portrait = aspect < 1;
  const float crown = pixel_at(shopper.skeleton.joints(shopper.pose)[kHeadJoint].y() + kHeadToCrown).y();
  const float under_card = (size.y() - std::max(0.0F, crown)) / (1 - GuidanceCard::kPortraitRoom);
  float height = portrait ? std::max(size.y(), under_card) : size.y();
  if (placed)
    height = std::clamp(kHeightShown * (portrait ? kPortraitRoom : 1) * tall, size.y() / kMaxZoom, 1.12F * size.y());
  Vec2 centre = pixel_at(0) - Vec2(0, 0.53F * tall);
  if (!placed) centre = Vec2(portrait ? pixel_at(shopper.pose.root.y()).x() : size.x() / 2, size.y() - height / 2);
  const Vec2 play =
      (size - Vec2(aspect, 1) * height).cwiseAbs() / 2 + Vec2(placed && !portrait ? 0.06F * size.x() : 0, 0);
  centre = centre.cwiseMax(size / 2 - play).cwiseMin(size / 2 + play);
  follow(Vec3(centre.x(), centre.y(), height), Vec3(0.025F, 0.008F, 0.015F) * height, false, seconds);
  scene.view_centre = value_.head<2>();
  scene.view_height = value_.z();
}

void Framing::frame_studio(const Vec3& place, float stature, float aspect, float seconds, Scene& scene) {
  constexpr float kMaxLag = 0.25F;
  follow(Vec3(place.x(), stature, place.z()), Vec3(0.05F, 0, 0.15F), true, seconds);
  value_.x() = std::clamp(value_.x(), place.x() - kMaxLag, place.x() + kMaxLag);
  aim_studio_camera(value_, value_.y(), scene);
  if (aspect > 1) return;
  scene.view_height *= kPortraitRoom;
  scene.view_centre.y() += 0.012F * scene.view_height;
}

/// It looks ahead and opens quickly. It closes late and slowly, so that browsing does not pump the picture.
void Framing::widen_for_arms(const JointPositions& joints, float aspect, float seconds, Scene& scene) {
  constexpr float kClearHalfWidth = 0.5F - layout::kColumn - 0.075F;  // Of the screen, up to the buttons' inner edges.
  constexpr float kHalfHand = 0.05F, kFarthestAhead = 0.15F, kWidest = 2.2F;
  constexpr float kDrifting = 0.15F, kFastestHand = 8;  // Metres a second. Anything faster is a correction.
  constexpr float kLookAhead = 0.3F, kOpening = 0.12F, kHolding = 4, kClosing = 1.2F;  // Seconds.
  if (aspect > 1) return;
  const View view(scene, aspect);
  const auto needed_for = [&](const Vec3& at, float beyond) {
    return (std::abs(view.place_of(at).x() - 0.5F) + beyond * view.scale_at(at) / aspect) / kClearHalfWidth;
  };
  float needed = 1;
  for (const Side side : kSides) {
    const Vec3& hand = joints[of_side(side, kHandJoint)];
    const float reach = std::abs(hand.x() - joints[kPelvisJoint].x());
    const float speed = (reach - std::exchange(reaches_[side], reach)) / seconds;
    speeds_[side] = mix(speeds_[side], std::abs(speed) < kFastestHand ? speed : 0, approach(seconds, kOpening / 2));
    const float ahead = std::min(kFarthestAhead, kLookAhead * std::max(0.0F, speeds_[side] - kDrifting));
    needed = std::max(
        {needed, needed_for(hand, kHalfHand + ahead), needed_for(joints[of_side(side, kElbowJoint)], kHalfHand)});
  }
  const float wanted = std::min(needed, kWidest);
  spare_seconds_ = needed < std::max(1.001F, 0.9F * wanted_widening_) ? spare_seconds_ + seconds : 0;
  if (wanted > wanted_widening_ || spare_seconds_ > kHolding) wanted_widening_ = wanted;
  widening_ = mix(widening_, wanted_widening_, approach(seconds, wanted_widening_ > widening_ ? kOpening : kClosing));
  scene.view_height *= widening_;
}

}  // namespace fitmirror
