#pragma once

#include "daemon/vision/floor/empty_scene.h"

namespace fitmirror {

/// Notices that the sensor has been knocked, and moves the stored room to where it now shows, so that a dummy stays
/// ignored. All but the constructor is safe in real time.
class SceneWatch {
 public:
  SceneWatch(const Intrinsics& format, int stride) : realigned_(format, stride) {}

  /// `stored` may be null, and must last until the next call.
  void reset(const EmptyScene* stored);
  /// `floor` is as it shows now.
  void update(const Frame& frame, const std::optional<Plane>& floor);

  /// The room as it should show now, or null if none is stored.
  [[nodiscard]] const EmptyScene* scene() const { return is_realigned_ ? &realigned_ : stored_; }
  /// The sensor is no longer as it was calibrated.
  [[nodiscard]] bool knocked() const { return knocked_; }
  /// The room has only just moved, so what stands out from it may be furniture.
  [[nodiscard]] bool is_unsettled() const { return misfits_ > 0 && misfits_ < kChecksToBelieve; }

 private:
  static constexpr int kChecksToBelieve = 5;

  /// A pattern search over the sensor's turn and shift, of which each frame does a little.
  struct Search {
    Rigid now_from_stored;
    float reach;  ///< The next step, in radians.
  };

  void check(const Frame& frame, const std::optional<Plane>& floor);
  void begin_search(const Frame& frame, const std::optional<Plane>& floor);
  void continue_search(const Frame& frame, Search& search);

  const EmptyScene* stored_ = nullptr;
  EmptyScene realigned_;
  std::optional<Search> search_;
  double checked_ = -1e9;
  int doubts_ = 0;   ///< Checks in a row that disagree with `knocked_`.
  int misfits_ = 0;  ///< Checks in a row at which `scene` did not fit.
  bool knocked_ = false;
  bool is_realigned_ = false;
};

}  // namespace fitmirror
