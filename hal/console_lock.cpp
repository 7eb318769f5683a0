#include "hal/console_lock.h"

#include <fcntl.h>
#include <linux/input.h>
#include <linux/kd.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <map>
#include <span>
#include <vector>

#include "hal/barcode_reader.h"
#include "hal/descriptor.h"

namespace fitmirror {
namespace {
constexpr std::array kRowDigits{KEY_0, KEY_1, KEY_2, KEY_3, KEY_4, KEY_5, KEY_6, KEY_7, KEY_8, KEY_9};
constexpr std::array kPadDigits{KEY_KP0, KEY_KP1, KEY_KP2, KEY_KP3, KEY_KP4,
                                KEY_KP5, KEY_KP6, KEY_KP7, KEY_KP8, KEY_KP9};

/// This outlasts the process, so it covers the moments of a restart and of plugging a keyboard in. A desktop's console
/// is in graphics mode, and is its own to look after.
void set_console_keys(int mode) {
  const int opened = open("/dev/tty0", O_WRONLY | O_NOCTTY | O_CLOEXEC);
  if (opened < 0) return;
  if (int shown = KD_GRAPHICS; ioctl(opened, KDGETMODE, &shown) == 0 && shown == KD_TEXT)
    ioctl(opened, KDSKBMODE, mode);
  close(opened);
}

/// A power button has no digits, and is left to work.
bool has_digits(const Descriptor& device) {
  std::array<std::uint8_t, KEY_CNT / 8> keys{};
  ioctl(device.get(), EVIOCGBIT(EV_KEY, keys.size()), keys.data());
  return std::ranges::any_of(std::array{KEY_1, KEY_KP1}, [&](int key) { return (keys[key / 8] >> key % 8 & 1) != 0; });
}

struct InputDevice {
  std::unique_ptr<Descriptor> keyboard;  ///< Null for any other device.
  BarcodeReader barcodes;

  /// Returns the last barcode that its new keys complete, or 0.
  std::uint64_t read_barcode() {
    std::array<input_event, 64> events{};
    const auto bytes = std::max<ssize_t>(0, read(keyboard->get(), events.data(), sizeof(events)));
    std::uint64_t barcode = 0;
    for (const input_event& event : std::span(events).first(bytes / sizeof(input_event))) {
      if (event.type != EV_KEY || event.value != 1) continue;
      const double seconds =
          static_cast<double>(event.input_event_sec) + static_cast<double>(event.input_event_usec) / 1e6;
      for (int digit = 0; digit < std::ssize(kRowDigits); ++digit) {
        if (event.code == kRowDigits[digit] || event.code == kPadDigits[digit]) barcodes.take_digit(digit, seconds);
      }
      if (const auto whole = event.code == KEY_ENTER || event.code == KEY_KPENTER ? barcodes.take_enter(seconds) : 0)
        barcode = whole;
    }
    return barcode;
  }
};

/// By inode, which is new when a device is plugged in again. The service has no network, and so hears nothing from
/// udev.
void find_input_devices(std::map<ino_t, InputDevice>& devices) {
  std::map<ino_t, InputDevice> present;
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/dev/input", error), end; entry != end; entry.increment(error)) {
    struct stat node{};
    if (!entry->path().filename().string().starts_with("event") || stat(entry->path().c_str(), &node) != 0) continue;
    if (devices.contains(node.st_ino)) {
      present.insert(devices.extract(node.st_ino));
    } else if (const int opened = open(entry->path().c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC); opened >= 0) {
      auto device = std::make_unique<Descriptor>(opened, "open");
      InputDevice& added = present[node.st_ino];
      if (!has_digits(*device)) continue;
      ioctl(opened, EVIOCGRAB, 1);  // Which also keeps SysRq from the kernel.
      added.keyboard = std::move(device);
    }
  }
  devices = std::move(present);
}
}  // namespace

ConsoleLock::~ConsoleLock() { set_console_keys(K_UNICODE); }

void ConsoleLock::hold(bool held) {
  if (held == reader_.joinable()) return;
  set_console_keys(held ? K_OFF : K_UNICODE);
  reader_ = held ? std::jthread([this](const std::stop_token& stop) { read_keyboards(stop); }) : std::jthread();
}

void ConsoleLock::read_keyboards(const std::stop_token& stop) {
  constexpr int kMillisecondsBetweenSearches = 200;
  pthread_setname_np(pthread_self(), "keyboards");
  for (std::map<ino_t, InputDevice> devices; !stop.stop_requested();) {
    find_input_devices(devices);
    std::vector<pollfd> keyboards;
    for (auto& [inode, device] : devices) {
      if (!device.keyboard) continue;
      if (const std::uint64_t barcode = device.read_barcode()) barcode_ = barcode;
      keyboards.push_back({.fd = device.keyboard->get(), .events = POLLIN, .revents = 0});
    }
    poll(keyboards.data(), keyboards.size(), kMillisecondsBetweenSearches);
  }
}

}  // namespace fitmirror
