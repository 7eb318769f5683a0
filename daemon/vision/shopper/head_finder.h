#pragma once

#include "config/settings.h"
#include "daemon/vision/network/sparse_depth.h"

namespace fitmirror {

/// Metres beyond the zone in which people are seen, and asked to come closer. Depth is cut off a little farther still.
constexpr float kSeenBeyondZone = 0.7F;
constexpr float kCutOffBeyondZone = 1.2F;

/// How far someone with their head here is from where a shopper would stand. Only its differences mean anything.
float distance_from_stage(const Vec3& head, const ZoneSettings& zone);

/// Finds what may be a head: the top of a surface that has a trunk's worth of surface below it. It needs no gap round
/// the rest of the person, who may touch furniture or someone else. All but the constructor is safe in real time.
class HeadFinder {
 public:
  HeadFinder();

  /// The centres of the heads, the best placed first. They are valid until the next call.
  std::span<const Vec3> find(const Foreground& foreground, bool floor_known, const ZoneSettings& zone);

  /// For a moment, or until it moves, it is not offered again. So a cluttered room costs no more than a bare one.
  void rule_out(const Vec3& head, double time);
  [[nodiscard]] bool is_ruled_out(const Vec3& head, double time) const;

 private:
  static constexpr std::size_t kMaxHeads = 48;

  struct Refusal {
    Vec3 head = Vec3::Zero();
    double time = -1e9;
  };
  std::vector<Vec3> heads_;
  std::array<Refusal, kMaxHeads> refusals_{};
  std::size_t next_refusal_ = 0;
};

}  // namespace fitmirror
