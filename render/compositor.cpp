#include "render/compositor.h"

#include "render/shader_sources.h"
#include "sim/geometry/random.h"

namespace fitmirror {
namespace {
constexpr int kNoiseSide = 128;
constexpr float kNoiseDeviation = 0.14F;  // In its tile, where 1 is the whole range.

/// A camera's grain is mostly in brightness.
RgbaImage noise_tile() {
  constexpr float kColoured = 0.45F;
  Random random(1);
  RgbaImage tile(kNoiseSide, kNoiseSide);
  for (auto& pixel : tile.pixels) {
    const float brightness = random.normal();
    for (std::uint8_t& channel : pixel)
      channel = static_cast<std::uint8_t>(
          255 * std::clamp(0.5F + kNoiseDeviation * (brightness + random.normal(kColoured)), 0.0F, 1.0F));
  }
  return tile;
}

/// `texel` is one of the figure's pixels in its texture.
void set_camera_look(const gl::Program& program, const CameraPicture& picture, float texels_per_pixel,
                     const Vec2& texel) {
  // A full match would hide the seams and buttons that the shopper came to see.
  constexpr float kBlurMatch = 0.6F;
  constexpr float kNarrowest = 0.3F, kWidest = 1.1F;  // Texels. Less shows steps, and more shows the four taps.
  constexpr float kGrainLeft = 0.9F;                  // By cleaning the picture, over what enlarging the tile leaves.
  program.set("blur", Vec2(texel * std::clamp(kBlurMatch * picture.look.blur * texels_per_pixel, kNarrowest, kWidest)));
  program.set("grain", kGrainLeft * picture.look.grain / kNoiseDeviation);
  Random random(static_cast<std::uint32_t>(picture.number));
  program.set("noise_offset", Vec2(random.uniform(), random.uniform()));
}

/// `metre` is its size in the figure's texture, whose y runs up.
void set_shadow(const gl::Program& program, const Scene& scene, const Vec2& metre, float texels_per_metre) {
  constexpr float kStandOff = 0.028F;                         // Metres from a hem to what is under it.
  constexpr float kContactBlur = 0.014F, kCastBlur = 0.025F;  // Metres.
  constexpr float kContactDepth = 0.4F, kCastDepth = 0.5F;
  const Lighting& lighting = scene.picture.lighting;
  const Vec3 to_light = scene.camera_from_room.rotation * lighting.direction;
  // Light from the front still leaves a shadow under a hem, as the room's comes from above.
  const Vec2 slant = Vec2(scene.mirrored ? -to_light.x() : to_light.x(), 0.3F - to_light.y());
  program.set("to_caster", Vec2(slant.normalized().cwiseProduct(metre) * kStandOff));
  program.set("shadow_levels",
              Vec2(std::log2(kContactBlur * texels_per_metre), std::log2(kCastBlur * texels_per_metre)));
  program.set("shadow_depths", Vec2(kContactDepth, kCastDepth * lighting.key_share));
}
}  // namespace

Compositor::Compositor() : studio_program_(shaders::kRectangleVert, shaders::kCompositeFrag) {
  noise_.upload(kNoiseSide, kNoiseSide, 4, noise_tile().pixels.data(), gl::Texture::Sampling::kTiled);
}

const gl::Program& Compositor::use_insert_program(bool shadows) {
  auto& slot = insert_programs_[shadows ? 1 : 0];
  if (!slot) slot.emplace(shaders::kRectangleVert, shaders::kInsertFrag, shadows ? "#define SHADOWS\n" : "");
  slot->use();
  return *slot;
}

void Compositor::draw(const Scene& scene, const View& view, const FigureWindow& window, float scale,
                      DrawQuality quality, const gl::Texture& figure, const gl::Texture& matte) {
  const Vec2 low = window.low_place(), high = window.high_place();
  const bool shadows = !scene.in_studio && quality != DrawQuality::kPlain;
  figure.bind(0);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, shadows ? GL_LINEAR_MIPMAP_LINEAR : GL_LINEAR);
  if (shadows) glGenerateMipmap(GL_TEXTURE_2D);
  if (scene.in_studio) {
    const Vec2 pixel = window.screen.cast<float>().cwiseInverse();
    studio_program_.use();
    studio_program_.set("origin", Vec2(window.low.x(), window.screen.y() - window.high.y()));
    studio_program_.set("smoothing", quality == DrawQuality::kFine ? 0.0F : 1.0F);
    studio_program_.set("opacity", scene.figure_opacity);
    gl::draw_rectangle(studio_program_, low + pixel, high - pixel);
    return;
  }
  const gl::Program& program = use_insert_program(shadows);
  const Vec2 texel = Vec2(figure.width(), figure.height()).cwiseInverse();
  const float texels_per_height = static_cast<float>(window.extent.y()) / (high - low).y();
  const Eigen::Vector4f to_matte = view.box_from_place(scene.picture.box);
  program.set("opacity", scene.figure_opacity);
  program.set("figure_scale", Vec2(window.extent.cast<float>().cwiseProduct(texel)));
  program.set("matte_offset", Vec2(to_matte.head<2>() + to_matte.tail<2>().cwiseProduct(low)));
  program.set("matte_scale", Vec2(to_matte.tail<2>().cwiseProduct(high - low)));
  const Eigen::Vector4f to_picture = view.picture_from_place();
  program.set("picture_offset", Vec2(to_picture.head<2>() + to_picture.tail<2>().cwiseProduct(low)));
  program.set("picture_scale", Vec2(to_picture.tail<2>().cwiseProduct(high - low)));
  program.set("noise_scale", Vec2(view.span.cwiseProduct(high - low) / kNoiseSide));
  program.set("matte", 1);
  program.set("noise", 2);
  matte.bind(1);
  noise_.bind(2);
  set_camera_look(program, scene.picture, texels_per_height / view.span.y(), texel);
  set_shadow(program, scene, texel * texels_per_height * scale, texels_per_height * scale);
  gl::draw_rectangle(program, low, high);
}

}  // namespace fitmirror
