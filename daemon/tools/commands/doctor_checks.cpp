#include "daemon/tools/commands/doctor_checks.h"

#include <unistd.h>

#include "config/input_error.h"
#include "config/text.h"
#include "hal/display.h"
#include "hal/graphics_card.h"
#include "hal/scheduling.h"
#include "hal/systemd.h"
#include "render/renderer.h"

namespace fitmirror {

void check_usb(const UsbSurvey& bus, Findings& findings) {
  using enum Finding::Verdict;
  if (!bus.failure.empty()) {
    return findings.push_back({"sensor", kFailure, "USB cannot be read: " + bus.failure,
                               "Run this on the kiosk itself, not in a container, with the sensor plugged in."});
  }
  if (!bus.camera && bus.other_parts) {
    return findings.push_back(
        {"power", kFailure, "parts of a Kinect are on USB, but not its camera",
         "Check the sensor's power: the camera needs the 12 V supply, and USB alone is not enough."});
  }
  if (!bus.camera) {
    return findings.push_back({"sensor", kFailure, "no Kinect, Xtion, Orbbec or RealSense is on USB",
                               "Plug in its USB cable, and a Kinect's 12 V supply. The Azure Kinect does not work."});
  }
  const UsbCamera& camera = *bus.camera;
  constexpr const char* kApplyRules = "Install the package's udev rules, and plug the sensor in again.";
  findings.push_back(
      {"sensor", kGood, fmt::format("{}, on bus {} as device {}", camera.model, camera.bus, camera.address)});
  const std::string driver = camera.driver_source.empty() ? "" : " with the driver from " + camera.driver_source;
  findings.push_back({"support", kGood,
                      camera.library == CaptureLibrary::kFreenect
                          ? "through libfreenect; tried on a Kinect's recordings, but never on the sensor itself"
                          : "through OpenNI2" + driver + "; tried on .oni files, but never on this sensor"});
  findings.push_back(camera.may_autosuspend
                         ? Finding{"power", kWarning, "USB autosuspend is on, which can make it reconnect for ever",
                                   std::string(kApplyRules) + " If TLP is installed, set USB_AUTOSUSPEND=0."}
                         : Finding{"power", kGood, "the camera is powered, and autosuspend is off"});
  if (camera.only_for_root) {
    findings.push_back({"permissions", kFailure, "only root may open the camera", kApplyRules});
  } else if (!camera.may_open) {
    findings.push_back(
        {"permissions", kFailure, "this user may not open the camera", "Use sudo, or join the group video."});
  } else {
    findings.push_back({"permissions", kGood, "the camera may be opened"});
  }
  if (!camera.fast_enough)
    findings.push_back(
        {"usb", kFailure, "the port is slower than USB 2.0", "Use another port, with no hub or extension."});
  if (camera.kernel_driver == "kinect") {
    findings.push_back({"usb", kWarning, "the kernel's gspca_kinect driver has the camera",
                        "Run `sudo modprobe -r gspca_kinect`. The package keeps it from loading again."});
  }
}

void check_display(const DisplaySettings& settings, const std::optional<Health>& mirror, Findings& findings) {
  using enum Finding::Verdict;
  constexpr const char* kLeaveDesktop = "For a kiosk, run `sudo systemctl set-default multi-user.target` and restart.";
  const std::vector<Connector> screens = connected_screens();
  const std::string manager = systemd::running_display_manager();
  if (Display::has_desktop() || !manager.empty()) {
    const std::string desktop = manager.empty() ? "a desktop" : "the display manager " + manager;
    return findings.push_back(
        {"display", kWarning, desktop + " is running, and the service cannot share its screen", kLeaveDesktop});
  }
  if (screens.empty()) {
    return findings.push_back({"display", kFailure, "no screen is connected to any graphics card",
                               "Check its cable and power, and that the kernel is not started with nomodeset."});
  }
  const Connector& chosen = choose_screen(screens, settings.connector);
  const std::string card = fmt::format("/dev/dri/card{}", chosen.card);
  if (access(card.c_str(), R_OK | W_OK) != 0) {
    findings.push_back({"display", kFailure, "this user may not open " + card, "Use sudo, or join the group video."});
  } else if (const std::string holder = mirror && mirror->display_up ? "" : holder_of_card(chosen.card);
             !holder.empty()) {
    findings.push_back({"display", kFailure, holder + " has the screen", "Stop it, and the mirror takes the screen."});
  } else {
    findings.push_back({"display", kGood, fmt::format("{} of {}", chosen.name, card)});
  }
  for (const Connector& screen : screens)
    findings.push_back({"screen", kGood, fmt::format("{} offers {}", screen.name, fmt::join(modes_of(screen), " "))});
  if (!settings.connector.empty() && lower_case(settings.connector) != lower_case(chosen.name))
    findings.push_back(
        {"screen", kWarning, "no screen is on " + settings.connector, "Name one of those above in display.connector."});
  const std::string size = fmt::format("{}x{}", settings.mode.width, settings.mode.height);
  if (settings.mode.width != 0 && std::ranges::count(modes_of(chosen), size) == 0)
    findings.push_back(
        {"screen", kWarning, chosen.name + " does not offer " + size, "Give one of its sizes in display.mode."});
}

void check_graphics(const DisplaySettings& settings, Findings& findings) {
  using enum Finding::Verdict;
  try {
    unsetenv("SDL_VIDEODRIVER");  // It would override the choice of drawing in memory.
    const Display display({.fullscreen = false, .font = {}}, Display::Showing::kNever);
    const Renderer renderer(settings.rotation, settings.font);
    findings.push_back(
        Renderer::in_software()
            ? Finding{"gles", kWarning, "drawing is in software: " + Renderer::device(),
                      "It works at 1280 x 720. For more, install the graphics card's driver and firmware."}
            : Finding{"gles", kGood, Renderer::device()});
  } catch (const InputError& error) {
    findings.push_back(
        {"font", kFailure, error.what(), "Name a TrueType or OpenType file in display.font, or leave it empty."});
  } catch (const std::exception& error) {
    findings.push_back({"gles", kFailure, error.what(), "Install libegl-mesa0, libgl1-mesa-dri and libgles2."});
  }
}

void check_scheduling(const std::optional<Health>& mirror, Findings& findings) {
  using enum Finding::Verdict;
  findings.push_back((mirror ? mirror->real_time : may_run_in_real_time())
                         ? Finding{"scheduling", kGood, "real-time priority is allowed"}
                         : Finding{"scheduling", kWarning,
                                   "there is no real-time priority, so other work can delay frames",
                                   "Run the mirror as its service, which has CAP_SYS_NICE, or with sudo."});
  const Hardware hardware = Hardware::here();
  const std::string processor = fmt::format("{}, {} cores", hardware.processor, hardware.cores);
  findings.push_back(hardware.cores < 2
                         ? Finding{"processor", kWarning, processor, "Use a computer with two cores or more."}
                         : Finding{"processor", kGood, processor});
}

void check_disk(const std::filesystem::path& folder, Findings& findings) {
  using enum Finding::Verdict;
  constexpr double kMinMegabytes = 50;
  std::error_code error;
  const double free = static_cast<double>(std::filesystem::space(folder, error).available) / 1e6;
  if (error) return;
  const std::string found = fmt::format("{:.0f} MB are free in {}", free, folder.string());
  findings.push_back(free < kMinMegabytes
                         ? Finding{"disk", kWarning, found, "Make room, or the metrics and the journal will stop."}
                         : Finding{"disk", kGood, found});
}

}  // namespace fitmirror
