#pragma once

// Runs the pose network on one frame, and clusters its votes into joint proposals by mean shift.

#include <vector>

#include "daemon/vision/network/network.h"
#include "daemon/vision/shopper/cutout.h"

namespace fitmirror {

/// A place where the network's votes for a joint gather.
struct Proposal {
  Vec3 position = Vec3::Zero();
  float strength = 0;  ///< The share of the vote. It is nearly 1 for a joint in plain view.
};

/// What one frame says about the pose before any solver has run. Positions are in the room's frame, and sides are
/// named as in parts.h.
struct NetworkOutput {
  static constexpr int kMaxPoints = 512;

  /// Surface points as a structure of arrays, padded with zeros to a multiple of 16.
  int point_count = 0;
  std::array<std::array<float, kMaxPoints>, 3> coordinates{};
  std::array<std::array<float, kMaxPoints>, kPartCount> part_shares{};
  std::array<float, kMaxPoints> weights{};  ///< Low for what looks like a skirt.
  float area_per_point = 0;

  std::array<std::array<Proposal, 2>, kJointCount> proposals{};  ///< The stronger first.
  std::array<float, kHeadingSectors> heading_shares{};
  std::array<float, kPartCount> part_areas{};
  float area = 0;       ///< Square metres of the person, without what they carry.
  float certainty = 0;  ///< The mean chance, over that area, that it is theirs. Low on things that are not people.
  float depth = 0;      ///< Their mean distance from the sensor.
  float carried_before_trunk = 0;  ///< Square metres of what they carry that hide the trunk or lie against it.

  /// By a garment, but not by a phone or a purse.
  [[nodiscard]] bool is_trunk_hidden() const {
    constexpr float kLargestPurse = 0.03F;
    return carried_before_trunk > kLargestPurse;
  }

  [[nodiscard]] Vec3 point(int i) const { return {coordinates[0][i], coordinates[1][i], coordinates[2][i]}; }

  /// For a heading relative to the line of sight.
  [[nodiscard]] float heading_share(float heading) const;
};

/// Runs the network over one person. All but the constructor is safe in real time.
class JointProposer {
 public:
  explicit JointProposer(const Network& network);

  /// Takes the person whose head is at `anchor`. It gives everything but the points.
  void propose(const Foreground& foreground, const Vec3& anchor, NetworkOutput& network_output);

  /// Spreads the points over the person, at the depth that the filter has left in their cutout.
  void pick_points(const Cutout& cutout, int stride, NetworkOutput& network_output) const;

  [[nodiscard]] const SparseDepth& input() const { return input_; }
  /// The chance that each site is on the person's body or clothes, and that it is on something that they carry.
  [[nodiscard]] std::span<const float> chances_own() const { return chances_own_; }
  [[nodiscard]] std::span<const float> chances_carried() const { return chances_carried_; }
  /// Whether a hand at this place holds something as large as a bag or a garment.
  [[nodiscard]] bool is_hand_full(const Vec3& hand) const;

 private:
  struct WeightedVote {
    Vec3 position;
    float weight;
  };
  using LabelShares = Eigen::Array<float, output::kHeadings, 1>;

  void read_labels(NetworkOutput& network_output);
  void read_votes(int joint, NetworkOutput& network_output);
  [[nodiscard]] float carried_before_trunk(const NetworkOutput& network_output) const;
  static Proposal take_densest(std::vector<WeightedVote>& votes);

  const Network& network_;
  SparseDepth input_;
  Activations activations_;
  std::vector<LabelShares> shares_;
  std::vector<float> chances_own_, chances_carried_;
  std::vector<WeightedVote> votes_;
};

}  // namespace fitmirror
