#include "render/gl.h"

#include <array>
#include <stdexcept>
#include <string>

namespace fitmirror::gl {

void Texture::bind(int unit) const {
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(GL_TEXTURE_2D, name());
}

void Texture::upload(int width, int height, int channels, const void* pixels, Sampling sampling) {
  const GLenum format = channels == 3 ? GL_RGB : GL_RGBA;
  const bool mipmapped = sampling == Sampling::kShrunk || sampling == Sampling::kTiled;
  const GLint filter = sampling == Sampling::kNearest ? GL_NEAREST : GL_LINEAR;
  bind(0);
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  if (width == width_ && height == height_ && channels == channels_ && pixels != nullptr) {
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, width, height, format, GL_UNSIGNED_BYTE, pixels);
  } else {
    glTexImage2D(GL_TEXTURE_2D, 0, channels == 3 ? GL_RGB8 : GL_RGBA8, width, height, 0, format, GL_UNSIGNED_BYTE,
                 pixels);
  }
  width_ = width;
  height_ = height;
  channels_ = channels;
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, mipmapped ? GL_LINEAR_MIPMAP_NEAREST : filter);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter);
  for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T}) {
    glTexParameteri(GL_TEXTURE_2D, axis, sampling == Sampling::kTiled ? GL_REPEAT : GL_CLAMP_TO_EDGE);
  }
  if (mipmapped) glGenerateMipmap(GL_TEXTURE_2D);
}

void Target::resize(int width, int height, Texture::Sampling sampling) {
  if (width == texture.width() && height == texture.height()) return;
  texture.upload(width, height, 4, nullptr, sampling);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer.name());
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture.name(), 0);
}

void TextureArray::bind(int unit) const {
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(GL_TEXTURE_2D_ARRAY, handle_.name());
}

void TextureArray::upload(int width, int height, int layers, const void* pixels) const {
  bind(0);
  glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA8, width, height, layers, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
  glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_NEAREST);
  glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
  glGenerateMipmap(GL_TEXTURE_2D_ARRAY);
}

void DepthTarget::begin(int width, int height, Use use) {
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.name());
  if (width != width_ || height != height_) {
    width_ = width;
    height_ = height;
    const bool shadow = use == Use::kShadow;
    texture_.bind(0);
    glTexImage2D(GL_TEXTURE_2D, 0, shadow ? GL_DEPTH_COMPONENT16 : GL_DEPTH_COMPONENT24, width, height, 0,
                 GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, nullptr);
    for (const GLenum filter : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
      glTexParameteri(GL_TEXTURE_2D, filter, shadow ? GL_LINEAR : GL_NEAREST);
    for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
      glTexParameteri(GL_TEXTURE_2D, axis, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, shadow ? GL_COMPARE_REF_TO_TEXTURE : GL_NONE);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, texture_.name(), 0);
  }
  glViewport(0, 0, width, height);
  glClear(GL_DEPTH_BUFFER_BIT);
}

Program::Program(const ShaderSource& vertex, const ShaderSource& fragment, std::string_view defines)
    : name_(glCreateProgram()) {
  std::string log;
  std::array<char, 2048> buffer{};
  for (const auto& [kind, body] : {std::pair(GL_VERTEX_SHADER, vertex), std::pair(GL_FRAGMENT_SHADER, fragment)}) {
    std::string source(body.text);
    source.insert(source.find('\n') + 1, std::string(defines) + "#line 2\n");
    const char* text = source.c_str();
    const GLuint shader = glCreateShader(kind);
    glShaderSource(shader, 1, &text, nullptr);
    glCompileShader(shader);
    glGetShaderInfoLog(shader, buffer.size(), nullptr, buffer.data());
    if (buffer[0] != 0) log += std::string(body.file) + ": " + buffer.data();
    glAttachShader(name_, shader);
    glDeleteShader(shader);
  }
  glLinkProgram(name_);
  // The driver keeps megabytes for each shader that is attached.
  std::array<GLuint, 2> attached{};
  glGetAttachedShaders(name_, attached.size(), nullptr, attached.data());
  for (const GLuint shader : attached) glDetachShader(name_, shader);
  GLint linked = 0;
  glGetProgramiv(name_, GL_LINK_STATUS, &linked);
  if (linked != 0) return;
  glGetProgramInfoLog(name_, buffer.size(), nullptr, buffer.data());
  glDeleteProgram(name_);
  throw std::runtime_error("the graphics driver refused a shader: " + log + buffer.data());
}

void bind_to_overwrite(GLuint framebuffer) {
  const GLenum colour = framebuffer == 0 ? GL_COLOR : GL_COLOR_ATTACHMENT0;
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glInvalidateFramebuffer(GL_FRAMEBUFFER, 1, &colour);
}

void draw_rectangle(const Program& program, const Vec2& low, const Vec2& high) {
  program.set("top_left", low);
  program.set("bottom_right", high);
  glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

}  // namespace fitmirror::gl
