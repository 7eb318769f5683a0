#include "hal/capture/usb.h"

#include <fmt/format.h>
#include <libusb.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <memory>
#include <span>

namespace fitmirror {
namespace {
constexpr int kMicrosoft = 0x045e;
constexpr int kXboxCamera = 0x02ae;
constexpr int kWindowsCamera = 0x02bf;
constexpr int kRevisionOf1414 = 0x010b;
constexpr std::array kOtherKinectParts{0x02b0, 0x02ad, 0x02be, 0x02bb, 0x02c2, 0x02c3};

/// Nothing for a device that is no depth camera.
std::optional<UsbCamera> camera_with(const libusb_device_descriptor& id) {
  constexpr int kPrimeSense = 0x1d27, kOrbbec = 0x2bc5, kIntel = 0x8086;
  constexpr std::array kSecondKinects{0x02c4, 0x02d8};
  constexpr std::array kRealSenses{0x0ad3, 0x0b07, 0x0b3a, 0x0b5c};  // D415, D435, D435i and D455.
  UsbCamera camera;
  const auto through_openni = [&](const char* model, const char* driver_source) {
    std::tie(camera.model, camera.library, camera.driver_source) =
        std::tuple(model, CaptureLibrary::kOpenNi, driver_source);
    return camera;
  };
  if (id.idVendor == kPrimeSense) return through_openni("Xtion or PrimeSense", "");
  if (id.idVendor == kOrbbec) return through_openni("Orbbec", "Orbbec");
  if (id.idVendor == kIntel && std::ranges::count(kRealSenses, id.idProduct) > 0)
    return through_openni("RealSense", "librealsense");
  if (id.idVendor != kMicrosoft) return std::nullopt;
  if (std::ranges::count(kSecondKinects, id.idProduct) > 0) return through_openni("Kinect v2", "libfreenect2");
  if (id.idProduct != kXboxCamera && id.idProduct != kWindowsCamera) return std::nullopt;
  camera.resets_when_opened = id.idProduct == kWindowsCamera || id.bcdDevice != kRevisionOf1414;
  const char* xbox = camera.resets_when_opened ? "Kinect for Xbox 360, model 1473" : "Kinect for Xbox 360, model 1414";
  camera.model = id.idProduct == kWindowsCamera ? "Kinect for Windows" : xbox;
  return camera;
}

UsbCamera with_its_place(UsbCamera camera, libusb_device* device) {
  camera.bus = libusb_get_bus_number(device);
  camera.address = libusb_get_device_address(device);
  const int speed = libusb_get_device_speed(device);
  camera.fast_enough = speed != LIBUSB_SPEED_LOW && speed != LIBUSB_SPEED_FULL;
  const std::string node = fmt::format("/dev/bus/usb/{:03}/{:03}", camera.bus, camera.address);
  camera.may_open = access(node.c_str(), R_OK | W_OK) == 0;
  struct stat owner{};
  camera.only_for_root = stat(node.c_str(), &owner) == 0 && owner.st_gid == 0 && (owner.st_mode & S_IWOTH) == 0;

  std::array<std::uint8_t, 7> ports{};
  const int depth = std::max(0, libusb_get_port_numbers(device, ports.data(), ports.size()));
  const std::string place =
      fmt::format("/sys/bus/usb/devices/{}-{}", camera.bus, fmt::join(std::span(ports).first(depth), "."));
  std::string control;
  std::ifstream(place + "/power/control") >> control;
  camera.may_autosuspend = control == "auto";
  std::error_code no_driver;
  camera.kernel_driver = std::filesystem::read_symlink(place + ":1.0/driver", no_driver).filename();
  return camera;
}
}  // namespace

UsbSurvey survey_usb() {
  UsbSurvey survey;
  libusb_context* new_context = nullptr;
  if (const int error = libusb_init(&new_context); error != 0) {
    survey.failure = libusb_strerror(error);
    return survey;
  }
  const std::unique_ptr<libusb_context, decltype(&libusb_exit)> context(new_context, libusb_exit);
  libusb_device** devices = nullptr;
  const auto count = libusb_get_device_list(context.get(), &devices);
  if (count < 0) {
    survey.failure = libusb_strerror(static_cast<int>(count));
    return survey;
  }
  const auto free_list = [](libusb_device** list) { libusb_free_device_list(list, 1); };
  const std::unique_ptr<libusb_device*, decltype(free_list)> owner(devices);
  for (libusb_device* device : std::span(devices, count)) {
    libusb_device_descriptor id{};
    libusb_get_device_descriptor(device, &id);
    // A first-generation Kinect comes before any other camera.
    const auto camera = camera_with(id);
    if (camera && (!survey.camera || camera->library < survey.camera->library))
      survey.camera = with_its_place(*camera, device);
    survey.other_parts |= id.idVendor == kMicrosoft && std::ranges::count(kOtherKinectParts, id.idProduct) > 0;
  }
  return survey;
}

std::string advice_for_missing_camera(const UsbSurvey& survey, CaptureLibrary library) {
  if (survey.camera && survey.camera->library != library)
    return fmt::format("this source cannot read the {} that is connected; leave out --source", survey.camera->model);
  if (survey.camera && !survey.camera->driver_source.empty())
    return fmt::format("no driver reads the {}; install the OpenNI2 driver from {}", survey.camera->model,
                       survey.camera->driver_source);
  if (survey.camera) return "the library does not find it, though it is on USB" + advice_for_failed_opening(survey, "");
  if (library == CaptureLibrary::kOpenNi) return "none is connected; check its USB cable";
  if (survey.other_parts)
    return "its camera is missing from USB but its other parts show; check the sensor's power (12 V)";
  return "none is connected; check its USB cable, and a Kinect's 12 V supply";
}

std::string advice_for_failed_opening(const UsbSurvey& survey, const std::string& reason) {
  // libfreenect ends its messages with libusb's error number.
  const auto blames = [&](int error) { return reason.ends_with(fmt::format(" {}", error)); };
  if (blames(LIBUSB_ERROR_ACCESS) || (survey.camera && !survey.camera->may_open))
    return "; this user may not open it, so check the udev rules and the group video";
  if (blames(LIBUSB_ERROR_BUSY)) return "; another program has it";
  if (blames(LIBUSB_ERROR_NO_DEVICE)) return "; it has left the bus, so check its power and its cable";
  return "";
}

}  // namespace fitmirror
