#include <condition_variable>
#include <deque>
#include <future>

#include "daemon/service/source.h"
#include "daemon/tools/commands/commands.h"
#include "hal/capture/oni_file.h"
#include "hal/log.h"
#include "hal/oni_writer.h"
#include "hal/recording_writer.h"
#include "hal/signals.h"

namespace fitmirror {
namespace {
/// Encoding a frame can take longer than a frame lasts, so frames wait here instead of being lost.
class Backlog {
 public:
  static constexpr std::size_t kMaxFrames = 150;

  /// Returns false, and drops the frame, if there is no room and `wait` is false.
  bool push(const Frame& frame, bool wait) {
    std::unique_lock lock(mutex_);
    if (wait) changed_.wait(lock, [&] { return frames_.size() < 4 || closed_; });
    if (frames_.size() == kMaxFrames) return false;
    frames_.push_back(frame);
    changed_.notify_all();
    return true;
  }
  bool pop(Frame& frame) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return !frames_.empty() || closed_; });
    if (frames_.empty()) return false;
    frame = std::move(frames_.front());
    frames_.pop_front();
    changed_.notify_all();
    return true;
  }
  void close() {
    const std::lock_guard lock(mutex_);
    closed_ = true;
    changed_.notify_all();
  }
  [[nodiscard]] bool closed() const { return closed_; }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Frame> frames_;
  std::atomic<bool> closed_ = false;
};

using BacklogCloser = std::unique_ptr<Backlog, decltype([](Backlog* backlog) { backlog->close(); })>;

/// Returns how many frames were dropped.
int capture(Sensor& sensor, double seconds, Backlog& backlog) {
  const BacklogCloser closer(&backlog);
  int dropped = 0;
  read_frames(sensor, seconds, [&](const Frame& frame) {
    dropped += backlog.push(frame, !sensor.live()) ? 0 : 1;
    return !backlog.closed();
  });
  return dropped;
}

template <class Writer>
void record_with(Writer writer, Sensor& sensor, const RecordOptions& options) {
  catch_stop_signals();
  if (sensor.live() && options.seconds == 0) log_line("recording; stop with Ctrl+C");
  Backlog backlog;
  auto writing = std::async(std::launch::async, [&] {
    const BacklogCloser closer(&backlog);
    for (Frame frame; backlog.pop(frame);) writer.write(frame);
  });
  const int dropped = capture(sensor, options.seconds, backlog);
  writing.get();
  if (dropped > 0)
    log_line(fmt::format("{} frames were dropped, as this computer could not save them in time", dropped));
  if (writer.frames() == 0) throw std::runtime_error("no frames arrived, so nothing was recorded");
  fmt::print("{} frames in {}\n", writer.frames(), options.folder.string());
}
}  // namespace

void record(const RecordOptions& options) {
  const auto sensor = open_source(options.source, find_settings(options.settings), Recording::AtEnd::kStop);
  is_oni_file(options.folder) ? record_with(OniWriter(options.folder), *sensor, options)
                              : record_with(RecordingWriter(options.folder), *sensor, options);
}

}  // namespace fitmirror
