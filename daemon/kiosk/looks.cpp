#include "daemon/kiosk/looks.h"

#include <qrencode.h>

#include <numeric>

#include "sim/garment/prints.h"

namespace fitmirror {

std::shared_ptr<const Look> look_of(const Draped& draped) {
  struct Finish {
    float gloss, sheen, heather, twill, topstitch;
  };
  constexpr std::array kFinishes{Finish{0.95F, 0.4F, 0.02F, 0, 0}, Finish{0.03F, 0.2F, 0.14F, 0, 0},
                                 Finish{0.06F, 0.16F, 0.09F, 0.05F, 0}, Finish{0.03F, 0.22F, 0.18F, 0.42F, 0.8F},
                                 Finish{0, 0.38F, 0.3F, 0.1F, 0}};
  const Finish& finish = kFinishes[static_cast<int>(draped.garment.fabric)];
  const bool buttoned = draped.garment.style == Style::kCoat && draped.garment.mesh.empty();
  Look look{{},
            {},
            draped.pattern.faces,
            finish.gloss,
            finish.sheen,
            finish.heather,
            finish.twill,
            finish.topstitch,
            buttoned ? draped.pattern.form.shape.metres[measure::kShoulderHeight] - 0.07F : 0};
  for (const Corner& corner : draped.pattern.corners) {
    look.points.push_back(corner.point);
    look.corners.push_back({corner.uv, corner.from_edge, corner.from_band, corner.on_front,
                            draped.on_sleeve[corner.point], draped.looseness[corner.point], corner.own_colour});
  }
  return std::make_shared<const Look>(std::move(look));
}

std::shared_ptr<const Dye> dye_of(const Colourway& colourway, bool own_uvs) {
  Dye dye{swatch_of(colourway), Vec2(1, -1)};  // A picture's rows run down, and the warp runs up.
  if (!own_uvs)
    dye.repeats_per_unit =
        Vec2(1, -static_cast<float>(dye.tile.width) / static_cast<float>(dye.tile.height)) / colourway.repeat;
  return std::make_shared<const Dye>(std::move(dye));
}

Surface mannequin_surface() {
  const Mannequin& mannequin = Mannequin::shared();
  Look look{std::vector<std::uint32_t>(mannequin.vertex_count()), std::vector<Look::Corner>(mannequin.vertex_count()),
            mannequin.triangles(), 0.12F, 0.12F};
  std::iota(look.points.begin(), look.points.end(), 0);
  return {std::make_shared<const Look>(std::move(look)),
          std::make_shared<const Dye>(Dye{ColourImage(1, 1, {236, 226, 214})}),
          {},
          {}};
}

std::shared_ptr<const RgbaImage> qr_code_of(const std::string& text) {
  constexpr int kQuietZone = 3;
  const std::unique_ptr<QRcode, decltype(&QRcode_free)> code(
      QRcode_encodeString(text.c_str(), 0, QR_ECLEVEL_L, QR_MODE_8, 1), QRcode_free);
  if (!code) return nullptr;
  RgbaImage image(code->width + 2 * kQuietZone, code->width + 2 * kQuietZone, {255, 255, 255, 255});
  for (int i = 0; i < code->width * code->width; ++i) {
    if ((code->data[i] & 1) != 0) image(kQuietZone + i % code->width, kQuietZone + i / code->width) = {20, 20, 24, 255};
  }
  return std::make_shared<const RgbaImage>(std::move(image));
}

void aim_studio_camera(const Vec3& place, float stature, Scene& scene) {
  constexpr float kDistance = 3.8F;
  constexpr float kHeightShown = 1.27F;  // Statures, which leaves room for the title.
  const float middle = 0.535F * stature;
  const Mounting mounting{0.75F * stature, std::atan2(0.75F * stature - middle, kDistance), 0};
  Rigid room_from_camera = mounting.room_from_camera();
  room_from_camera.position += Vec3(place.x(), 0, place.z() + kDistance);
  scene.in_studio = true;
  scene.camera = {};
  scene.camera_from_room = room_from_camera.inverse();
  scene.view_centre = Vec2(scene.camera.cx, scene.camera.cy);
  scene.view_height = scene.camera.fy * kHeightShown * stature / kDistance;
}

}  // namespace fitmirror
