#include <nlohmann/json.hpp>

#include "tests/support.h"

namespace fitmirror {
namespace {
/// For umockdev, which shows it to the real libusb.
std::string usb_device(int port, int product, int revision, std::string_view power) {
  return fmt::format(
      "P: /devices/usb1/1-{0}\nN: bus/usb/001/00{0}\nE: SUBSYSTEM=usb\nE: DEVTYPE=usb_device\nE: "
      "DEVNAME=/dev/bus/usb/001/00{0}\n"
      "A: busnum=1\\n\nA: devnum={0}\\n\nA: speed=480\\n\nA: power/control={5}\\n\nA: bConfigurationValue=1\\n\n"
      "H: descriptors=12010002000000405E04{1:02X}{2:02X}{3:02X}{4:02X}000000010902090000010080FA\n\n",
      port, product & 255, product >> 8, revision & 255, revision >> 8, power);
}

Outcome doctor_with(const std::string& devices, const std::string& flags = "") {
  const TemporaryFolder folder;
  return shell(fmt::format("env -u DISPLAY -u WAYLAND_DISPLAY umockdev-run --device {} -- '{}' doctor {}",
                           folder.write("devices", devices).string(), program_path(), flags));
}
}  // namespace

TEST(Doctor, TellsTheModelsApartThroughLibusb) {
  EXPECT_THAT(doctor_with(usb_device(2, 0x02ae, 0x010b, "on")).out,
              AllOf(HasSubstr("model 1414"), HasSubstr("autosuspend is off")));
  EXPECT_THAT(doctor_with(usb_device(2, 0x02ae, 0x0205, "auto")).out,
              AllOf(HasSubstr("model 1473"), HasSubstr("USB_AUTOSUSPEND=0")));
  EXPECT_THAT(doctor_with(usb_device(2, 0x02bf, 0x0100, "on")).out, HasSubstr("Kinect for Windows"));
  EXPECT_THAT(doctor_with(usb_device(2, 0x02c4, 0x0100, "on")).out,
              AllOf(HasSubstr("Kinect v2"), HasSubstr("never on this sensor"), HasSubstr("driver from libfreenect2")));
}

TEST(Doctor, SaysWhatToDoAboutEachFailure) {
  const TemporaryFolder shop;
  shop.write("garments/torn/garment.toml", "name = ");
  const Outcome outcome =
      doctor_with(usb_device(3, 0x02b0, 0x0107, "on"),
                  "--json --settings " + shop.write("s.toml", "[shop]\ncatalogue = 'garments'").string());
  EXPECT_EQ(outcome.status, 1);
  std::map<std::string, std::string> advice;
  const auto report = nlohmann::json::parse(outcome.out);
  for (const auto& check : report.at("checks")) {
    EXPECT_EQ(check.at("advice").get<std::string>().empty(), check.at("verdict") == "ok") << check;
    if (check.at("verdict") == "failure") advice[check.at("check")] = check.at("advice");
  }
  EXPECT_THAT(advice["power"], HasSubstr("Check the sensor's power"));
  EXPECT_THAT(advice["catalogue"], HasSubstr("garment check"));
  EXPECT_THAT(advice["display"], HasSubstr("cable"));
  EXPECT_THAT(
      fitmirror_command("doctor --source simulated --settings {}", shop.write("s.toml", "[zone]\nnear = 1").string())
          .out,
      AllOf(HasSubstr("s.toml:2"), HasSubstr("1.25 m below the sensor"), HasSubstr("OpenGL ES 3")));
}

}  // namespace fitmirror
