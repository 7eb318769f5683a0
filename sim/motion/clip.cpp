#include "sim/motion/clip.h"

#include "config/input_error.h"
#include "sim/body/limb_ik.h"
#include "sim/motion/bvh.h"

namespace fitmirror {
namespace {
/// The nodes that stand for our bones. A limb is the hand or foot and its two parents, whatever they are called.
struct Rig {
  int head = 0;
  int chest = 0;
  std::array<std::array<int, 3>, 2> arms{};
  std::array<std::array<int, 3>, 2> legs{};
};

Rig find_rig(const Bvh& bvh, const std::filesystem::path& file) {
  const auto find = [&](const std::vector<std::string>& names) {
    for (std::size_t i = 0; i < bvh.nodes.size(); ++i) {
      std::string name = bvh.nodes[i].name.substr(bvh.nodes[i].name.find(':') + 1);
      std::erase_if(name, [](char c) { return c == '_' || c == '.'; });
      if (std::ranges::find(names, name) != names.end()) return static_cast<int>(i);
    }
    throw InputError(file, fmt::format("has no joint called {}", fmt::join(names, " or ")));
  };
  const auto limb = [&](Side side, const std::string& end, const std::string& joint) {
    const std::string word = side == kLeft ? "left" : "right";
    std::array<int, 3> chain{0, 0, find({word + end, word + joint, word[0] + end, word[0] + joint, end + word[0]})};
    for (int i = 1; i >= 0; --i) {
      chain[i] = bvh.nodes[chain[i + 1]].parent;
      if (chain[i] <= 0) throw InputError(file, fmt::format("the {} {} is not the end of a limb", word, end));
    }
    return chain;
  };
  Rig rig{.head = find({"head"})};
  for (const Side side : kSides) {
    rig.arms[side] = limb(side, "hand", "wrist");
    rig.legs[side] = limb(side, "foot", "ankle");
  }
  // The chest is where the two arms' chains meet. Parents have the lower indices.
  std::array fork{rig.arms[kLeft][0], rig.arms[kRight][0]};
  while (fork[0] != fork[1] && std::min(fork[0], fork[1]) > 0) {
    int& deeper = fork[fork[0] > fork[1] ? 0 : 1];
    deeper = bvh.nodes[deeper].parent;
  }
  rig.chest = std::max(0, std::min(fork[0], fork[1]));
  return rig;
}

/// `body_axes` are our x, y and z in the file's rest pose.
Pose retarget(const Rig& rig, const std::vector<Rigid>& nodes, const Mat3& body_axes) {
  Pose pose;
  const Quat pelvis(nodes[0].rotation * body_axes);
  const Quat chest(nodes[rig.chest].rotation * body_axes);
  const Quat head(nodes[rig.head].rotation * body_axes);
  const auto half = [](const Quat& whole) { return from_rotation_vector(to_rotation_vector(whole) / 2); };
  pose.rotation[kPelvis] = pelvis;
  pose.rotation[kSpine] = pose.rotation[kChest] = half(pelvis.conjugate() * chest);
  pose.rotation[kNeck] = pose.rotation[kHead] = half(chest.conjugate() * head);
  for (const Side side : kSides) {
    const auto along = [&](const std::array<int, 3>& chain, int link, const Quat& parent) {
      return parent.conjugate() * (nodes[chain[link + 1]].position - nodes[chain[link]].position);
    };
    // Few rigs move the collar bone.
    const Quat& clavicle = pose.rotation[of_side(side, kClavicle)] =
        clavicle_for(side, along(rig.arms[side], 0, chest));
    aim_limb(pose, of_side(side, kUpperArm), along(rig.arms[side], 0, chest * clavicle),
             along(rig.arms[side], 1, chest * clavicle));
    aim_limb(pose, of_side(side, kThigh), along(rig.legs[side], 0, pelvis), along(rig.legs[side], 1, pelvis));
  }
  pose.root = (nodes[rig.legs[kLeft][0]].position + nodes[rig.legs[kRight][0]].position) / 2;
  return pose;
}
}  // namespace

Clip Clip::load_bvh(const std::filesystem::path& file) {
  const Bvh bvh = Bvh::load(file);
  const Rig rig = find_rig(bvh, file);
  const std::vector<Vec3> rest = bvh.rest_positions();
  const auto& leg = rig.legs[kLeft];
  const float leg_length = (rest[leg[0]] - rest[leg[1]]).norm() + (rest[leg[1]] - rest[leg[2]]).norm();
  if (leg_length < 1e-4F) throw InputError(file, "the legs have no length");
  const Vec3 rest_up = nearest_axis(rest[rig.head] - rest[0]);
  const Mat3 body_axes =
      frame_from_y_and_z(rest_up, nearest_axis(rest[leg[0]] - rest[rig.legs[kRight][0]]).cross(rest_up));

  Clip clip;
  clip.period_ = bvh.period;
  Vec3 up = Vec3::Zero();
  std::vector<std::array<Vec3, 2>> ankles;
  for (std::size_t frame = 0; frame < bvh.frame_count; ++frame) {
    const std::vector<Rigid> nodes = bvh.frames_at(frame);
    clip.poses_.push_back(retarget(rig, nodes, body_axes));
    ankles.push_back({nodes[leg[2]].position, nodes[rig.legs[kRight][2]].position});
    up += nodes[rig.head].position - ankles.back()[0];
  }
  up = nearest_axis(up);
  std::vector<float> heights;
  for (const auto& pair : ankles) heights.push_back(std::min(pair[0].dot(up), pair[1].dot(up)));
  clip.place_in_room(up, std::move(heights), leg_length, false);
  return clip;
}

Clip Clip::from_poses(std::span<const double> times, std::span<const Pose> poses, const Skeleton& skeleton) {
  constexpr double kSlowestRate = 25;  // Uneven times are sampled evenly, and no more coarsely than this.
  const double duration = times.back() - times.front();
  const auto steps = static_cast<std::size_t>(
      std::max(static_cast<double>(times.size() - 1), std::min(duration, 3600.0) * kSlowestRate));
  Clip clip;
  clip.period_ = steps == 0 ? 1 : duration / static_cast<double>(steps);
  const float standing = skeleton.frames(skeleton.bind_pose())[kFoot].position.y();
  std::vector<float> ankles;
  for (std::size_t step = 0; step <= steps; ++step) {
    const double time = times.front() + clip.period_ * static_cast<double>(step);
    const auto before = static_cast<std::size_t>(std::ranges::upper_bound(times, time) - times.begin() - 1);
    const std::size_t after = std::min(before + 1, times.size() - 1);
    Pose& pose = clip.poses_.emplace_back(
        blend(poses[before], poses[after],
              static_cast<float>((time - times[before]) / std::max(times[after] - times[before], 1e-9)) *
                  (after > before ? 1.0F : 0.0F)));
    const BoneFrames frames = skeleton.frames(pose);
    ankles.push_back(std::min(frames[kFoot].position.y(), frames[of_side(kRight, kFoot)].position.y()) - standing);
    pose.root.y() -= skeleton.offset[kPelvis].y() - skeleton.leg_length();
  }
  clip.place_in_room(Vec3::UnitY(), std::move(ankles), skeleton.leg_length(), true);
  return clip;
}

void Clip::place_in_room(const Vec3& up, std::vector<float> ankles, float leg_length, bool floor_at_zero) {
  constexpr float kNearTheFloor = 0.06F;  // Leg lengths.
  Vec3 centre = Vec3::Zero();
  for (const Pose& pose : poses_) centre += pose.root / static_cast<float>(poses_.size());
  // A low percentile of the lower ankle's height is where a standing ankle is.
  std::ranges::sort(ankles);
  const float standing = ankles[ankles.size() / 5];
  centre += up * ((floor_at_zero && std::abs(standing) < kNearTheFloor * leg_length ? 0 : standing) - centre.dot(up));
  const Quat to_room(frame_from_y_and_z(up, poses_.front().rotation[kPelvis] * Vec3::UnitZ()).transpose());
  for (Pose& pose : poses_) {
    pose.root = (pose.root - centre) / leg_length;
    pose = turned_by(to_room, pose);
  }
}

Clip Clip::between(double from, double to) const {
  const auto at = [&](double time) {
    return poses_.begin() + std::lround(std::clamp(time, 0.0, duration()) / period_);
  };
  Clip part;
  part.period_ = period_;
  part.poses_.assign(at(from), at(to) + 1);
  return part;
}

std::vector<double> Clip::times() const {
  std::vector<double> times;
  for (std::size_t i = 0; i < poses_.size(); ++i) times.push_back(period_ * static_cast<double>(i));
  return times;
}

Pose Clip::pose_at(double time, const Skeleton& skeleton) const {
  const double place = std::clamp(time / period_, 0.0, static_cast<double>(poses_.size() - 1));
  const auto before = static_cast<std::size_t>(place);
  Pose pose = blend(poses_[before], poses_[std::min(before + 1, poses_.size() - 1)],
                    static_cast<float>(place - static_cast<double>(before)));
  pose.root *= skeleton.leg_length();
  pose.root.y() += skeleton.offset[kPelvis].y() - skeleton.leg_length();
  level_feet(skeleton, pose);
  Pose grounded = pose;
  stand_on_floor(skeleton, grounded);
  pose.root.y() = std::max(pose.root.y(), grounded.root.y());
  return pose;
}

}  // namespace fitmirror
