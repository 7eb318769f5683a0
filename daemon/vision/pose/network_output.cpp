#include "daemon/vision/pose/network_output.h"

namespace fitmirror {
namespace {
constexpr float kVoteSpread = 0.1F;
}  // namespace

float NetworkOutput::heading_share(float heading) const {
  const float place = (wrapped(heading) / (2 * kPi) + 1) * kHeadingSectors;
  const auto below = static_cast<int>(place);
  return mix(heading_shares[below % kHeadingSectors], heading_shares[(below + 1) % kHeadingSectors],
             place - static_cast<float>(below));
}

JointProposer::JointProposer(const Network& network) : network_(network), shares_(SparseDepth::kMaxSites) {
  chances_own_.reserve(SparseDepth::kMaxSites);
  chances_carried_.reserve(SparseDepth::kMaxSites);
  votes_.reserve(SparseDepth::kMaxSites);
}

void JointProposer::read_labels(NetworkOutput& network_output) {
  using Headings = Eigen::Array<float, kHeadingSectors, 1>;
  constexpr float kFaintestLogit = -30;
  constexpr float kLeastHeadingShare = 0.01F;
  LabelShares areas = LabelShares::Zero();
  Headings headings = Headings::Zero();
  float depths = 0;
  network_output.area = 1e-6F;
  chances_own_.clear();
  chances_carried_.clear();
  for (int site = 0; site < input_.count(0); ++site) {
    LabelShares& shares = shares_[site];
    shares = Eigen::Map<const LabelShares>(activations_.outputs(site));
    shares.tail<output::kHeadings - kNotTheirs - 1>() = shares[kNotTheirs] + kFaintestLogit;
    shares = (shares - shares.maxCoeff()).max(kFaintestLogit).exp();
    shares /= shares.sum();
    chances_carried_.push_back(shares[kCarriedPart]);
    chances_own_.push_back(1 - shares[kNotTheirs] - shares[kCarriedPart]);
    if (chances_own_.back() < 0.5F) continue;
    const float area = input_.area_of(input_.sites()[site]);
    areas += area * shares;
    depths += area * input_.sites()[site].depth;
    network_output.area += area;
    const Eigen::Map<const Headings> logits(activations_.outputs(site) + output::kHeadings);
    const Headings odds = (logits - logits.maxCoeff()).max(kFaintestLogit).exp();
    headings += odds * (area / odds.sum());
  }
  std::copy_n(areas.data(), kPartCount, network_output.part_areas.begin());
  Eigen::Map<Headings>(network_output.heading_shares.data()) = headings / network_output.area + kLeastHeadingShare;
  network_output.certainty = 1 - (areas[kNotTheirs] + areas[kCarriedPart]) / network_output.area;
  network_output.depth = depths / network_output.area;
}

void JointProposer::read_votes(int joint, NetworkOutput& network_output) {
  constexpr float kFaintestLogit = -5;  // From the strongest.
  const auto logit_of = [&](int site) { return activations_.outputs(site)[output::kVoteWeights + joint]; };
  float peak = 0;
  for (int site = 0; site < input_.count(0); ++site) peak = std::max(peak, logit_of(site));
  float total = std::exp(-peak);
  votes_.clear();
  for (int site = 0; site < input_.count(0); ++site) {
    if (logit_of(site) < peak + kFaintestLogit) continue;
    const Eigen::Map<const Vec3> offset(activations_.outputs(site) + output::kVoteOffsets + std::ptrdiff_t{3} * joint);
    votes_.push_back({input_.sites()[site].point + output::kOffsetUnit * offset, std::exp(logit_of(site) - peak)});
    total += votes_.back().weight;
  }
  for (Proposal& proposal : network_output.proposals[joint]) {
    proposal = take_densest(votes_);
    proposal.strength /= total;
  }
  auto& [first, second] = network_output.proposals[joint];
  if (second.strength > first.strength) std::swap(first, second);
}

float JointProposer::carried_before_trunk(const NetworkOutput& network_output) const {
  constexpr float kHalfWidth = 0.22F, kTrunkLength = 0.65F;
  const Vec3& neck = network_output.proposals[kNeckJoint][0].position;
  float area = 0;
  for (int site = 0; site < input_.count(0); ++site) {
    const Vec3& point = input_.sites()[site].point;
    // As the sensor sees it, which stands at x = z = 0.
    const float across = point.x() * neck.z() / std::min(point.z(), -0.1F) - neck.x();
    if (chances_carried_[site] > 0.5F && std::abs(across) < kHalfWidth && point.z() > neck.z() &&
        point.y() < neck.y() && point.y() > neck.y() - kTrunkLength)
      area += input_.area_of(input_.sites()[site]);
  }
  return area;
}

bool JointProposer::is_hand_full(const Vec3& hand) const {
  constexpr float kGrasp = 0.12F, kReach = 0.35F, kSmallestBag = 0.035F;  // Metres, and square metres.
  float area = 0, nearest = kReach;
  for (int site = 0; site < input_.count(0); ++site) {
    const float distance = (input_.sites()[site].point - hand).norm();
    if (chances_carried_[site] < 0.5F || distance > kReach) continue;
    area += input_.area_of(input_.sites()[site]);
    nearest = std::min(nearest, distance);
  }
  return nearest < kGrasp && area > kSmallestBag;
}

void JointProposer::pick_points(const Cutout& cutout, int stride, NetworkOutput& network_output) const {
  const auto is_own = [&](int site) {
    return chances_own_[site] >= 0.5F &&
           cutout.at(stride * input_.sites()[site].x, stride * input_.sites()[site].y) > 0;
  };
  int total = 0;
  for (int site = 0; site < input_.count(0); ++site) total += is_own(site) ? 1 : 0;
  const int wanted = std::min(total, NetworkOutput::kMaxPoints);
  network_output.point_count = 0;
  network_output.weights = {};
  network_output.area_per_point = network_output.area / static_cast<float>(std::max(wanted, 1));
  for (int site = 0, due = 0; site < input_.count(0); ++site) {
    if (!is_own(site)) continue;
    due += wanted;
    if (due < total) continue;
    due -= total;
    const int i = network_output.point_count++;
    const Vec3 point = cutout.point(stride * input_.sites()[site].x, stride * input_.sites()[site].y);
    for (int axis = 0; axis < 3; ++axis) network_output.coordinates[axis][i] = point[axis];
    for (int part = 0; part < kPartCount; ++part) network_output.part_shares[part][i] = shares_[site][part];
    network_output.weights[i] = 1 - 0.9F * ramp(0.25F, 0.7F, shares_[site][kSkirtPart]);
  }
}

/// Mean shift from the best of a few starts. The votes that it counts are removed.
Proposal JointProposer::take_densest(std::vector<WeightedVote>& votes) {
  constexpr std::size_t kStarts = 8;
  const auto shifted = [&](const Vec3& centre, std::size_t stride) {
    Proposal next{centre * 1e-9F, 1e-9F};
    for (std::size_t i = 0; i < votes.size(); i += stride) {
      const float closeness = std::max(0.0F, 1 - (votes[i].position - centre).squaredNorm() / square(kVoteSpread));
      next.position += votes[i].position * (votes[i].weight * closeness);
      next.strength += votes[i].weight * closeness;
    }
    next.position /= next.strength;
    return next;
  };
  Proposal best;
  for (std::size_t i = 0; i < votes.size(); i += 1 + votes.size() / kStarts) {
    const Proposal start = shifted(votes[i].position, 1 + votes.size() / 100);
    if (start.strength > best.strength) best = start;
  }
  for (int step = 0; step < 3; ++step) best = shifted(best.position, 1);
  std::erase_if(votes, [&](const WeightedVote& b) {
    return (b.position - best.position).squaredNorm() < square(1.3F * kVoteSpread);
  });
  return best;
}

void JointProposer::propose(const Foreground& foreground, const Vec3& anchor, NetworkOutput& network_output) {
  input_.sample(foreground, anchor);
  activations_.compute(network_, input_);
  read_labels(network_output);
  for (int joint = 0; joint < kJointCount; ++joint) read_votes(joint, network_output);
  network_output.carried_before_trunk = carried_before_trunk(network_output);
}

}  // namespace fitmirror
