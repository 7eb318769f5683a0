#pragma once

#include <memory>
#include <optional>
#include <string>

#include "config/settings.h"
#include "hal/barcode_reader.h"
#include "hal/connectors.h"

struct SDL_Window;

namespace fitmirror {

/// What the keyboard and mouse have done since the last poll. But for a barcode scanner, they are for
/// demonstrations and engineers.
struct WindowInput {
  bool quit = false;
  bool toggle_overlay = false;
  bool toggle_view = false;
  int browse = 0;  ///< From the arrow keys and the wheel: positive for the next garment.
  bool pointer_moved = false;
  bool pointer_pressed = false;
  float pointer_x = 0;  ///< From 0 to 1, as is y.
  float pointer_y = 0;
  std::uint64_t barcode = 0;
};

/// A window or the full screen, with an OpenGL ES 3 context that is current on the constructing thread.
class Display {
 public:
  enum class Showing : std::uint8_t { kIfPossible, kNever };

  /// `connector` is the one that the KMSDRM driver should use, if it is known.
  explicit Display(const DisplaySettings& settings, Showing showing = Showing::kIfPossible,
                   const std::optional<Connector>& connector = {});

  /// SDL's name for the video driver that the environment asks for, in lower case, or nothing.
  static std::string driver_asked_for();
  [[nodiscard]] static std::string driver();
  static bool has_desktop();

  /// Changes between a window and the full screen, or the window's size.
  void reshape(const DisplaySettings& settings);

  /// False when SDL found no screen and draws into memory.
  [[nodiscard]] bool visible() const { return visible_; }
  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }

  /// Why the mode is not the one that was asked for, or nothing.
  [[nodiscard]] const std::string& mode_problem() const { return mode_problem_; }
  /// Under KMSDRM, pictures then go nowhere, and SDL says nothing.
  [[nodiscard]] bool is_held_by_another() const;
  /// Whether the graphics processor has been reset, which loses all that the context held.
  [[nodiscard]] bool was_reset() const;

  WindowInput poll();
  void present();

 private:
  struct VideoSystem {
    VideoSystem(Showing showing, const std::optional<Connector>& connector);
    VideoSystem(const VideoSystem&) = delete;
    VideoSystem& operator=(const VideoSystem&) = delete;
    ~VideoSystem();
  };

  void ask_for_reset_notices();

  VideoSystem video_;
  std::unique_ptr<SDL_Window, void (*)(SDL_Window*)> window_;
  std::unique_ptr<void, void (*)(void*)> context_;
  BarcodeReader barcodes_;
  std::string mode_problem_;
  unsigned (*reset_status_)() = nullptr;
  bool visible_ = false;
  int width_ = 0;
  int height_ = 0;
};

}  // namespace fitmirror
