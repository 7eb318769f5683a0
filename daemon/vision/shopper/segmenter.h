#pragma once

#include "daemon/vision/shopper/blobs.h"
#include "daemon/vision/shopper/cutout.h"
#include "sim/body/capsules.h"

namespace fitmirror {

/// Gathers the blobs of one person, who may be in pieces: an arm before the body, a head cut off by dark hair.
/// All of it is safe in real time.
class Segmenter {
 public:
  explicit Segmenter(const Blobs& blobs);

  /// Starts from one blob, for someone not seen before.
  void gather_around(int blob);

  /// Takes what lies where the shopper is expected. Returns false if nothing does.
  bool gather_at(const BodyCapsules& expected);

  /// Copies the gathered pixels at full resolution. With `floor_known` it wins back the soles, too.
  void cut_out(const Frame& frame, const Rigid& room_from_camera, bool floor_known, Cutout& cutout);

  [[nodiscard]] float area() const { return area_; }
  [[nodiscard]] bool holds(int blob) const { return chosen_[blob]; }

 private:
  struct Closeness {
    float near = 0;  ///< Square metres within a hand's breadth of the expected body.
    float far = 0;   ///< Beyond an arm's swing in one frame.
  };

  template <class Keep>
  void add(int blob, Keep keep);
  void add(int blob);
  void begin();
  void add_pieces(const Vec3& trunk);
  [[nodiscard]] bool adjoins(int blob, float most_in_front, float most_behind) const;
  [[nodiscard]] Closeness closeness(int blob, const BodyCapsules& expected) const;
  static void grow_into_soles(const Frame& frame, Cutout& cutout);

  const Blobs& blobs_;
  MaskImage mask_;
  Box box_;
  float area_ = 0;
  std::vector<bool> chosen_;
  std::vector<Closeness> closeness_;
};

}  // namespace fitmirror
