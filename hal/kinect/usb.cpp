#include "hal/kinect/usb.h"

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

UsbCamera describe_camera(libusb_device* device, const libusb_device_descriptor& id) {
  UsbCamera camera;
  const char* xbox =
      id.bcdDevice == kRevisionOf1414 ? "Kinect for Xbox 360, model 1414" : "Kinect for Xbox 360, model 1473";
  camera.model = id.idProduct == kWindowsCamera ? "Kinect for Windows" : xbox;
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
    if (id.idVendor != kMicrosoft) continue;
    if (!survey.camera && (id.idProduct == kXboxCamera || id.idProduct == kWindowsCamera))
      survey.camera = describe_camera(device, id);
    survey.other_parts |= std::ranges::count(kOtherKinectParts, id.idProduct) > 0;
  }
  return survey;
}

std::string advice_for_missing_camera(const UsbSurvey& survey) {
  if (survey.other_parts)
    return "its camera is missing from USB but its other parts show; check the sensor's power (12 V)";
  return "none is connected; check its USB cable and its 12 V supply";
}

}  // namespace fitmirror
