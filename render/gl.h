#pragma once

#include <GLES3/gl3.h>

#include <string_view>
#include <utility>

#include "sim/geometry/math.h"

/// Owners of OpenGL's handles. They need a current context for their whole life.
namespace fitmirror::gl {

template <auto Make, auto Release>
class Handle {
 public:
  Handle() { Make(1, &name_); }
  Handle(Handle&& other) noexcept : name_(std::exchange(other.name_, 0)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(name_, other.name_);
    return *this;
  }
  ~Handle() { Release(1, &name_); }

  [[nodiscard]] GLuint name() const { return name_; }

 private:
  GLuint name_ = 0;
};

using Buffer = Handle<glGenBuffers, glDeleteBuffers>;
using VertexArray = Handle<glGenVertexArrays, glDeleteVertexArrays>;
using Framebuffer = Handle<glGenFramebuffers, glDeleteFramebuffers>;
using Renderbuffer = Handle<glGenRenderbuffers, glDeleteRenderbuffers>;

class Texture {
 public:
  enum class Sampling : std::uint8_t { kNearest, kLinear, kShrunk, kTiled };

  /// `channels` is 3 or 4 bytes a pixel. `pixels` may be null.
  void upload(int width, int height, int channels, const void* pixels, Sampling sampling = Sampling::kLinear);
  void bind(int unit) const;
  [[nodiscard]] GLuint name() const { return handle_.name(); }
  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }

 private:
  Handle<glGenTextures, glDeleteTextures> handle_;
  int width_ = 0, height_ = 0, channels_ = 0;
};

/// A texture that can be drawn into.
struct Target {
  Texture texture;
  Framebuffer framebuffer;

  /// Does nothing if it has that size already.
  void resize(int width, int height, Texture::Sampling sampling = Texture::Sampling::kNearest);
};

/// Tiles of one size, which repeat along y and are mipmapped.
class TextureArray {
 public:
  /// `pixels` has four bytes each, and holds the layers one after another.
  void upload(int width, int height, int layers, const void* pixels) const;
  void bind(int unit) const;

 private:
  Handle<glGenTextures, glDeleteTextures> handle_;
};

/// A depth texture that can be drawn into.
class DepthTarget {
 public:
  enum class Use : std::uint8_t { kShadow, kDepth };

  /// Gives it this size, binds it for drawing and clears it.
  void begin(int width, int height, Use use);
  void bind(int unit) const { texture_.bind(unit); }

 private:
  Texture texture_;
  Framebuffer framebuffer_;
  int width_ = 0, height_ = 0;
};

/// A file of render/shaders, as the build embeds it.
struct ShaderSource {
  std::string_view file, text;
};

/// A linked vertex and fragment shader.
class Program {
 public:
  /// `defines` go after the version line of both. Throws, naming the file, if either does not compile.
  Program(const ShaderSource& vertex, const ShaderSource& fragment, std::string_view defines = {});
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() { glDeleteProgram(name_); }

  void use() const { glUseProgram(name_); }
  void set(const char* uniform, int value) const { glUniform1i(at(uniform), value); }
  void set(const char* uniform, float value) const { glUniform1f(at(uniform), value); }
  void set(const char* uniform, const Vec2& value) const { glUniform2fv(at(uniform), 1, value.data()); }
  void set(const char* uniform, const Vec3& value) const { glUniform3fv(at(uniform), 1, value.data()); }
  void set(const char* uniform, const Eigen::Vector4f& value) const { glUniform4fv(at(uniform), 1, value.data()); }
  void set(const char* uniform, const Eigen::Matrix4f& value) const {
    glUniformMatrix4fv(at(uniform), 1, GL_FALSE, value.data());
  }

 private:
  [[nodiscard]] GLint at(const char* uniform) const { return glGetUniformLocation(name_, uniform); }

  GLuint name_;
};

/// Binds a framebuffer whose every pixel is about to be drawn, so that a tiled GPU need not load the old ones.
void bind_to_overwrite(GLuint framebuffer);

/// For a program with rectangle.vert. The corners are shares of the viewport, from its top left.
void draw_rectangle(const Program& program, const Vec2& low = Vec2::Zero(), const Vec2& high = Vec2::Ones());

}  // namespace fitmirror::gl
