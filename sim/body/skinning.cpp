#include "sim/body/skinning.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/body/skinning.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "sim/geometry/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace fitmirror::HWY_NAMESPACE {

void skin_blocks(std::span<const Skin::Influence> influences, std::span<const std::uint32_t> block_starts,
                 const BoneMotions& motions, const SkinJob& job) {
  const std::size_t whole = job.positions.size() / Skin::kBlock * Skin::kBlock;
  for (std::size_t first = 0; first < whole; first += lane_count()) {
    const std::size_t block = first / Skin::kBlock;
    Lanes3 real = splat(Vec3::Zero());
    Lanes3 dual = real;
    Lanes real_w = splat(0);
    Lanes dual_w = real_w;
    for (std::uint32_t i = block_starts[block]; i < block_starts[block + 1]; ++i) {
      const Lanes weight = load(&influences[i].weight[first % Skin::kBlock]);
      const auto& motion = motions[influences[i].bone];
      real = real + Lanes3{splat(motion[0]), splat(motion[1]), splat(motion[2])} * weight;
      real_w = real_w + splat(motion[3]) * weight;
      dual = dual + Lanes3{splat(motion[4]), splat(motion[5]), splat(motion[6])} * weight;
      dual_w = dual_w + splat(motion[7]) * weight;
    }
    const Lanes scale = splat(2) / (dot(real, real) + real_w * real_w);
    const Lanes3 p = load_points(&job.positions[first]);
    const Lanes3 shift = cross(real, cross(real, p) + p * real_w + dual) + dual * real_w - real * dual_w;
    store_points(p + shift * scale, &job.posed_positions[first]);
    if (job.normals.empty()) continue;
    const Lanes3 n = load_points(&job.normals[first]);
    store_points(n + cross(real, cross(real, n) + n * real_w) * scale, &job.posed_normals[first]);
  }
}

}  // namespace fitmirror::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fitmirror {
HWY_EXPORT(skin_blocks);

SkinWeights SkinWeights::strongest_of(BoneWeights all) {
  SkinWeights result;
  float sum = 0;
  for (int i = 0; i < 4; ++i) {
    int strongest = 0;
    result.weight[i] = std::max(0.0F, all.maxCoeff(&strongest));
    result.bone[i] = static_cast<std::uint8_t>(strongest);
    sum += result.weight[i];
    all[strongest] = -1;
  }
  for (float& share : result.weight) share /= sum;
  return result;
}

BoneWeights SkinWeights::spread() const {
  BoneWeights all = BoneWeights::Zero();
  for (int i = 0; i < 4; ++i) all[bone[i]] += weight[i];
  return all;
}

BoneMotions bone_motions(const Skeleton& skeleton, const BoneFrames& posed) {
  const BoneFrames bind = skeleton.frames(skeleton.bind_pose());
  std::array<Quat, kBoneCount> turns;
  BoneMotions motions{};
  for (int bone = 0; bone < kBoneCount; ++bone) {
    const Rigid motion = posed[bone] * bind[bone].inverse();
    Quat& real = turns[bone] = Quat(motion.rotation);
    // q and -q are one rotation, but only neighbours of like sign blend the short way.
    if (bone != kPelvis && real.dot(turns[parent_of(bone)]) < 0) real.coeffs() *= -1;
    const Vec3 half = motion.position / 2;
    const Quat dual = Quat(0, half.x(), half.y(), half.z()) * real;
    motions[bone] = {real.x(), real.y(), real.z(), real.w(), dual.x(), dual.y(), dual.z(), dual.w()};
  }
  return motions;
}

Skin::Skin(std::vector<SkinWeights> weights) : weights_(std::move(weights)), block_starts_{0} {
  for (std::size_t first = 0; first + kBlock <= weights_.size(); first += kBlock) {
    std::array<Influence, kBoneCount> all{};
    for (std::size_t lane = 0; lane < kBlock; ++lane) {
      const SkinWeights& vertex = weights_[first + lane];
      for (int i = 0; i < 4; ++i) all[vertex.bone[i]].weight[lane] += vertex.weight[i];
    }
    for (int bone = 0; bone < kBoneCount; ++bone) {
      if (std::ranges::max(all[bone].weight) > 0) influences_.push_back({all[bone].weight, bone});
    }
    block_starts_.push_back(static_cast<std::uint32_t>(influences_.size()));
  }
}

void Skin::apply(const BoneMotions& motions, const SkinJob& job) const {
  HWY_DYNAMIC_DISPATCH(skin_blocks)(influences_, block_starts_, motions, job);
  apply_plain(motions, job, job.positions.size() / kBlock * kBlock);
}

void Skin::apply_plain(const BoneMotions& motions, const SkinJob& job, std::size_t first) const {
  using DualQuat = Eigen::Matrix<float, 8, 1>;
  for (std::size_t v = first; v < job.positions.size(); ++v) {
    DualQuat sum = DualQuat::Zero();
    for (int i = 0; i < 4; ++i) sum += DualQuat::Map(motions[weights_[v].bone[i]].data()) * weights_[v].weight[i];
    sum /= sum.head<4>().norm();
    const Quat real(sum.head<4>());
    job.posed_positions[v] = real * job.positions[v] + 2 * (Quat(sum.tail<4>()) * real.conjugate()).vec();
    if (!job.normals.empty()) job.posed_normals[v] = real * job.normals[v];
  }
}

}  // namespace fitmirror
#endif
