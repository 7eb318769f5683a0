#include "render/figure_pass.h"

#include <cstddef>

#include "render/figure_shaders.h"
#include "sim/geometry/colour.h"
#include "sim/geometry/random.h"

namespace fitmirror {
namespace {
using Eigen::Matrix4f;

constexpr int kShadowSize = 512;
constexpr float kLiftPerLayer = 0.009F;

Vec3 to_lamp() { return Vec3(0.5F, 0.55F, 0.67F).normalized(); }

Matrix4f to_matrix(const Rigid& motion) {
  Matrix4f matrix = Matrix4f::Identity();
  matrix.topLeftCorner<3, 3>() = motion.rotation;
  matrix.topRightCorner<3, 1>() = motion.position;
  return matrix;
}

/// Projects onto the part of the screen from `low` to `high`.
Matrix4f clip_from_room(const View& view, const Vec2& low, const Vec2& high) {
  constexpr float kNear = 0.3F;
  constexpr float kFar = 12;
  const Vec2 middle = view.pixel_at((low + high) / 2);
  const Vec2 half = (view.pixel_at(high) - view.pixel_at(low)) / 2;
  Matrix4f projection = Matrix4f::Zero();
  projection.row(0) << view.camera.fx / half.x(), 0, (view.camera.cx - middle.x()) / half.x(), 0;
  projection.row(1) << 0, -view.camera.fy / half.y(), (middle.y() - view.camera.cy) / half.y(), 0;
  projection.row(2) << 0, 0, (kFar + kNear) / (kFar - kNear), -2 * kFar * kNear / (kFar - kNear);
  projection(3, 2) = 1;
  return projection * to_matrix(view.camera_from_room);
}

Matrix4f lamp_from_room(const Vec3& centre) {
  const Mat3 axes = frame_from_y_and_z(Vec3::UnitY() - to_lamp() * to_lamp().y(), to_lamp());
  return Eigen::Vector4f(1 / 1.0F, 1 / 1.15F, -1 / 1.5F, 1).asDiagonal() * to_matrix(Rigid{axes, centre}.inverse());
}

/// Red is the unevenness of yarn, and green a twill's diagonal ribs with their slubs.
ColourImage weave_tile() {
  constexpr int kSide = 256;
  Random random(1);
  Image<float> blotches(kSide / 4, kSide / 4);
  for (float& value : blotches.pixels) value = random.normal(0.1F);
  ColourImage tile(kSide, kSide);
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x) {
      const float twill = ((x + y) % 4 < 2 ? 0.2F : -0.2F) +
                          1.3F * blotches(x % blotches.width, (y / 16 + x / blotches.width * 16) % blotches.height);
      tile(x, y) = to_rgb(Vec3(0.5F + random.normal(0.2F) + 0.4F * blotches(x / 4, y / 4), 0.5F + twill, 0));
    }
  }
  return tile;
}

void point_attribute(GLuint location, int count, GLenum type, std::size_t stride, std::size_t offset) {
  glEnableVertexAttribArray(location);
  // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes an offset into a buffer as a pointer.
  const auto* start = reinterpret_cast<const void*>(offset);
  glVertexAttribPointer(location, count, type, GL_TRUE, static_cast<GLsizei>(stride), start);
}

template <class T>
void fill_buffer(GLenum kind, const gl::Buffer& buffer, const std::vector<T>& values, GLenum usage) {
  glBindBuffer(kind, buffer.name());
  glBufferData(kind, static_cast<GLsizeiptr>(values.size() * sizeof(T)), values.data(), usage);
}

void draw_faces(const Look& look) {
  glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(3 * look.faces.size()), GL_UNSIGNED_INT, nullptr);
}
}  // namespace

FigurePass::FigurePass()
    : shadow_program_(kShadowVertexShader, "void main() {}"),
      composite_program_(gl::kRectangleShader, kCompositeShader) {
  const ColourImage weave = weave_tile();
  weave_.upload(weave.width, weave.height, 3, weave.pixels.data(), gl::Texture::Sampling::kTiled);
  shadow_map_.bind(0);
  glTexStorage2D(GL_TEXTURE_2D, 1, GL_DEPTH_COMPONENT16, kShadowSize, kShadowSize);
  for (const GLenum filter : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
    glTexParameteri(GL_TEXTURE_2D, filter, GL_LINEAR);
  for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
    glTexParameteri(GL_TEXTURE_2D, axis, GL_CLAMP_TO_EDGE);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
  glBindFramebuffer(GL_FRAMEBUFFER, shadow_framebuffer_.name());
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, shadow_map_.name(), 0);
}

