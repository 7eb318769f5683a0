#pragma once

#include <functional>

#include "hal/connectors.h"
#include "hal/display.h"
#include "render/renderer.h"

namespace fitmirror {

/// The display and its renderer, opened anew when a screen is plugged in or the graphics driver resets. It belongs to
/// one thread.
class Screen {
 public:
  using Probe = std::function<std::vector<Connector>()>;

  using HolderProbe = std::function<std::string(int card)>;

  /// The connectors under KMSDRM or on a bare console, and nothing on a desktop, which looks after its own screens.
  static Probe usual_probe();

  /// As `holder_of_card`, unless the pictures go into memory.
  static std::string usual_holder(int card);

  /// Throws if there is no display to start with, after a few seconds' wait for one that is still powering up. One
  /// that another program holds leaves it closed.
  explicit Screen(DisplaySettings settings, Probe probe = usual_probe(), HolderProbe holder = usual_holder);

  /// Looks after the display, and returns whether it can be drawn on. All that follows needs it to be.
  bool tend();
  [[nodiscard]] bool is_open() const { return renderer_ != nullptr; }

  /// True while it is closed for the good reason that no screen is plugged in.
  [[nodiscard]] bool unplugged() const { return probe_ && connectors_.empty(); }
  [[nodiscard]] bool is_on_console() const { return probe_ != nullptr; }
  /// True while it is closed because another program has the screen.
  [[nodiscard]] bool is_held() const { return is_held_; }
  /// Throws the fault if it is closed.
  void require_open() const;
  /// How the open screen differs from the one in the settings.
  [[nodiscard]] const std::string& substitution() const { return substitution_; }
  [[nodiscard]] const std::string& fault() const { return fault_; }

  /// Throws InputError, and then changes nothing.
  void configure(const DisplaySettings& settings);
  [[nodiscard]] const DisplaySettings& settings() const { return settings_; }

  /// The driver, the size and the graphics processor.
  [[nodiscard]] const std::string& description() const { return description_; }
  [[nodiscard]] bool in_software() const { return in_software_; }

  Display& display() { return display_.value(); }
  [[nodiscard]] float aspect() const { return renderer_->aspect(display_->width(), display_->height()); }
  void draw(const Scene& scene, int quality, int lines = INT_MAX) {
    renderer_->draw(scene, display_->width(), display_->height(), quality, lines);
  }
  [[nodiscard]] ColourImage read() const { return Renderer::read_pixels(display_->width(), display_->height()); }

 private:
  void open();
  void close(const std::string& reason);
  void make_renderer(const DisplaySettings& settings);

  DisplaySettings settings_;
  Probe probe_;
  HolderProbe holder_;
  std::vector<Connector> connectors_;
  double tended_ = 0;
  std::string fault_, description_, substitution_;
  bool is_held_ = false;
  bool in_software_ = false;
  std::optional<Display> display_;
  std::unique_ptr<Renderer> renderer_;  ///< After the display, whose context it needs to the last.
};

}  // namespace fitmirror
