#pragma once

// Plays a recording as if it were a sensor.

#include <filesystem>
#include <vector>

#include "hal/sensor.h"

namespace fitmirror {

constexpr int kRecordingVersion = 1;

/// Plays a folder in the TUM RGB-D layout. The lists, and that every listed file exists, are checked at once; each
/// picture is checked when its turn comes. All failures are InputErrors.
class Recording final : public Sensor {
 public:
  enum class AtEnd : std::uint8_t { kStop, kRepeat };

  explicit Recording(const std::filesystem::path& folder, AtEnd at_end = AtEnd::kStop);

  [[nodiscard]] Intrinsics format() const override { return camera_; }
  ReadResult read(Frame& frame) override;
  /// Of the first colour picture as it is stored, or of the depth if there is none.
  [[nodiscard]] int colour_width() const;
  [[nodiscard]] std::size_t frame_count() const { return depths_.size(); }

 private:
  struct Entry {
    double time = 0;
    std::filesystem::path file;
  };

  static std::vector<Entry> read_list(const std::filesystem::path& list);
  void read_camera(const std::filesystem::path& file);
  void read_depth(const Entry& entry, DepthImage& depth) const;
  void read_colour(double time, Frame& frame) const;
  void require_size(const std::filesystem::path& file, int width, int height) const;

  AtEnd at_end_;
  Intrinsics camera_;
  float depth_units_per_metre_ = 5000;
  std::vector<Entry> depths_;
  std::vector<Entry> colours_;
  std::size_t next_ = 0;
  double time_offset_ = 0;
};

}  // namespace fitmirror
