#include "render/figure_pass.h"

#include <utility>

#include "render/cloth_textures.h"
#include "render/shader_sources.h"

namespace fitmirror {
namespace {
using Eigen::Matrix4f;

constexpr float kNear = 0.3F, kFar = 12;
// Metres towards the eye.
constexpr float kBiasPerLayer = 0.008F;  // A little more than the gap between layers.
constexpr float kTrimBias = 0.003F;      // More than a trim's faces can sink into the cloth's.
constexpr float kStandInBias = -0.02F;   // The real shopper's trunk is not quite the model's.
constexpr float kFitMapOpacity = 0.85F;  // The garment's own print shows faintly through it.

/// The texture units of figure.frag.
enum Unit : std::uint8_t {
  kAlbedoUnit,
  kWeaveUnit,
  kWrinkleUnit,
  kFoldUnit,
  kStitchingUnit,
  kMatteUnit,
  kShadowUnit,
  kDepthUnit
};

float bias_of(std::size_t layer) { return kBiasPerLayer * static_cast<float>(layer); }

void upload_tile(gl::Texture& texture, const RgbaImage& tile) {
  texture.upload(tile.width, tile.height, 4, tile.pixels.data(), gl::Texture::Sampling::kTiled);
}

Matrix4f to_matrix(const Rigid& motion) {
  Matrix4f matrix = Matrix4f::Identity();
  matrix.topLeftCorner<3, 3>() = motion.rotation;
  matrix.topRightCorner<3, 1>() = motion.position;
  return matrix;
}

/// Projects onto the part of the screen from `low` to `high`.
Matrix4f clip_from_room(const View& view, const Vec2& low, const Vec2& high) {
  const Vec2 middle = view.pixel_at((low + high) / 2);
  const Vec2 half = (view.pixel_at(high) - view.pixel_at(low)) / 2;
  Matrix4f projection = Matrix4f::Zero();
  projection.row(0) << view.camera.fx / half.x(), 0, (view.camera.cx - middle.x()) / half.x(), 0;
  projection.row(1) << 0, -view.camera.fy / half.y(), (middle.y() - view.camera.cy) / half.y(), 0;
  projection.row(2) << 0, 0, (kFar + kNear) / (kFar - kNear), -2 * kFar * kNear / (kFar - kNear);
  projection(3, 2) = 1;
  return projection * to_matrix(view.camera_from_room);
}

Matrix4f light_from_room(const Vec3& centre, const Vec3& to_light) {
  const Mat3 axes = frame_from_y_and_z(Vec3::UnitY() - to_light * to_light.y(), to_light);
  return Eigen::Vector4f(1 / 1.0F, 1 / 1.15F, -1 / 1.5F, 1).asDiagonal() * to_matrix(Rigid{axes, centre}.inverse());
}

/// The studio's light is the same in every shop. It is low and to one side, which shows folds.
const Lighting& lighting_of(const Scene& scene) {
  static const Lighting kStudio{Vec3(0.58F, 0.6F, 0.55F).normalized(), 0.7F};
  return scene.in_studio ? kStudio : scene.picture.lighting;
}

void set_lighting(const gl::Program& program, const Scene& scene) {
  constexpr float kFrontBrightness = 0.92F;  // Of cloth that faces the screen. Sheen brings it to one.
  constexpr float kMostContrast = 0.55F;     // Cloth that faces the screen is taken to get this much of the key.
  const Lighting& lighting = lighting_of(scene);
  const float front = 1 - lighting.key_share + lighting.key_share * std::max(kMostContrast, lighting.direction.z());
  const float exposure = kFrontBrightness / front;
  program.set("to_light", lighting.direction);
  program.set("key_light", exposure * lighting.key_share);
  program.set("ambient_light", exposure * (1 - lighting.key_share));
  program.set("penumbra", mix(0.016F, 0.007F, ramp(0.4F, 0.7F, lighting.key_share)));
  program.set("room_light", lighting.colour);
  program.set("camera_black", scene.in_studio ? Vec3(Vec3::Zero()) : scene.picture.look.black);
}

/// Over the camera's picture, more pixels than these for each of its own would only be blurred away.
FigureWindow window_round(const Eigen::AlignedBox2f& on_screen, float margin, const Eigen::Vector2i& screen,
                          float enlargement, DrawQuality quality) {
  constexpr std::array kMaxEnlargement{1.5F, 2.0F, 2.5F};
  const Vec2 size = screen.cast<float>();
  // The smoothing also reads a pixel's neighbours.
  const int pixels = 3 + static_cast<int>(margin * size.y());
  const Eigen::Vector2i low = on_screen.min().cwiseProduct(size).cast<int>().array() - pixels;
  const Eigen::Vector2i high = on_screen.max().cwiseProduct(size).cast<int>().array() + pixels + 1;
  const float shrinking = std::min(1.0F, kMaxEnlargement[static_cast<int>(quality)] / enlargement);
  return {low, high, screen, ((high - low).cast<float>() * shrinking).array().ceil().cast<int>()};
}

void set_material(const gl::Program& program, const Material& material) {
  program.set("roughness", material.roughness);
  program.set("gloss", material.gloss);
  program.set("lustre", material.lustre);
  program.set("sheen", material.sheen);
  program.set("creasing", material.creasing);
  program.set("fading", material.fading);
  program.set("topstitch", material.topstitch);
}
}  // namespace

FigurePass::FigurePass() : depth_program_(shaders::kDepthVert, shaders::kDepthFrag) {
  for (int weave = 0; weave < kWeaveCount; ++weave) upload_tile(weaves_[weave], weave_tile(static_cast<Weave>(weave)));
  upload_tile(wrinkles_, wrinkle_tile());
  upload_tile(folds_, fold_tile());
  const RgbaImage tiles = stitching_tiles();
  stitchings_.upload(tiles.width, tiles.height / kStitchingCount, kStitchingCount, tiles.pixels.data());
}

void FigurePass::draw_shadow_map(const Shot& shot) {
  const int size = shot.quality == DrawQuality::kFine ? 1024 : 512;
  shadow_map_.begin(size, size, gl::DepthTarget::Use::kShadow);
  glFrontFace(GL_CCW);
  glEnable(GL_CULL_FACE);
  use_depth_program(shot);
  depth_program_.set("clip_from_room", shot.light_from_room);
  depth_program_.set("layer_bias", 0.0F);
  for (const UploadedSurface& uploaded : uploaded_) {
    if (uploaded.mesh() != nullptr) uploaded.draw_faces(false);
  }
  if (stand_in_.mesh() == nullptr) return;
  stand_in_.draw_faces(false);
  stand_in_.draw_trims();
}

/// Leaves it ready for the stand-in.
void FigurePass::use_depth_program(const Shot& shot) const {
  depth_program_.use();
  depth_program_.set("clip_from_room", shot.clip_from_room);
  depth_program_.set("eye", shot.view.camera_from_room.inverse().position);
  depth_program_.set("layer_bias", kStandInBias);
}

void FigurePass::draw_depth_map(const Shot& shot) {
  depth_map_.begin(resolved_.texture.width(), resolved_.texture.height(), gl::DepthTarget::Use::kDepth);
  glViewport(0, 0, shot.window.extent.x(), shot.window.extent.y());
  glDisable(GL_CULL_FACE);
  use_depth_program(shot);
  if (stand_in_.mesh() != nullptr) stand_in_.draw_faces(false);
  for (std::size_t layer = uploaded_.size(); layer-- > 0;) {
    depth_program_.set("layer_bias", bias_of(layer));
    if (uploaded_[layer].mesh() != nullptr) uploaded_[layer].draw_faces(false);
  }
}

void FigurePass::prepare_target(const Shot& shot) {
  constexpr int kGranule = 64;
  const int width = shot.window.extent.x(), height = shot.window.extent.y();
  const int samples = shot.quality == DrawQuality::kFine ? 4 : 0;
  const auto too_wrong = [](int has, int needs) { return has < needs || has > needs + 3 * kGranule; };
  if (samples != samples_ || too_wrong(resolved_.texture.width(), width) ||
      too_wrong(resolved_.texture.height(), height)) {
    samples_ = samples;
    resolved_.resize((width / kGranule + 1) * kGranule, (height / kGranule + 1) * kGranule,
                     gl::Texture::Sampling::kLinear);
    glBindFramebuffer(GL_FRAMEBUFFER, sampled_framebuffer_.name());
    const auto attach = [&](const gl::Renderbuffer& buffer, GLenum format, GLenum attachment) {
      glBindRenderbuffer(GL_RENDERBUFFER, buffer.name());
      glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, resolved_.texture.width(),
                                       resolved_.texture.height());
      glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer.name());
    };
    attach(sampled_colour_, GL_RGBA8, GL_COLOR_ATTACHMENT0);
    attach(sampled_depth_, GL_DEPTH_COMPONENT24, GL_DEPTH_ATTACHMENT);
  }
  if (shot.quality == DrawQuality::kFine) draw_depth_map(shot);
  glBindFramebuffer(GL_FRAMEBUFFER, sampled_framebuffer_.name());
  glViewport(0, 0, width, height);
  glClearColor(0, 0, 0, 0);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

