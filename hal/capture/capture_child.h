#pragma once

#include <string>
#include <vector>

#include "hal/capture/capture_link.h"
#include "hal/descriptor.h"

namespace fitmirror {

/// One capture process with memory of its own, so that a crash cannot leave a torn channel to the next. It is killed
/// outright when the thread that started it ends.
class CaptureChild {
 public:
  /// `command` is a program and its arguments that call one of the functions of capture_process.h.
  explicit CaptureChild(std::vector<std::string> command);
  CaptureChild(const CaptureChild&) = delete;
  CaptureChild& operator=(const CaptureChild&) = delete;
  ~CaptureChild() { stop(); }

  enum class News : std::uint8_t { kNone, kOpened, kRang, kEnded };

  /// Waits a tenth of a second at most.
  News wait();

  /// Lets the process close the device if it can, then kills it. Returns its wait status.
  int stop();

  LatestValue<CapturedFrame>& frames() { return channel_->frames; }
  /// The library's words for why it ended, if it had any. Only after `stop`.
  [[nodiscard]] std::string reason() const { return channel_->reason.data(); }

 private:
  MappedChannel channel_;
  std::unique_ptr<Descriptor> bell_;
  pid_t process_ = 0;
  int status_ = 0;
  bool opened_ = false;
};

}  // namespace fitmirror
