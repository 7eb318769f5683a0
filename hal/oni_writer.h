#pragma once

#include <filesystem>
#include <fstream>

#include "hal/sensor.h"

namespace fitmirror {

/// Writes an OpenNI recording, with plain depth and JPEG colour. OpenNI2's own recorder takes only its own devices. The
/// file is whole after each frame.
class OniWriter {
 public:
  /// Throws InputError rather than replace a file.
  explicit OniWriter(std::filesystem::path file);

  /// The first frame decides whether there is colour, and the sizes.
  void write(const Frame& frame);
  [[nodiscard]] int frames() const { return static_cast<int>(depth_frames_); }

 private:
  /// All that comes before the frames. Its length never changes.
  [[nodiscard]] std::string preamble() const;

  std::filesystem::path file_;
  std::ofstream stream_;
  Intrinsics camera_;
  int colour_width_ = 0, colour_height_ = 0;
  std::uint32_t depth_frames_ = 0, colour_frames_ = 0;
  double first_time_ = 0;
  std::uint64_t last_stamp_ = 0;
  std::streamoff end_ = 0;
};

}  // namespace fitmirror
