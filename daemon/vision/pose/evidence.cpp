#include "daemon/vision/pose/evidence.h"

namespace fitmirror {
namespace {
constexpr int kMostCells = 2 * Evidence::kMostPoints;
constexpr std::size_t kMostBallots = 1024;
constexpr float kVoteSpread = 0.1F;

/// The vote weight, times area, that each kind of joint gathers in plain view.
constexpr std::array kPlainView{0.022F, 0.016F, 0.014F, 0.011F, 0.008F, 0.006F, 0.005F, 0.012F, 0.012F, 0.009F};
}  // namespace

float Evidence::heading_share(float heading) const {
  const float place = (wrapped(heading) / (2 * kPi) + 1) * kHeadingSectors;
  const auto below = static_cast<int>(place);
  return mix(heading_shares[below % kHeadingSectors], heading_shares[(below + 1) % kHeadingSectors],
             place - static_cast<float>(below));
}

Proposer::Proposer(const Forest& forest) : forest_(forest), leaves_(kMostCells), shares_(kMostCells) {
  cells_.reserve(kMostCells);
  points_.reserve(kMostCells);
  for (auto& ballots : ballots_) ballots.reserve(kMostBallots);
}

/// Spreads the cells evenly over the shopper, and returns the area that each stands for.
float Proposer::pick_cells(const Cutout& cutout, const Patch& patch) {
  const auto total = static_cast<int>(Patch::kCells - std::ranges::count(patch.levels, Patch::kBackground));
  const int wanted = std::min(total, kMostCells);
  cells_.clear();
  points_.clear();
  int due = 0;
  for (std::uint8_t y = 0; y < Patch::kHeight; ++y) {
    for (std::uint8_t x = 0; x < Patch::kWidth; ++x) {
      if (patch.level(x, y) == Patch::kBackground) continue;
      due += wanted;
      if (due < total) continue;
      due -= total;
      cells_.push_back({x, y});
      points_.push_back(cutout.point(patch.pixel_x(x), patch.pixel_y(y)));
    }
  }
  return square(Patch::kCellSize) * static_cast<float>(total) / static_cast<float>(std::max(wanted, 1));
}

void Proposer::read_part_trees(float area_per_cell, Evidence& evidence) {
  constexpr int kFaintestVote = 20;
  const float unit = 1 / (255 * static_cast<float>(forest_.part_trees.size()));
  for (auto& ballots : ballots_) ballots.clear();
  std::fill_n(shares_.begin(), cells_.size(), std::array<float, kPartCount>{});
  for (const Tree<PartLeaf>& tree : forest_.part_trees) {
    padded_.find_leaves(tree.nodes, cells_, leaves_);
    for (std::size_t i = 0; i < cells_.size(); ++i) __builtin_prefetch(&tree.leaves[leaves_[i]]);
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      const PartLeaf& leaf = tree.leaves[leaves_[i]];
      for (std::size_t k = 0; k < leaf.part.size(); ++k)
        shares_[i][leaf.part[k]] += unit * static_cast<float>(leaf.share[k]);
      for (const Vote& vote : leaf.votes) {
        if (vote.weight < kFaintestVote || ballots_[vote.joint].size() == kMostBallots) continue;
        ballots_[vote.joint].push_back({points_[i] + Vec3(vote.offset[0], vote.offset[1], vote.offset[2]) * Vote::kUnit,
                                        static_cast<float>(vote.weight) * unit * area_per_cell});
      }
    }
  }

  evidence.part_areas = {};
  evidence.agreement = 0;
  evidence.point_count = 0;
  evidence.weights = {};
  evidence.area_per_point = 2 * area_per_cell;
  for (std::size_t i = 0; i < cells_.size(); i += 2) {
    const int point = evidence.point_count++;
    for (int axis = 0; axis < 3; ++axis) evidence.coordinates[axis][point] = points_[i][axis];
    for (int part = 0; part < kPartCount; ++part) {
      evidence.part_shares[part][point] = shares_[i][part];
      evidence.part_areas[part] += shares_[i][part] * evidence.area_per_point;
    }
    evidence.weights[point] = 1 - 0.9F * ramp(0.25F, 0.7F, shares_[i][kSkirtPart] + shares_[i][kBagPart]);
    evidence.agreement += 2 * std::ranges::max(shares_[i]) / static_cast<float>(cells_.size());
  }
}

void Proposer::read_heading_trees(Evidence& evidence) {
  constexpr std::size_t kEvery = 4;
  const std::size_t count = cells_.size() / kEvery;
  for (std::size_t i = 0; i < count; ++i) cells_[i] = cells_[i * kEvery];
  evidence.heading_shares.fill(1e-3F);
  for (const Tree<HeadingLeaf>& tree : forest_.heading_trees) {
    padded_.find_leaves(tree.nodes, std::span(cells_).first(count), leaves_);
    const float unit = 1 / (255 * static_cast<float>(count * forest_.heading_trees.size()));
    for (std::size_t i = 0; i < count; ++i) {
      for (int sector = 0; sector < kHeadingSectors; ++sector) {
        evidence.heading_shares[sector] += unit * static_cast<float>(tree.leaves[leaves_[i]][sector]);
      }
    }
  }
}

/// Mean shift from the best of a few starts. The ballots that it counts are removed.
Proposal Proposer::take_densest(std::vector<Ballot>& ballots) {
  constexpr std::size_t kStarts = 8;
  const auto shifted = [&](const Vec3& centre, std::size_t stride) {
    Proposal next{centre * 1e-9F, 1e-9F};
    for (std::size_t i = 0; i < ballots.size(); i += stride) {
      const float closeness = std::max(0.0F, 1 - (ballots[i].position - centre).squaredNorm() / square(kVoteSpread));
      next.position += ballots[i].position * (ballots[i].weight * closeness);
      next.strength += ballots[i].weight * closeness;
    }
    next.position /= next.strength;
    return next;
  };
  Proposal best;
  for (std::size_t i = 0; i < ballots.size(); i += 1 + ballots.size() / kStarts) {
    const Proposal start = shifted(ballots[i].position, 1 + ballots.size() / 100);
    if (start.strength > best.strength) best = start;
  }
  for (int step = 0; step < 3; ++step) best = shifted(best.position, 1);
  std::erase_if(ballots, [&](const Ballot& b) {
    return (b.position - best.position).squaredNorm() < square(1.3F * kVoteSpread);
  });
  return best;
}

void Proposer::propose(const Cutout& cutout, const Patch& patch, Evidence& evidence) {
  padded_.assign(patch);
  read_part_trees(pick_cells(cutout, patch), evidence);
  read_heading_trees(evidence);
  for (int joint = 0; joint < kJointCount; ++joint) {
    for (Proposal& proposal : evidence.proposals[joint]) {
      proposal = take_densest(ballots_[joint]);
      proposal.strength = std::min(1.5F, proposal.strength / kPlainView[kind_of_joint(joint)]);
    }
    auto& [first, second] = evidence.proposals[joint];
    if (second.strength > first.strength) std::swap(first, second);
  }
}

}  // namespace fitmirror
