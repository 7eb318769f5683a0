#include "render/renderer.h"

#include "render/backdrop.h"
#include "render/figure_pass.h"
#include "render/shader_sources.h"
#include "render/widget_pass.h"

namespace fitmirror {

struct Renderer::Passes {
  explicit Passes(const std::filesystem::path& font) : widgets(font) {}

  Backdrop backdrop;
  FigurePass figure;
  LookAlbum looks;
  WidgetPass widgets;
  gl::Program rotate{shaders::kRectangleVert, shaders::kRotateFrag};
  gl::Target upright;
};

Renderer::Renderer(int rotation, const std::filesystem::path& font)
    : rotation_(rotation), passes_(std::make_unique<Passes>(font)) {}

Renderer::~Renderer() = default;

float Renderer::aspect(int width, int height) const {
  if (rotation_ % 180 != 0) std::swap(width, height);
  return static_cast<float>(width) / static_cast<float>(height);
}

void Renderer::draw(const Scene& scene, int width, int height, int quality, int lines) {
  const View view(scene, aspect(width, height));
  const int own_lines = std::min(width, height);
  lines = std::min(lines, own_lines);
  const int across = (rotation_ % 180 == 0 ? width : height) * lines / own_lines;
  const int down = (rotation_ % 180 == 0 ? height : width) * lines / own_lines;
  const bool direct = rotation_ == 0 && lines == own_lines;
  if (!direct)
    passes_->upright.resize(across, down,
                            lines < own_lines ? gl::Texture::Sampling::kLinear : gl::Texture::Sampling::kNearest);
  const GLuint target = direct ? 0 : passes_->upright.framebuffer.name();
  const auto level = static_cast<DrawQuality>(quality);
  if (!scene.in_studio) passes_->backdrop.take_picture(scene.picture, level);
  gl::bind_to_overwrite(target);
  glViewport(0, 0, across, down);
  glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
  passes_->backdrop.draw(scene, view, level, down);
  passes_->figure.draw(scene, view, passes_->backdrop.matte(), level, target, across, down);
  passes_->looks.update(scene, view, target, across, down);
  passes_->widgets.draw(scene.widgets, passes_->looks, across, down);
  if (direct) return;

  gl::bind_to_overwrite(0);
  glViewport(0, 0, width, height);
  glDisable(GL_BLEND);
  passes_->rotate.use();
  passes_->rotate.set("quarter_turns", rotation_ / 90);
  passes_->upright.texture.bind(0);
  gl::draw_rectangle(passes_->rotate);
}

std::string Renderer::device() {
  const auto text = [](GLenum name) { return std::string(reinterpret_cast<const char*>(glGetString(name))); };
  return text(GL_RENDERER) + ", " + text(GL_VERSION);
}

bool Renderer::in_software() {
  const std::string name = device();
  return name.find("llvmpipe") != std::string::npos || name.find("softpipe") != std::string::npos;
}

int Renderer::affordable_quality() { return in_software() ? kBestQuality - 1 : kBestQuality; }

bool Renderer::context_is_lost() {
  constexpr GLenum kContextLost = 0x0507;  // From OpenGL ES 3.2.
  const GLenum error = glGetError();
  return error == kContextLost || error == GL_OUT_OF_MEMORY;
}

void Renderer::fill(float brightness) {
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  glClearColor(brightness, brightness, brightness, 1);
  glClear(GL_COLOR_BUFFER_BIT);
}

void Renderer::warm_up(int width, int height, int quality) {
  const auto scene = std::make_unique<Scene>();
  scene->picture.number = UINT64_MAX;
  scene->picture.colour.reset(16, 16, {200, 200, 200});
  scene->view_height = 2000;
  RenderMesh mesh = plain_mesh(3, {{0, 1, 2}, {0, 2, 1}}, {});
  mesh.trim_faces = mesh.faces;
  mesh.subdivide();
  for (Surface& surface : std::span(scene->surfaces).first(2)) {
    surface.mesh = std::make_shared<const RenderMesh>(mesh);
    surface.albedo = std::make_shared<const Albedo>(Albedo{ColourImage(&surface == scene->surfaces.data() ? 1 : 4, 1)});
    surface.normals = surface.points = {Vec3(0, 0, 2), Vec3(0.5F, 0, 2), Vec3(0, 0.5F, 2)};
  }
  scene->stand_in = scene->surfaces[0];
  for (const Widget::Kind kind : {Widget::Kind::kQuad, Widget::Kind::kArc, Widget::Kind::kText}) {
    scene->widgets.push_back(
        {kind, Widget::Colour::Ones(), {Vec2(99, 99), Vec2(50, 50), Vec2(0, 1), Vec2(0, 0)}, 1, {'x'}, nullptr});
  }
  for (const bool in_studio : {true, false}) {
    scene->in_studio = in_studio;
    draw(*scene, width, height, quality);
  }
  glReleaseShaderCompiler();
  finish();
}

void Renderer::finish() { glFinish(); }

ColourImage Renderer::read_pixels(int width, int height) {
  RgbaImage upside_down(width, height);
  glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, upside_down.pixels.data());
  ColourImage image(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const auto& [r, g, b, a] = upside_down(x, height - 1 - y);
      image(x, y) = {r, g, b};
    }
  }
  return image;
}

}  // namespace fitmirror
