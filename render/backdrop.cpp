#include "render/backdrop.h"

#include <utility>

#include "render/shader_sources.h"
#include "sim/geometry/colour.h"

namespace fitmirror {
namespace {
ColourImage thumbnail_of(const ColourImage& image) {
  constexpr int kColumns = 8;
  constexpr int kRows = 6;
  constexpr int kSamples = 8;
  ColourImage thumbnail(kColumns, kRows);
  for (int row = 0; row < kRows; ++row) {
    for (int column = 0; column < kColumns; ++column) {
      Vec3 sum = Vec3::Zero();
      for (int i = 0; i < kSamples * kSamples; ++i) {
        sum += to_vector(image((column * kSamples + i % kSamples) * image.width / (kColumns * kSamples),
                               (row * kSamples + i / kSamples) * image.height / (kRows * kSamples)));
      }
      thumbnail(column, row) = to_rgb(sum / (kSamples * kSamples));
    }
  }
  return thumbnail;
}
}  // namespace

Backdrop::Backdrop()
    : denoise_program_(shaders::kRectangleVert, shaders::kDenoiseFrag),
      margin_program_(shaders::kRectangleVert, shaders::kCameraMarginFrag),
      studio_program_(shaders::kRectangleVert, shaders::kStudioFrag),
      shadow_program_(shaders::kRectangleVert, shaders::kBlobShadowFrag) {}

void Backdrop::denoise(float grain, bool follows_last) {
  constexpr float kLastShare = 0.55F;
  std::swap(cleaned_[0], cleaned_[1]);
  for (gl::Target& target : cleaned_)
    target.resize(picture_.width(), picture_.height(), gl::Texture::Sampling::kLinear);
  gl::bind_to_overwrite(cleaned_[0].framebuffer.name());
  glViewport(0, 0, picture_.width(), picture_.height());
  glDisable(GL_BLEND);
  denoise_program_.use();
  denoise_program_.set("grain", grain);
  denoise_program_.set("last_share", follows_last ? kLastShare : 0);
  denoise_program_.set("last_picture", 1);
  picture_.bind(0);
  cleaned_[1].texture.bind(1);
  gl::draw_rectangle(denoise_program_);
}

void Backdrop::take_picture(const CameraPicture& picture, DrawQuality quality) {
  const std::uint64_t last_number = std::exchange(picture_number_, picture.number);
  if (last_number == picture.number) return;
  const ColourImage& shown = picture.shown();
  picture_.upload(shown.width, shown.height, 3, shown.pixels.data());
  const MattePixel nothing;
  picture.box.empty() ? matte_.upload(1, 1, 4, &nothing)
                      : matte_.upload(picture.matte.width, picture.matte.height, 4, picture.matte.pixels.data());
  const ColourImage thumbnail = thumbnail_of(picture.colour);
  blurred_.upload(thumbnail.width, thumbnail.height, 3, thumbnail.pixels.data());
  const bool was_cleaned = std::exchange(is_cleaned_, quality != DrawQuality::kPlain);
  if (is_cleaned_) denoise(picture.look.grain, was_cleaned && picture.number - last_number <= 2);
}

void Backdrop::draw_picture(const View& view, DrawQuality quality, int height) {
  constexpr std::array kDefines{"", "#define BICUBIC\n", "#define BICUBIC\n#define FINE\n"};
  constexpr float kAlongEdges = 0.6F;
  const float enlargement =
      view.enlargement(height) * static_cast<float>(view.camera.height) / static_cast<float>(picture_.height());
  // A picture that is shown at its own size needs no filter.
  if (enlargement < 1.01F) quality = DrawQuality::kPlain;
  auto& picture_program = picture_programs_[static_cast<int>(quality)];
  if (!picture_program)
    picture_program.emplace(shaders::kRectangleVert, shaders::kCameraPictureFrag, kDefines[static_cast<int>(quality)]);
  const Eigen::Vector4f mapping = view.picture_from_place();
  const auto draw_part = [&](const gl::Program& program, const Vec2& low, const Vec2& high) {
    if ((high - low).minCoeff() <= 0) return;
    const Vec2 offset = mapping.head<2>() + low.cwiseProduct(mapping.tail<2>());
    const Vec2 scale = (high - low).cwiseProduct(mapping.tail<2>());
    program.set("uv_offset", offset);
    program.set("uv_scale", scale);
    gl::draw_rectangle(program, low, high);
  };
  const auto place_of = [&](float uv) {
    return (Vec2(uv, uv) - mapping.head<2>()).cwiseQuotient(mapping.tail<2>()).eval();
  };
  picture_program->use();
  picture_program->set("along_edges", kAlongEdges * ramp(1, 2, enlargement));
  (is_cleaned_ ? cleaned_[0].texture : picture_).bind(0);
  draw_part(*picture_program, place_of(0).cwiseMin(place_of(1)).cwiseMax(0),
            place_of(0).cwiseMax(place_of(1)).cwiseMin(1));

  // The margins start a little inside the picture, to fade in.
  Vec2 low = place_of(0.035F).cwiseMin(place_of(0.965F));
  Vec2 high = place_of(0.035F).cwiseMax(place_of(0.965F));
  for (int axis = 0; axis < 2; ++axis) {
    if (std::min(place_of(0)[axis], place_of(1)[axis]) < 0.002F) low[axis] = 0;
    if (std::max(place_of(0)[axis], place_of(1)[axis]) > 0.998F) high[axis] = 1;
  }
  glEnable(GL_BLEND);
  margin_program_.use();
  blurred_.bind(0);
  draw_part(margin_program_, Vec2::Zero(), Vec2(low.x(), 1));
  draw_part(margin_program_, Vec2(high.x(), 0), Vec2::Ones());
  draw_part(margin_program_, Vec2(low.x(), 0), Vec2(high.x(), low.y()));
  draw_part(margin_program_, Vec2(low.x(), high.y()), Vec2(high.x(), 1));
}

void Backdrop::draw_studio(const Scene& scene, const View& view) {
  const Vec3 middle = (scene.feet[0] + scene.feet[1]).cwiseProduct(Vec3(0.5F, 0, 0.5F));
  studio_program_.use();
  studio_program_.set("horizon", 0.76F);
  gl::draw_rectangle(studio_program_);
  if (!scene.surfaces[0].mesh) return;
  glEnable(GL_BLEND);
  shadow_program_.use();
  const auto shade = [&](const Vec3& centre, float radius, float strength) {
    const Vec2 half =
        (view.place_of(centre + Vec3(radius, 0, 0)) - view.place_of(centre))
            .cwiseAbs()
            .cwiseMax(Vec2(0, std::abs((view.place_of(centre + Vec3(0, 0, radius)) - view.place_of(centre)).y())));
    shadow_program_.set("strength", strength * scene.figure_opacity);
    gl::draw_rectangle(shadow_program_, view.place_of(centre) - half, view.place_of(centre) + half);
  };
  shade(middle - Vec3(0.12F, 0, 0.12F), 0.62F, 0.33F);
  for (const Vec3& foot : scene.feet)
    shade(Vec3(foot.x(), 0, foot.z()), 0.17F + foot.y(), 0.55F * ramp(0.3F, 0.04F, foot.y()));
}

void Backdrop::draw(const Scene& scene, const View& view, DrawQuality quality, int height) {
  glDisable(GL_BLEND);
  scene.in_studio ? draw_studio(scene, view) : draw_picture(view, quality, height);
}

}  // namespace fitmirror
