#include "daemon/picture/retouch.h"

#include "daemon/picture/cover.h"

namespace fitmirror {
namespace {
/// The arm that a block is on or beside.
Side arm_at(const SeenBody& body, Label label, const Vec2& ray) {
  const bool left =
      is_on_arm(label) ? label == Label::kLeftArm : body.beside_arm(kLeft, ray) < body.beside_arm(kRight, ray);
  return left ? kLeft : kRight;
}

bool is_between_legs(const SeenBody& body, const Vec2& ray) {
  const auto side_of = [&](Side side) {
    const SeenCapsule& shin = body.of(side, kShinCapsule);
    const SeenCapsule& bone = ray.y() < shin.start.y() ? body.of(side, kThighCapsule) : shin;
    return cross(bone.run, ray - bone.start) > 0;
  };
  return side_of(kLeft) != side_of(kRight);
}

/// How far a block is to be taken away. What is inside the dressed body's outline stays, as it shows only through a
/// neckline or an open front.
/// `to_outline` is set to the metres that the block is inside that, where that is worked out.
float replaced_share(const Cover& cover, const SeenBody& body, Label label, const Vec3& point, float& to_outline) {
  constexpr float kInside = -0.02F, kOutline = -0.005F, kOutside = 0.008F;  // Metres from the outline.
  constexpr float kOwnCuff = 0.06F;  // It may reach this far over the hand. The hand's matte keeps the skin.
  constexpr float kLowestNeckline = 0.25F, kUnderGarment = 0.03F, kCoatCollar = -0.06F, kCoatFromNeck = 0.035F;
  const Vec2 ray = point.hnormalized();
  if (label == Label::kBody) {
    const float down = body.down(point);
    if (!cover.reaches(down)) return 0;
    if (!cover.parts_legs() && down > body.trunk_length && is_between_legs(body, ray)) return 0;
    float beside = body.beside_body(ray, down);
    if (cover.has_coat() && down > kCoatCollar) beside = std::min(beside, body.neck.beside(ray) - kCoatFromNeck);
    // Where nothing opens, the garment may be a little narrower than the outline.
    const float margin = cover.has_coat() ? 0 : kUnderGarment * ramp(kLowestNeckline, 1.3F * kLowestNeckline, down);
    to_outline = kInside - margin - beside;
    return to_outline > 0 ? 0 : ramp(kInside, kOutline, beside + margin) * cover.of_body(down, beside);
  }
  if (!is_on_arm(label) && label != Label::kHand) return 0;
  const Side side = arm_at(body, label, ray);
  const float along = body.along_arm(side, point), beside = body.beside_arm(side, ray);
  if (is_on_arm(label)) return ramp(kInside, kOutline, beside) * cover.of_arm(side, along, beside);
  return ramp(kOutline, kOutside, std::min(beside, body.of(side, kHandCapsule).beside(ray))) *
         cover.of_arm(side, along - kOwnCuff);
}

/// A real arm hides a garment only where no sleeve takes its place.
float sleeved_share(const Cover& cover, const SeenBody& body, Label label, const Vec3& point) {
  const Side side = arm_at(body, label, point.hnormalized());
  return cover.of_arm(side, body.along_arm(side, point));
}

/// In 256ths.
std::uint8_t towards(std::uint8_t from, int to, int share) {
  return static_cast<std::uint8_t>(std::clamp(from + (to - from) * share / 256, 0, 255));
}
}  // namespace

void retouch(const LayeredPicture& layers, const Figure& figure, Scene& scene) {
  CameraPicture& picture = scene.picture = layers.picture;
  if (picture.box.empty() || !scene.stand_in.mesh || scene.figure_opacity == 0) return;
  const Avatar& avatar = figure.avatar();
  const SeenBody body(avatar.capsules(), avatar.body().skeleton.joints(avatar.last_pose()), scene.camera_from_room);
  const Cover cover(*figure.dressed()->outfit, body, scene.camera_from_room);
  const LabelMap& map = layers.labels;
  ColourImage& shown = picture.shown();
  const int fineness = shown.width / picture.colour.width;
  // The room's picture is an average, and needs the camera's grain again.
  std::minstd_rand noise(picture.number);
  const int grain = nearest_int(255 * picture.look.grain * std::sqrt(3.0F));
  for (int y = 0; y < map.blocks.height; ++y) {
    int inside_until = 0;
    for (int x = 0; x < map.blocks.width; ++x) {
      const Label label = map.blocks(x, y).label;
      if (label == Label::kRoom) continue;
      const bool near_arm = picture.matte(x * kBlockSide, y * kBlockSide).arms +
                                picture.matte(x * kBlockSide + 1, y * kBlockSide + 1).arms >
                            0;
      if (label == Label::kBody && x < inside_until && !near_arm) continue;
      const Vec3 point = map.point(x, y);
      float to_outline = 0;
      const int sleeved = near_arm ? nearest_int(256 * sleeved_share(cover, body, label, point)) : 0;
      const int replaced =
          nearest_int(256 * scene.figure_opacity * replaced_share(cover, body, label, point, to_outline));
      inside_until = x + static_cast<int>(to_outline * map.camera.fx / point.z());
      if (sleeved + replaced == 0) continue;
      for (const auto& [u, v] : pixels_of(x, y)) {
        MattePixel& matte = picture.matte(u, v);
        matte.arms = towards(matte.arms, 0, sleeved);
        const int share = replaced * (255 - std::max<int>(matte.foreground, is_on_arm(label) ? 0 : matte.arms)) / 255;
        if (share == 0) continue;
        const Rgb room = layers.room(u, v);
        for (int i = 0; i < fineness * fineness; ++i) {
          const int speck = static_cast<int>(noise() % 256) * (2 * grain + 1) / 256 - grain;
          Rgb& colour =
              shown(fineness * (map.box.left + u) + i % fineness, fineness * (map.box.top + v) + i / fineness);
          colour = {towards(colour.r, room.r + speck, share), towards(colour.g, room.g + speck, share),
                    towards(colour.b, room.b + speck, share)};
        }
        matte.silhouette = towards(matte.silhouette, 0, share);
        matte.arms = towards(matte.arms, 0, share);  // Or the room would show through the garment.
      }
    }
  }
}

}  // namespace fitmirror