const gl::Program& FigurePass::use_program(const Shot& shot, bool trims) {
  const bool over_camera = !shot.scene.in_studio;
  const bool fine = shot.quality == DrawQuality::kFine;
  auto& slot = programs_[4 * static_cast<int>(shot.quality) + (over_camera ? 2 : 0) + (trims ? 1 : 0)];
  if (!slot) {
    slot.emplace(shaders::kFigureVert, shaders::kFigureFrag,
                 std::string(over_camera ? "#define OVER_CAMERA\n" : "") + (trims ? "#define TRIMS\n" : "") +
                     (shot.quality != DrawQuality::kPlain ? "#define SHADOWS\n" : "") + (fine ? "#define FINE\n" : ""));
    glReleaseShaderCompiler();
  }
  const gl::Program& program = *slot;
  program.use();
  const View& view = shot.view;
  const Rigid room_from_camera = view.camera_from_room.inverse();
  // The target's pixels count from its lower left.
  const Vec2 origin(shot.window.low_place().x(), shot.window.high_place().y());
  const Vec2 per_pixel = (shot.window.high_place() - shot.window.low_place())
                             .cwiseQuotient(Vec2(shot.window.extent.x(), -shot.window.extent.y()));
  const auto ray = [&](const Vec2& pixel) -> Vec3 {
    const Vec2 at = view.pixel_at(origin + per_pixel.cwiseProduct(pixel));
    return room_from_camera.rotation * unproject(view.camera, at.x(), at.y(), 1.0F);
  };
  const Eigen::Vector4f mapping = view.box_from_place(shot.scene.picture.box);
  program.set("clip_from_room", shot.clip_from_room);
  program.set("light_from_room", shot.light_from_room);
  program.set("shadow_bias", fine ? Vec2(0.005F, 0.005F) : Vec2(0.011F, 0.012F));
  program.set("matte_offset", Vec2(mapping.head<2>() + mapping.tail<2>().cwiseProduct(origin)));
  program.set("matte_scale", Vec2(mapping.tail<2>().cwiseProduct(per_pixel)));
  program.set("matte_depth", shot.scene.picture.matte_depth);
  program.set("eye", room_from_camera.position);
  program.set("forwards", Vec3(room_from_camera.rotation.col(2)));
  program.set("ray_at_origin", ray(Vec2::Zero()));
  program.set("ray_per_column", Vec3((ray({1000, 0}) - ray(Vec2::Zero())) / 1000));
  program.set("ray_per_row", Vec3((ray({0, 1000}) - ray(Vec2::Zero())) / 1000));
  program.set("depth_range", Vec2(kNear, kFar));
  set_lighting(program, shot.scene);
  program.set("tiles_per_metre",
              Eigen::Vector4f(1 / kWeaveTileSize, 1 / kWrinkleTileSize, 1 / kStitchingTileLength, 1 / kFoldTileSize));
  for (const auto& [name, unit] : {std::pair("albedo_map", kAlbedoUnit),
                                   {"weave_map", kWeaveUnit},
                                   {"wrinkle_map", kWrinkleUnit},
                                   {"fold_map", kFoldUnit},
                                   {"stitching_map", kStitchingUnit},
                                   {"matte", kMatteUnit},
                                   {"shadow_map", kShadowUnit},
                                   {"depth_map", kDepthUnit}})
    program.set(name, unit);
  wrinkles_.bind(kWrinkleUnit);
  folds_.bind(kFoldUnit);
  stitchings_.bind(kStitchingUnit);
  shot.matte.bind(kMatteUnit);
  shadow_map_.bind(kShadowUnit);
  depth_map_.bind(kDepthUnit);
  return program;
}

