#pragma once

namespace fitmirror {

/// The body of the capture process: the only code that calls libfreenect. It streams into the inherited channel
/// until the sensor fails or SIGTERM arrives, and returns an exit status. It may also hang or crash.
int run_capture_process();

constexpr int kCaptureNoSensor = 10;
constexpr int kCaptureCannotOpen = 11;
constexpr int kCaptureStreamEnded = 12;

}  // namespace fitmirror
