#pragma once

// The bodies of the capture process, and the only code that calls libfreenect or OpenNI2. Each streams into the
// inherited channel until the source fails or SIGTERM arrives, and returns an exit status. It may also hang or crash.

namespace fitmirror {

int capture_from_freenect();
int capture_from_openni();
/// Waits until the daemon has taken each frame, and returns 0 after the last.
int capture_from_oni_file(const char* file);

constexpr int kCaptureNoSensor = 10;
constexpr int kCaptureCannotOpen = 11;
constexpr int kCaptureStreamEnded = 12;

}  // namespace fitmirror
