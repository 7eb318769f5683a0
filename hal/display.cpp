#include "hal/display.h"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <SDL.h>
#include <dlfcn.h>
#include <link.h>
#include <xf86drm.h>

#include <stdexcept>

#include "config/text.h"
#include "hal/graphics_card.h"
#include "hal/kms_descriptor.h"

namespace fitmirror {
namespace {
[[noreturn]] void fail_with_sdl_error(const std::string& action) {
  throw std::runtime_error("cannot " + action + ": " + SDL_GetError());
}

/// By the key's place or by its sign, as a scanner may be set to another layout than the computer's.
std::optional<int> digit_of(const SDL_Keysym& key) {
  for (const SDL_Scancode one : {SDL_SCANCODE_1, SDL_SCANCODE_KP_1}) {
    if (key.scancode >= one && key.scancode < one + 10) return (key.scancode - one + 1) % 10;
  }
  return key.sym >= SDLK_0 && key.sym <= SDLK_9 ? std::optional(key.sym - SDLK_0) : std::nullopt;
}

int display_index_of(const std::optional<Connector>& connector) {
  if (!connector || Display::driver() != "kmsdrm") return 0;
  const std::vector<std::string> names = connectors_in_order(connector->card);
  const auto index = std::ranges::find(names, connector->name) - names.begin();
  return index < SDL_GetNumVideoDisplays() ? static_cast<int>(index) : 0;
}

/// With no rate given, the one nearest to 60 Hz, at which the cloth moves.
std::optional<SDL_DisplayMode> find_mode(int display, const ScreenMode& wanted) {
  constexpr int kUsualHertz = 60;
  std::optional<SDL_DisplayMode> best;
  for (int i = 0; i < SDL_GetNumDisplayModes(display); ++i) {
    SDL_DisplayMode mode{};
    SDL_GetDisplayMode(display, i, &mode);
    if (mode.w != wanted.width || mode.h != wanted.height || (wanted.hertz != 0 && mode.refresh_rate != wanted.hertz))
      continue;
    if (!best || std::abs(mode.refresh_rate - kUsualHertz) < std::abs(best->refresh_rate - kUsualHertz)) best = mode;
  }
  return best;
}

/// EGL unloads Mesa's driver with the display, and the driver then loses 10 MB that it mapped for generated code. A
/// television that is switched off and on would make the mirror grow each time.
void keep_graphics_driver_loaded() {
  std::vector<std::string> libraries;
  dl_iterate_phdr(
      [](dl_phdr_info* library, std::size_t /*size*/, void* found) {
        static_cast<std::vector<std::string>*>(found)->emplace_back(library->dlpi_name);
        return 0;
      },
      &libraries);
  for (const std::string& file : libraries) {
    if (!file.ends_with("_dri.so")) continue;
    if (void* driver = dlopen(file.c_str(), RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE)) dlclose(driver);
  }
}
}  // namespace

std::string Display::driver_asked_for() {
  const char* name = SDL_getenv(SDL_HINT_VIDEODRIVER);
  return lower_case(name != nullptr ? name : "");
}

bool Display::has_desktop() { return SDL_getenv("DISPLAY") != nullptr || SDL_getenv("WAYLAND_DISPLAY") != nullptr; }

std::string Display::driver() { return lower_case(SDL_GetCurrentVideoDriver()); }

Display::VideoSystem::VideoSystem(Showing showing, const std::optional<Connector>& connector) {
  // With several cards, SDL's own choice can be one that has no screen.
  if (connector) SDL_SetHint(SDL_HINT_KMSDRM_DEVICE_INDEX, std::to_string(connector->card).c_str());
  // Left to choose with no session at all, SDL first complains of Wayland.
  const bool has_screen = has_desktop() || std::filesystem::exists("/dev/dri");
  if (showing == Showing::kNever || !has_screen) SDL_SetHint(SDL_HINT_VIDEODRIVER, "offscreen");
  SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
  if (SDL_InitSubSystem(SDL_INIT_VIDEO) != 0) fail_with_sdl_error("open the display");
}

Display::VideoSystem::~VideoSystem() { SDL_QuitSubSystem(SDL_INIT_VIDEO); }

Display::Display(const DisplaySettings& settings, Showing showing, const std::optional<Connector>& connector)
    : video_(showing, connector),
      window_(nullptr, SDL_DestroyWindow),
      context_(nullptr, SDL_GL_DeleteContext),
      visible_(driver() != "offscreen") {
  SDL_GL_SetAttribute(SDL_GL_CONTEXT_PROFILE_MASK, SDL_GL_CONTEXT_PROFILE_ES);
  SDL_GL_SetAttribute(SDL_GL_CONTEXT_MAJOR_VERSION, 3);
  SDL_GL_SetAttribute(SDL_GL_CONTEXT_MINOR_VERSION, 0);
  for (const SDL_GLattr channel : {SDL_GL_RED_SIZE, SDL_GL_GREEN_SIZE, SDL_GL_BLUE_SIZE}) {
    SDL_GL_SetAttribute(channel, 8);
  }
  SDL_GL_SetAttribute(SDL_GL_DEPTH_SIZE, 0);
  const bool fullscreen = settings.fullscreen && visible_;
  const int display = display_index_of(connector);
  const std::optional<SDL_DisplayMode> chosen = fullscreen ? find_mode(display, settings.mode) : std::nullopt;
  if (fullscreen && settings.mode.width != 0 && !chosen)
    mode_problem_ = "the screen does not offer display.mode, so its own is used; `fitmirror doctor` lists its sizes";
  const Uint32 filling = chosen ? SDL_WINDOW_FULLSCREEN : SDL_WINDOW_FULLSCREEN_DESKTOP;
  SDL_DisplayMode mode{
      .format = 0, .w = settings.width, .h = settings.height, .refresh_rate = 0, .driverdata = nullptr};
  // With no window manager nothing else would stretch the window to the screen.
  if (fullscreen) SDL_GetDesktopDisplayMode(display, &mode);
  mode = chosen.value_or(mode);
  const auto place = static_cast<int>(SDL_WINDOWPOS_CENTERED_DISPLAY(display));
  window_.reset(SDL_CreateWindow("Fitmirror", place, place, mode.w, mode.h,
                                 SDL_WINDOW_OPENGL | (fullscreen ? filling : Uint32{SDL_WINDOW_RESIZABLE})));
  if (!window_) fail_with_sdl_error("open a window");
  if (chosen && SDL_SetWindowDisplayMode(window_.get(), &mode) != 0) fail_with_sdl_error("set the screen's mode");
  context_.reset(SDL_GL_CreateContext(window_.get()));
  if (!context_) fail_with_sdl_error("start OpenGL ES 3.0");
  keep_graphics_driver_loaded();
  ask_for_reset_notices();
  SDL_GL_SetSwapInterval(1);  // Some drivers refuse, so the caller paces frames as well.
  if (fullscreen) SDL_ShowCursor(SDL_DISABLE);
  SDL_GL_GetDrawableSize(window_.get(), &width_, &height_);
}

/// SDL cannot ask EGL for them. Its contexts are EGL's own, so one that is made here can take the place of its own.
void Display::ask_for_reset_notices() {
  if (eglGetCurrentContext() != context_.get()) return;
  EGLDisplay display = eglGetCurrentDisplay();
  std::array<EGLint, 3> same{EGL_CONFIG_ID, 0, EGL_NONE};
  eglQueryContext(display, context_.get(), EGL_CONFIG_ID, &same[1]);
  EGLConfig config = nullptr;
  EGLint count = 0;
  eglChooseConfig(display, same.data(), &config, 1, &count);
  constexpr std::array<EGLint, 5> kAttributes{EGL_CONTEXT_MAJOR_VERSION, 3,
                                              EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT,
                                              EGL_LOSE_CONTEXT_ON_RESET_EXT, EGL_NONE};
  decltype(context_) notified(eglCreateContext(display, config, EGL_NO_CONTEXT, kAttributes.data()),
                              SDL_GL_DeleteContext);
  if (!notified || SDL_GL_MakeCurrent(window_.get(), notified.get()) != 0) return;
  context_ = std::move(notified);
  reset_status_ = reinterpret_cast<decltype(reset_status_)>(eglGetProcAddress("glGetGraphicsResetStatusEXT"));
}

bool Display::was_reset() const { return reset_status_ != nullptr && reset_status_() != 0; }

bool Display::is_held_by_another() const {
  const int card = kms_descriptor_of(window_.get());
  return card >= 0 && drmIsMaster(card) == 0;
}

void Display::reshape(const DisplaySettings& settings) {
  if (!visible_) return;  // A surface in memory keeps the size that it was made with.
  SDL_SetWindowFullscreen(window_.get(), settings.fullscreen ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0);
  if (!settings.fullscreen) SDL_SetWindowSize(window_.get(), settings.width, settings.height);
  SDL_ShowCursor(settings.fullscreen ? SDL_DISABLE : SDL_ENABLE);
}

WindowInput Display::poll() {
  WindowInput input;
  for (SDL_Event event; SDL_PollEvent(&event) != 0;) {
    const SDL_Keycode key = event.type == SDL_KEYDOWN ? event.key.keysym.sym : SDLK_UNKNOWN;
    const int wheel = event.type == SDL_MOUSEWHEEL ? event.wheel.y : 0;
    input.quit |= event.type == SDL_QUIT || key == SDLK_ESCAPE || key == SDLK_q;
    input.toggle_overlay ^= key == SDLK_TAB;
    input.toggle_view ^= key == SDLK_v;
    if (key == SDLK_RIGHT || wheel < 0) ++input.browse;
    if (key == SDLK_LEFT || wheel > 0) --input.browse;
    const double seconds = event.common.timestamp / 1000.0;
    if (const auto digit =
            event.type == SDL_KEYDOWN && event.key.repeat == 0 ? digit_of(event.key.keysym) : std::nullopt)
      barcodes_.take_digit(*digit, seconds);
    if (const auto barcode = key == SDLK_RETURN || key == SDLK_KP_ENTER ? barcodes_.take_enter(seconds) : 0)
      input.barcode = barcode;
    input.pointer_moved |= event.type == SDL_MOUSEMOTION || event.type == SDL_MOUSEBUTTONDOWN;
    input.pointer_pressed |= event.type == SDL_MOUSEBUTTONDOWN;
  }
  SDL_Point pointer{};
  SDL_Point size{};
  SDL_GetMouseState(&pointer.x, &pointer.y);
  SDL_GetWindowSize(window_.get(), &size.x, &size.y);
  input.pointer_x = static_cast<float>(pointer.x) / static_cast<float>(size.x);
  input.pointer_y = static_cast<float>(pointer.y) / static_cast<float>(size.y);
  SDL_GL_GetDrawableSize(window_.get(), &width_, &height_);
  return input;
}

void Display::present() { SDL_GL_SwapWindow(window_.get()); }

}  // namespace fitmirror
