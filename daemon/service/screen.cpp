#include "daemon/service/screen.h"

#include <utility>

#include <fmt/format.h>

#include "config/text.h"
#include "hal/clock.h"
#include "hal/graphics_card.h"
#include "hal/log.h"
#include "hal/signals.h"
#include "hal/systemd.h"
#include "render/widget_pass.h"

namespace fitmirror {
namespace {
constexpr double kSecondsBetweenProbes = 0.5;
constexpr const char* kNoScreen = "no screen is connected; check its cable and its power";
}  // namespace

Screen::Probe Screen::usual_probe() {
  const std::string driver = Display::driver_asked_for();
  const bool on_console = driver.empty() && !Display::has_desktop() && !connected_screens().empty();
  if (driver != "kmsdrm" && !on_console) return nullptr;
  return [] { return connected_screens(); };
}

std::string Screen::usual_holder(int card) {
  return Display::driver_asked_for() == "offscreen" ? "" : holder_of_card(card);
}

Screen::Screen(DisplaySettings settings, Probe probe, HolderProbe holder)
    : settings_(std::move(settings)), probe_(std::move(probe)), holder_(std::move(holder)) {
  constexpr double kSecondsToPowerUp = 8;
  for (const double deadline = monotonic_seconds() + kSecondsToPowerUp; probe_ && (connectors_ = probe_()).empty();) {
    systemd::notify_status(kNoScreen);
    if (monotonic_seconds() > deadline || stop_requested()) throw std::runtime_error(kNoScreen);
    sleep_until(monotonic_seconds() + kSecondsBetweenProbes);
  }
  open();
}

void Screen::make_renderer(const DisplaySettings& settings) {
  auto renderer = std::make_unique<Renderer>(settings.rotation, settings.font);
  renderer->warm_up(display_->width(), display_->height(), Renderer::affordable_quality());
  renderer_ = std::move(renderer);
}

void Screen::open() {
  const auto connector =
      connectors_.empty() ? std::nullopt : std::optional(choose_screen(connectors_, settings_.connector));
  const std::string holder = connector ? holder_(connector->card) : "";
  is_held_ = !holder.empty();
  if (is_held_) return close(holder + " has the screen; the mirror takes it once that has stopped");
  display_.emplace(settings_, Display::Showing::kIfPossible, connector);
  make_renderer(settings_);
  in_software_ = Renderer::in_software();
  description_ =
      fmt::format("{} {}x{}, {}", Display::driver(), display_->width(), display_->height(), Renderer::device());
  fault_.clear();
  substitution_ = display_->mode_problem();
  if (connector && !settings_.connector.empty() && lower_case(connector->name) != lower_case(settings_.connector))
    substitution_ = fmt::format("no screen is on {}, so {} is used", settings_.connector, connector->name);
  if (!substitution_.empty()) log_event(Severity::kWarning, "display", "display: " + substitution_);
}

void Screen::require_open() const {
  if (!is_open()) throw std::runtime_error(fault_);
}

void Screen::close(const std::string& reason) {
  renderer_.reset();
  display_.reset();
  if (std::exchange(fault_, reason) != reason) log_event(Severity::kWarning, "display", "display: " + reason);
}

bool Screen::tend() {
  if (monotonic_seconds() < tended_ + kSecondsBetweenProbes) return is_open();
  tended_ = monotonic_seconds();
  if (probe_) {
    const std::vector<Connector> before = std::exchange(connectors_, probe_());
    if (before != connectors_) close(connectors_.empty() ? kNoScreen : "the screens have changed");
  }
  if (is_open() && (display_->was_reset() || Renderer::context_is_lost()))
    close("the graphics driver has lost its context");
  if (is_open() && display_->is_held_by_another()) close("another program has taken the screen");
  if (is_open() || unplugged()) return is_open();
  try {
    open();
    if (is_open()) log_event(Severity::kInfo, "display", "display: open again: " + description_);
  } catch (const std::exception& error) {
    close(error.what());
  }
  return is_open();
}

void Screen::configure(const DisplaySettings& settings) {
  if (is_open() && (settings.rotation != settings_.rotation || settings.font != settings_.font)) {
    make_renderer(settings);
  } else {
    WidgetPass::check_font(settings.font);  // The next renderer will need it.
  }
  const bool reshaped = std::tie(settings.fullscreen, settings.width, settings.height) !=
                        std::tie(settings_.fullscreen, settings_.width, settings_.height);
  const bool has_choice = !settings.connector.empty() || settings.mode.width != 0;
  if (is_open() && (std::tie(settings.connector, settings.mode) != std::tie(settings_.connector, settings_.mode) ||
                    (reshaped && has_choice))) {
    close("the settings name another screen or mode");
    tended_ = 0;
  }
  if (is_open() && reshaped) display_->reshape(settings);
  settings_ = settings;
}

}  // namespace fitmirror
