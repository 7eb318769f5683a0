#include "daemon/tools/training/network_loss.h"

namespace fitmirror {
namespace {
constexpr float kSitesPerPerson = 600;
constexpr float kPartsWeight = 2.5F, kHeadingWeight = 0.4F, kVoteWeight = 0.1F, kOffsetWeight = 0.12F;

/// The cross-entropy of a softmax against `wanted`, whose gradient it writes.
template <int Count>
float cross_entropy(const float* logits, const Eigen::Array<float, Count, 1>& wanted, float weight, float* gradient) {
  using Row = Eigen::Array<float, Count, 1>;
  const Row shifted = Eigen::Map<const Row>(logits) - Eigen::Map<const Row>(logits).maxCoeff();
  const Row odds = shifted.max(-30).exp();
  Eigen::Map<Row>{gradient} = weight * (odds / odds.sum() - wanted);
  return weight * (std::log(odds.sum()) - (wanted * shifted).sum());
}

void add_label_loss(const Example& example, const Activations& answer, std::span<float> gradient,
                    TrainingScore& score) {
  using Labels = Eigen::Array<float, kNotTheirs + 1, 1>;
  Eigen::Array<float, kHeadingSectors, 1> sectors;
  for (int i = 0; i < kHeadingSectors; ++i) {
    const float off = wrapped(example.heading - 2 * kPi * static_cast<float>(i) / kHeadingSectors);
    sectors[i] = ramp(2 * kPi / kHeadingSectors, 0, std::abs(off));
  }
  for (int site = 0; site < std::ssize(example.labels); ++site) {
    const int label = example.labels[site];
    const float* outputs = answer.outputs(site);
    float* row = &gradient[static_cast<std::size_t>(site) * output::kCount];
    const bool own = label != kNotTheirs;
    // Arms are few of the sites and most of the difficulty.
    const bool on_arm = own && kind_of_part(label) >= kUpperArmPart && kind_of_part(label) <= kHandPart;
    Labels wanted = Labels::Zero();
    wanted[label] = 1;
    score.loss += cross_entropy(outputs, wanted, kPartsWeight * (on_arm ? 1.6F : 1) / kSitesPerPerson, row);
    const auto likeliest = std::max_element(outputs, outputs + kNotTheirs + 1) - outputs;
    const auto is_body = [](auto part) { return part != kNotTheirs && part != kCarriedPart; };
    score.owners_wrong += is_body(likeliest) != is_body(label) ? 1 : 0;
    ++score.sites;
    if (!own) continue;
    score.loss +=
        cross_entropy(outputs + output::kHeadings, sectors, kHeadingWeight / kSitesPerPerson, row + output::kHeadings);
    score.parts_right += likeliest == label ? 1 : 0;
    ++score.own_sites;
  }
}

/// The person's sites near a joint should share its vote, and point at it. If none is near, all should abstain.
void add_vote_loss(const Example& example, const Activations& answer, int joint, std::span<float> gradient,
                   TrainingScore& score) {
  constexpr float kSpread = 0.07F, kFarthestVoter = 0.3F;
  constexpr float kAbstaining = 0.004F;  // As much as one site at 23 cm.
  constexpr float kExactEnough = 0.25F;  // In offset units. The loss is quadratic within it, and linear beyond.
  const auto sites = example.input.sites();
  const auto count = std::ssize(sites);
  const Vec3 truth = example.joints ? (*example.joints)[joint] : Vec3::Zero();
  const bool on_arm = kind_of_joint(joint) >= kElbowJoint && kind_of_joint(joint) <= kHandJoint;
  const float importance = on_arm ? 2 : 1;
  Eigen::ArrayXf wanted = Eigen::ArrayXf::Zero(count), logits(count);
  for (int site = 0; site < count; ++site) {
    logits[site] = answer.outputs(site)[output::kVoteWeights + joint];
    const float squared = (sites[site].point - truth).squaredNorm();
    if (example.labels[site] != kNotTheirs && squared < square(kFarthestVoter))
      wanted[site] = std::exp(-squared / (2 * square(kSpread)));
  }
  wanted /= wanted.sum() + kAbstaining;
  int strongest = 0;
  const float peak = std::max(0.0F, logits.maxCoeff(&strongest));
  const Eigen::ArrayXf odds = (logits - peak).max(-30).exp();
  const float total = odds.sum() + std::exp(-peak);
  score.loss += importance * kVoteWeight * (std::log(total) + peak - (wanted * logits).sum());
  const auto miss_of = [&](int site) {
    const Eigen::Map<const Vec3> offset(answer.outputs(site) + output::kVoteOffsets + std::ptrdiff_t{3} * joint);
    return Vec3(offset - (truth - sites[site].point) / output::kOffsetUnit);
  };
  for (int site = 0; site < count; ++site) {
    float* row = &gradient[static_cast<std::size_t>(site) * output::kCount];
    row[output::kVoteWeights + joint] = importance * kVoteWeight * (odds[site] / total - wanted[site]);
    if (wanted[site] == 0) continue;
    const Vec3 miss = miss_of(site);
    const float length = std::hypot(miss.norm(), kExactEnough), weight = importance * kOffsetWeight * wanted[site];
    score.loss += weight * length;
    Eigen::Map<Vec3>(row + output::kVoteOffsets + std::ptrdiff_t{3} * joint) = miss * (weight / length);
  }
  if (!on_arm || wanted.sum() < 0.9F) return;
  score.arm_joints_near += miss_of(strongest).norm() < 1 ? 1 : 0;
  ++score.arm_joints;
}
}  // namespace

void TrainingScore::operator+=(const TrainingScore& other) {
  for (const auto sum : {&TrainingScore::loss, &TrainingScore::examples, &TrainingScore::parts_right,
                         &TrainingScore::own_sites, &TrainingScore::owners_wrong, &TrainingScore::sites,
                         &TrainingScore::arm_joints_near, &TrainingScore::arm_joints})
    this->*sum += other.*sum;
}

TrainingScore differentiate_loss(const Example& example, const Activations& answer, std::span<float> gradient) {
  TrainingScore score{.examples = 1};
  std::ranges::fill(gradient, 0.0F);
  add_label_loss(example, answer, gradient, score);
  for (int joint = 0; joint < kJointCount; ++joint) add_vote_loss(example, answer, joint, gradient, score);
  return score;
}

}  // namespace fitmirror