const gl::Program& FigurePass::program_for(bool over_camera, bool shadows) {
  auto& program = programs_[(over_camera ? 2 : 0) + (shadows ? 1 : 0)];
  if (program) return *program;
  const std::string switches =
      std::string(over_camera ? "#define OVER_CAMERA\n" : "") + (shadows ? "#define SHADOWS\n" : "");
  return program.emplace(kFigureVertexShader, switches + std::string(kFigureFragmentShader));
}

/// The valley of a fold sees less of the room. How far a point's neighbours rise above it stands in for that.
void FigurePass::find_hollows(const Surface& surface) {
  hollows_.assign(surface.points.size(), Vec2(0, 1e-9F));
  for (const Triangle& face : surface.look->faces) {
    for (int i = 0; i < 3; ++i) {
      const std::uint32_t from = surface.look->points[face[i]];
      const Vec3 edge = surface.points[surface.look->points[face[(i + 1) % 3]]] - surface.points[from];
      hollows_[from] += Vec2(edge.dot(surface.normals[from]), edge.squaredNorm());
    }
  }
}

void FigurePass::upload(const Surface& surface, Uploaded& uploaded) {
  constexpr float kDarkestCurvature = 22;  // Per metre.
  if (!surface.look) {
    uploaded.look.reset();
    return;
  }
  const Look& look = *surface.look;
  glBindVertexArray(uploaded.array.name());
  if (std::exchange(uploaded.look, surface.look) != surface.look) {
    fill_buffer(GL_ELEMENT_ARRAY_BUFFER, uploaded.faces, look.faces, GL_STATIC_DRAW);
    fill_buffer(GL_ARRAY_BUFFER, uploaded.fixed, look.corners, GL_STATIC_DRAW);
    point_attribute(2, 4, GL_FLOAT, sizeof(Look::Corner), 0);
    point_attribute(3, 3, GL_FLOAT, sizeof(Look::Corner), offsetof(Look::Corner, on_front));
    point_attribute(4, 4, GL_UNSIGNED_BYTE, sizeof(Look::Corner), offsetof(Look::Corner, own_colour));
  }
  if (std::exchange(uploaded.dye, surface.dye) != surface.dye) {
    const ColourImage& tile = surface.dye->tile;
    uploaded.tile.upload(tile.width, tile.height, 3, tile.pixels.data(), gl::Texture::Sampling::kTiled);
  }
  find_hollows(surface);
  corners_.clear();
  for (const std::uint32_t point : look.points) {
    corners_.push_back({surface.points[point], surface.normals[point],
                        0.5F * ramp(0, kDarkestCurvature, hollows_[point].x() / hollows_[point].y())});
  }
  fill_buffer(GL_ARRAY_BUFFER, uploaded.moving, corners_, GL_STREAM_DRAW);
  point_attribute(0, 3, GL_FLOAT, sizeof(MovingCorner), 0);
  point_attribute(1, 4, GL_FLOAT, sizeof(MovingCorner), offsetof(MovingCorner, normal));
}

void FigurePass::draw_shadow_map(const Matrix4f& projection) {
  glBindFramebuffer(GL_FRAMEBUFFER, shadow_framebuffer_.name());
  glViewport(0, 0, kShadowSize, kShadowSize);
  glClear(GL_DEPTH_BUFFER_BIT);
  glFrontFace(GL_CCW);
  glEnable(GL_CULL_FACE);
  shadow_program_.use();
  shadow_program_.set("lamp_from_room", projection);
  for (const Uploaded& uploaded : uploaded_) {
    if (!uploaded.look) continue;
    glBindVertexArray(uploaded.array.name());
    draw_faces(*uploaded.look);
  }
}

