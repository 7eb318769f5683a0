#include "daemon/vision/pose/parts.h"

#include "sim/body/statistics.h"

namespace fitmirror {
namespace {
Part part_at(const Vec3& point, int bone, const BoneFrames& bind, float stature) {
  const auto along = [&] { return nearest_on_segment(point, bind[bone].position, bind[bone + 1].position); };
  switch (kind_of_bone(bone)) {
    case kHead:
      return kHeadPart;
    case kNeck:
      return kNeckPart;
    case kClavicle:
      return std::abs(point.x()) > 0.07F * stature ? kShoulderPart : kChestPart;
    case kUpperArm:
      return along() < 0.25F ? kShoulderPart : (along() < 0.76F ? kUpperArmPart : kElbowPart);
    case kForearm:
      return along() < 0.25F ? kElbowPart : (along() < 0.88F ? kForearmPart : kHandPart);
    case kHand:
      return kHandPart;
    case kThigh:
      return along() < 0.15F ? kHipPart : (along() < 0.8F ? kThighPart : kKneePart);
    case kShin:
      return along() < 0.18F ? kKneePart : (along() < 0.85F ? kShinPart : kFootPart);
    case kFoot:
      return kFootPart;
    default:
      return point.y() > 0.69F * stature ? kChestPart : (point.y() > 0.58F * stature ? kBellyPart : kHipPart);
  }
}
}  // namespace

const std::vector<std::uint8_t>& mannequin_parts() {
  static const std::vector<std::uint8_t> parts = [] {
    const Mannequin& mannequin = Mannequin::shared();
    const Body body = mannequin.build(BodyStatistics::shipped().complete({}));
    const BoneFrames bind = body.skeleton.frames(body.skeleton.bind_pose());
    std::vector<std::uint8_t> labels;
    for (std::size_t v = 0; v < body.vertices.size(); ++v) {
      const Vec3& point = body.vertices[v];
      const Part part = part_at(point, mannequin.main_bone(v), bind, body.shape.metres[measure::kStature]);
      labels.push_back(of_side(point.x() >= 0 ? kLeft : kRight, part));
    }
    return labels;
  }();
  return parts;
}

}  // namespace fitmirror
