#pragma once

#include <climits>
#include <filesystem>
#include <memory>

#include "render/scene.h"

namespace fitmirror {

/// Draws scenes with OpenGL ES 3.0. It needs a current context for its whole life.
class Renderer {
 public:
  /// Each step down drops something: first the fine mesh, multisampling and ambient occlusion, then shadows.
  static constexpr int kBestQuality = 2;

  /// `rotation` is in degrees clockwise. Throws InputError for a bad font.
  Renderer(int rotation, const std::filesystem::path& font);
  Renderer(const Renderer&) = delete;
  Renderer& operator=(const Renderer&) = delete;
  ~Renderer();

  /// Of the picture as the shopper sees it, on a screen of this size.
  [[nodiscard]] float aspect(int width, int height) const;

  /// With `lines` below the screen's shorter side, it draws with that many and enlarges the picture.
  void draw(const Scene& scene, int width, int height, int quality = kBestQuality, int lines = INT_MAX);

  /// The best quality for real time. The best of all is too slow in software.
  [[nodiscard]] static int affordable_quality();

  [[nodiscard]] static bool in_software();

  /// The graphics processor and its OpenGL ES version, as the driver names them.
  [[nodiscard]] static std::string device();

  /// Whether the driver has thrown the context away, as after a reset of the graphics processor.
  [[nodiscard]] static bool context_is_lost();

  /// Draws a triangle in each view. Drivers compile a shader when it is first used, which would stall a visit.
  void warm_up(int width, int height, int quality);

  /// Fills the screen with one grey, from 0 to 1.
  static void fill(float brightness);

  /// Waits until the drawing is done.
  static void finish();

  /// What was just drawn.
  static ColourImage read_pixels(int width, int height);

 private:
  struct Passes;

  int rotation_;
  std::unique_ptr<Passes> passes_;
};

}  // namespace fitmirror