void FigurePass::prepare_target(int width, int height, int samples) {
  constexpr int kGranule = 64;
  const auto too_wrong = [](int has, int needs) { return has < needs || has > needs + 3 * kGranule; };
  if (samples != samples_ || too_wrong(resolved_.texture.width(), width) ||
      too_wrong(resolved_.texture.height(), height)) {
    samples_ = samples;
    resolved_.resize((width / kGranule + 1) * kGranule, (height / kGranule + 1) * kGranule);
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
  glBindFramebuffer(GL_FRAMEBUFFER, sampled_framebuffer_.name());
  glViewport(0, 0, width, height);
  glClearColor(0, 0, 0, 0);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

/// The outermost goes first, so that what it hides is not shaded.
void FigurePass::draw_surfaces(const Scene& scene, const gl::Program& program) {
  glFrontFace(scene.mirrored ? GL_CW : GL_CCW);
  for (std::size_t layer = uploaded_.size(); layer-- > 0;) {
    const Uploaded& uploaded = uploaded_[layer];
    if (!uploaded.look) continue;
    const Look& look = *uploaded.look;
    (layer == 0 ? glEnable : glDisable)(GL_CULL_FACE);  // Only the body is closed.
    program.set("lift", kLiftPerLayer * static_cast<float>(layer));
    program.set("repeats", uploaded.dye->repeats_per_unit);
    program.set("finish", Eigen::Vector4f(look.gloss, look.sheen, look.heather, look.twill));
    program.set("topstitch", look.topstitch);
    program.set("buttons_below", look.buttons_below);
    program.set("fit_map", scene.surfaces[layer].shows_fit ? 0.85F : 0.0F);
    uploaded.tile.bind(0);
    glBindVertexArray(uploaded.array.name());
    draw_faces(look);
  }
}

void FigurePass::draw(const Scene& scene, const View& view, const Backdrop& backdrop, DrawQuality quality,
                      GLuint target, int width, int height) {
  Eigen::AlignedBox2f on_screen;
  Eigen::AlignedBox3f in_room;
  for (std::size_t i = 0; i < uploaded_.size(); ++i) {
    upload(scene.surfaces[i], uploaded_[i]);
    if (!scene.surfaces[i].look) continue;
    for (const Vec3& point : scene.surfaces[i].points) {
      on_screen.extend(view.place_of(point));
      in_room.extend(point);
    }
  }
  glBindVertexArray(0);
  on_screen.clamp({Vec2::Zero(), Vec2::Ones()});
  if (on_screen.isEmpty() || scene.figure_opacity <= 0) return;
  const Vec2 size(width, height);
  // The margin is for the smoothing, which reads a pixel's neighbours.
  const Eigen::Vector2i low = on_screen.min().cwiseProduct(size).cast<int>().array() - 3;
  const Eigen::Vector2i high = on_screen.max().cwiseProduct(size).cast<int>().array() + 4;
  const Eigen::Vector2i extent = high - low;
  const Vec2 low_place = low.cast<float>().cwiseQuotient(size);
  const Vec2 high_place = high.cast<float>().cwiseQuotient(size);

  glDisable(GL_BLEND);
  glEnable(GL_DEPTH_TEST);
  const Matrix4f lamp = lamp_from_room(Vec3(in_room.center().x(), 0.95F, in_room.center().z()));
  if (quality != DrawQuality::kPlain) draw_shadow_map(lamp);
  prepare_target(extent.x(), extent.y(), quality == DrawQuality::kMultisampled ? 4 : 0);
  const gl::Program& program = program_for(!scene.in_studio, quality != DrawQuality::kPlain);
  program.use();
  const Eigen::Vector4f mapping = view.picture_from_place();
  program.set("clip_from_room", clip_from_room(view, low_place, high_place));
  program.set("picture_offset", Vec2(mapping.head<2>() + mapping.tail<2>().cwiseProduct(low_place + high_place) / 2));
  program.set("picture_scale",
              Vec2(mapping.tail<2>().cwiseProduct(high_place - low_place).cwiseProduct(Vec2(0.5F, -0.5F))));
  program.set("lamp_from_room", lamp);
  program.set("eye", view.camera_from_room.inverse().position);
  program.set("to_lamp", to_lamp());
  program.set("room_light", backdrop.light(scene));
  program.set("matte_depth", scene.picture.matte_depth);
  int unit = 0;
  for (const auto& [name, texture] : {std::pair("matte", &backdrop.matte()), std::pair("weave", &std::as_const(weave_)),
                                      std::pair("shadow", &std::as_const(shadow_map_))}) {
    texture->bind(++unit);
    program.set(name, unit);
  }
  draw_surfaces(scene, program);
  glBindVertexArray(0);
  glDisable(GL_DEPTH_TEST);
  glDisable(GL_CULL_FACE);

  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved_.framebuffer.name());
  glBlitFramebuffer(0, 0, extent.x(), extent.y(), 0, 0, extent.x(), extent.y(), GL_COLOR_BUFFER_BIT, GL_NEAREST);
  glBindFramebuffer(GL_FRAMEBUFFER, target);
  glViewport(0, 0, width, height);
  glEnable(GL_BLEND);
  composite_program_.use();
  composite_program_.set("origin", Vec2(low.x(), height - high.y()));
  composite_program_.set("smoothing", quality == DrawQuality::kMultisampled ? 0.0F : 1.0F);
  composite_program_.set("opacity", scene.figure_opacity);
  resolved_.texture.bind(0);
  gl::draw_rectangle(composite_program_, low_place + size.cwiseInverse(), high_place - size.cwiseInverse());
}

}  // namespace fitmirror
