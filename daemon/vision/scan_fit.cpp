#include "daemon/vision/scan_fit.h"

#include "config/input_error.h"
#include "daemon/vision/mesh_fit.h"
#include "sim/scan/segments.h"

namespace fitmirror {
namespace {
std::optional<std::string> why_not_standing_person(const Wrap& wrap, const BoneFrames& frames) {
  constexpr float kMostStray = 0.06F;
  constexpr float kMostMissing = 0.75F;
  for (int bone = 0; bone < kBoneCount; ++bone) {
    const Bone kind = kind_of_bone(bone);
    const bool upright = kind <= kChest || kind == kThigh || kind == kShin;
    std::string name = segment_name(bone);
    std::ranges::replace(name, '_', ' ');
    if ((upright || kind == kForearm) && wrap.missing_share[bone] > kMostMissing)
      return "nothing in it is shaped like a " + name;
    if (upright && frames[bone].rotation(1, 1) < std::cos(radians(30)))
      return fmt::format("its {} is far from upright", name);
  }
  if (wrap.stray_share <= kMostStray) return std::nullopt;
  return fmt::format("{:.0f}% of it is no part of a body; take away any stand, floor or loose clothes",
                     100 * wrap.stray_share);
}
}  // namespace

ScanFit ScanFit::of(const std::filesystem::path& file) {
  Scan scan = Scan::load(file);
  const auto fit = fit_mannequin(scan.mesh);
  if (!fit) throw InputError(file, "is not a standing person: no head, trunk and limbs can be found in it");
  const Body guess = Mannequin::shared().build(fit->shape);
  Wrap wrap = wrap_scan(scan.mesh, guess, fit->pose);
  if (const auto reason = why_not_standing_person(wrap, guess.skeleton.frames(fit->pose)))
    throw InputError(file, "is not a standing person: " + *reason);
  Rigged rigged = rig_wrap(scan.mesh, wrap.vertices, guess, fit->pose);
  return {std::move(scan), std::move(wrap), std::move(rigged)};
}

JointPositions ScanFit::joints_in_file() const {
  JointPositions joints = rigged.joints;
  for (Vec3& joint : joints) joint = scan.upright.in_file(joint);
  return joints;
}

}  // namespace fitmirror