/// The outermost goes first, so that what it hides is not shaded. So does a garment's outside, before its inside.
void FigurePass::draw_surfaces(const Shot& shot, bool trims) {
  const gl::Program& program = use_program(shot, trims);
  glEnable(GL_CULL_FACE);
  for (std::size_t layer = uploaded_.size(); layer-- > 0;) {
    const UploadedSurface& uploaded = uploaded_[layer];
    if (uploaded.mesh() == nullptr) continue;
    const Material& material = uploaded.mesh()->material;
    set_material(program, material);
    program.set("layer_bias", bias_of(layer) + (trims ? kTrimBias : 0));
    program.set("repeats_per_unit", uploaded.albedo().repeats_per_unit);
    program.set("repeats_per_metre", uploaded.albedo().repeats_per_metre);
    program.set("fit_map_opacity", shot.scene.surfaces[layer].shows_fit ? kFitMapOpacity : 0.0F);
    uploaded.tile().bind(kAlbedoUnit);
    weaves_[static_cast<int>(material.weave)].bind(kWeaveUnit);
    trims ? uploaded.draw_trims() : uploaded.draw_faces(shot.quality == DrawQuality::kFine);
    // The body is closed, and a real shopper hides most of a garment's inside.
    if (trims || layer == 0 || (shot.quality == DrawQuality::kPlain && !shot.scene.in_studio)) continue;
    glCullFace(GL_FRONT);
    uploaded.draw_faces(shot.quality == DrawQuality::kFine);
    glCullFace(GL_BACK);
  }
}

