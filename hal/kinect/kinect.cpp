#include "hal/kinect/kinect.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <libusb.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include <csignal>
#include <span>
#include <utility>

#include "hal/clock.h"
#include "hal/descriptor.h"
#include "hal/kinect/capture_process.h"
#include "hal/kinect/raw_depth.h"
#include "hal/log.h"

namespace fitmirror {
namespace {
constexpr int kLongestWaitMilliseconds = 100;

std::string explain_exit(int status) {
  if (WIFSIGNALED(status)) return fmt::format("the capture process died of signal {}", WTERMSIG(status));
  switch (WEXITSTATUS(status)) {
    case kCaptureNoSensor:
      return "none is connected; check its USB cable and its 12 V supply";
    case kCaptureCannotOpen:
      return "it cannot be opened; check the USB permissions, and that no other program has it";
    case kCaptureStreamEnded:
      return "its stream ended";
    default:
      return fmt::format("the capture process exited with status {}", WEXITSTATUS(status));
  }
}
}  // namespace

bool kinect_is_plugged_in() {
  libusb_context* new_context = nullptr;
  if (libusb_init(&new_context) != 0) return false;
  const std::unique_ptr<libusb_context, decltype(&libusb_exit)> context(new_context, libusb_exit);
  libusb_device** devices = nullptr;
  const auto count = libusb_get_device_list(context.get(), &devices);
  if (count < 0) return false;
  const auto free_list = [](libusb_device** list) { libusb_free_device_list(list, 1); };
  const std::unique_ptr<libusb_device*, decltype(free_list)> owner(devices);
  return std::ranges::any_of(std::span(devices, count), [](libusb_device* device) {
    libusb_device_descriptor id{};
    libusb_get_device_descriptor(device, &id);
    return id.idVendor == 0x045e && (id.idProduct == 0x02ae || id.idProduct == 0x02bf);
  });
}

/// One capture process with memory of its own, so that a crash cannot leave a torn channel to the next.
class Kinect::Child {
 public:
  explicit Child(std::vector<std::string> command) {
    const Descriptor memory(memfd_create("fitmirror-capture", MFD_CLOEXEC), "memfd_create");
    if (ftruncate(memory.get(), sizeof(CaptureChannel)) != 0) throw std::system_error(errno, std::generic_category());
    channel_ = map_capture_channel(memory.get());
    std::construct_at(channel_.get());

    std::array<int, 2> ends{-1, -1};
    [[maybe_unused]] const int piped = pipe2(ends.data(), O_CLOEXEC | O_NONBLOCK);
    bell_ = std::make_unique<Descriptor>(ends[0], "pipe2");
    const Descriptor rope(ends[1], "pipe2");
    // Copies above the inherited numbers cannot overwrite each other as they move into place.
    const Descriptor high_memory(fcntl(memory.get(), F_DUPFD_CLOEXEC, kCaptureBellDescriptor + 1), "fcntl");
    const Descriptor high_rope(fcntl(rope.get(), F_DUPFD_CLOEXEC, kCaptureBellDescriptor + 1), "fcntl");

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    const std::unique_ptr<posix_spawn_file_actions_t, int (*)(posix_spawn_file_actions_t*)> owner(
        &actions, posix_spawn_file_actions_destroy);
    posix_spawn_file_actions_adddup2(&actions, high_memory.get(), kCaptureMemoryDescriptor);
    posix_spawn_file_actions_adddup2(&actions, high_rope.get(), kCaptureBellDescriptor);
    // The library prints to standard output, which is kept for results.
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    std::vector<char*> arguments(command.size() + 1, nullptr);
    std::ranges::transform(command, arguments.begin(), [](std::string& word) { return word.data(); });
    if (const int error = posix_spawn(&process_, arguments[0], &actions, nullptr, arguments.data(), environ)) {
      throw std::system_error(error, std::generic_category(), "starting the capture process");
    }
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() { stop(); }

  /// Waits briefly for a frame. Returns false once the process has ended.
  bool wait() {
    pollfd bell{.fd = bell_->get(), .events = POLLIN, .revents = 0};
    poll(&bell, 1, kLongestWaitMilliseconds);
    std::array<char, 256> rings{};
    return ::read(bell_->get(), rings.data(), rings.size()) != 0;
  }

  /// Lets the process close the device if it can, then kills it. Returns its wait status.
  int stop() {
    if (process_ == 0) return status_;
    constexpr double kTimeToClose = 0.3;
    kill(process_, SIGTERM);
    const double deadline = monotonic_seconds() + kTimeToClose;
    while (waitpid(process_, &status_, WNOHANG) == 0) {
      if (monotonic_seconds() > deadline) kill(process_, SIGKILL);
      sleep_until(monotonic_seconds() + 0.005);
    }
    process_ = 0;
    return status_;
  }

  CaptureChannel& channel() { return *channel_; }

 private:
  MappedChannel channel_;
  std::unique_ptr<Descriptor> bell_;
  pid_t process_ = 0;
  int status_ = 0;
};

Kinect::Kinect(std::vector<std::string> command, const SensorSettings& settings, CapturePatience patience)
    : command_(std::move(command)), patience_(patience), retry_delay_(patience.first_retry) {
  colour_camera_.fx = colour_camera_.fy = settings.colour_focal_length;
}

Kinect::~Kinect() = default;

void Kinect::release() { child_.reset(); }

ReadResult Kinect::read(Frame& frame) {
  if (!child_) {
    sleep_until(std::min(deadline_, monotonic_seconds() + kLongestWaitMilliseconds / 1000.0));
    if (monotonic_seconds() < deadline_) return ReadResult::kNothingYet;
    child_ = std::make_unique<Child>(command_);
    ++starts_;
    deadline_ = monotonic_seconds() + patience_.first_frame;
  }
  const bool running = child_->wait();
  if (child_->channel().take()) {
    copy_out(child_->channel().current(), frame);
    deadline_ = monotonic_seconds() + patience_.next_frame;
    retry_delay_ = patience_.first_retry;
    if (!std::exchange(last_complaint_, {}).empty()) log_line("Kinect: frames are arriving");
    return ReadResult::kFrame;
  }
  if (!running) {
    give_up_on_child(explain_exit(child_->stop()));
  } else if (monotonic_seconds() > deadline_) {
    give_up_on_child("it sends no frames");
  }
  return ReadResult::kNothingYet;
}

void Kinect::copy_out(const CapturedFrame& captured, Frame& frame) {
  constexpr float kInfrared = kNominalInfraredFocalLength;
  frame.camera =
      captured.registered ? colour_camera_ : Intrinsics{kKinectWidth, kKinectHeight, kInfrared, kInfrared, 320, 240};
  frame.arrival = captured.arrival;
  frame.time = clock_.seconds(captured.device_ticks, captured.arrival);
  frame.depth.reset(kKinectWidth, kKinectHeight);
  std::ranges::copy(captured.depth, frame.depth.pixels.begin());
  frame.colour.reset(captured.has_colour ? kKinectWidth : 0, captured.has_colour ? kKinectHeight : 0);
  if (!captured.has_colour) return;
  if (captured.registered) {
    std::ranges::copy(captured.colour, frame.colour.pixels.begin());
    return;
  }
  // With no calibration, crop the wider colour view to the infrared one. The parallax stays.
  const float zoom = colour_camera_.fx / kInfrared;
  const auto source = [zoom](int pixel, int side) {
    const float centre = static_cast<float>(side) / 2;
    return std::clamp(static_cast<int>(centre + (static_cast<float>(pixel) + 0.5F - centre) * zoom), 0, side - 1);
  };
  for (int y = 0; y < kKinectHeight; ++y) {
    const int row = source(y, kKinectHeight) * kKinectWidth;
    for (int x = 0; x < kKinectWidth; ++x) frame.colour(x, y) = captured.colour[row + source(x, kKinectWidth)];
  }
}

void Kinect::give_up_on_child(const std::string& reason) {
  child_.reset();
  if (reason != last_complaint_) log_line(fmt::format("Kinect: {}. Trying again.", reason));
  last_complaint_ = reason;
  deadline_ = monotonic_seconds() + retry_delay_;
  retry_delay_ = std::min(2 * retry_delay_, patience_.longest_retry);
}

}  // namespace fitmirror