void FigurePass::draw(const Scene& scene, const View& view, const gl::Texture& matte, DrawQuality quality,
                      GLuint target, int width, int height) {
  constexpr float kBeyondPoints = 0.012F;  // Metres by which trims and curved faces may stand out.
  constexpr float kLargestScale = 1.6F;    // Screen heights to a metre.
  Eigen::AlignedBox2f on_screen;
  Eigen::AlignedBox3f in_room;
  for (std::size_t i = 0; i < uploaded_.size(); ++i) {
    uploaded_[i].upload(scene.surfaces[i], tessellator_, quality == DrawQuality::kFine);
    if (!scene.surfaces[i].mesh) continue;
    for (const Vec3& point : scene.surfaces[i].points) {
      on_screen.extend(view.place_of(point));
      in_room.extend(point);
    }
  }
  stand_in_.upload(scene.stand_in, tessellator_, false);
  glBindVertexArray(0);
  on_screen.clamp({Vec2::Zero(), Vec2::Ones()});
  if (on_screen.isEmpty() || scene.figure_opacity <= 0) return;
  const bool shades_shopper = !scene.in_studio && quality != DrawQuality::kPlain;
  const float scale = std::min(kLargestScale, view.scale_at(in_room.center()));
  const FigureWindow window =
      window_round(on_screen, scale * (shades_shopper ? Compositor::kShadowReach : kBeyondPoints), {width, height},
                   scene.in_studio ? 1 : view.enlargement(height), quality);
  const Shot shot{
      scene,
      view,
      matte,
      quality,
      window,
      clip_from_room(view, window.low_place(), window.high_place()),
      light_from_room(Vec3(in_room.center().x(), 0.95F, in_room.center().z()), lighting_of(scene).direction)};

  glDisable(GL_BLEND);
  glEnable(GL_DEPTH_TEST);
  if (quality != DrawQuality::kPlain) draw_shadow_map(shot);
  prepare_target(shot);
  glFrontFace(scene.mirrored ? GL_CW : GL_CCW);
  if (stand_in_.mesh() != nullptr) {
    glEnable(GL_CULL_FACE);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    use_depth_program(shot);
    stand_in_.draw_faces(false);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
  }
  draw_surfaces(shot, false);
  glEnable(GL_BLEND);
  glDepthMask(GL_FALSE);
  draw_surfaces(shot, true);
  glDepthMask(GL_TRUE);
  glBindVertexArray(0);
  glDisable(GL_DEPTH_TEST);
  glDisable(GL_CULL_FACE);

  // A tiled GPU would write the samples out to memory, were it not told that nothing more reads them.
  constexpr std::array<GLenum, 2> kSampled{GL_DEPTH_ATTACHMENT, GL_COLOR_ATTACHMENT0};
  glInvalidateFramebuffer(GL_FRAMEBUFFER, 1, kSampled.data());
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved_.framebuffer.name());
  // All of it, as the shadow's blur reads beyond the figure.
  const gl::Texture& image = resolved_.texture;
  glBlitFramebuffer(0, 0, image.width(), image.height(), 0, 0, image.width(), image.height(), GL_COLOR_BUFFER_BIT,
                    GL_NEAREST);
  glInvalidateFramebuffer(GL_READ_FRAMEBUFFER, kSampled.size(), kSampled.data());
  glBindFramebuffer(GL_FRAMEBUFFER, target);
  glViewport(0, 0, width, height);
  compositor_.draw(scene, view, window, scale, quality, image, matte);
}

}  // namespace fitmirror
