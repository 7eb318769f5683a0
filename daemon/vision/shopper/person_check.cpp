#include "daemon/vision/shopper/person_check.h"

namespace fitmirror {
namespace {
/// A head that reaches into the depth's blank rim looks whole, but short.
bool reaches_rim(const FrameFeatures& features, const Vec2& head) {
  constexpr int kRaggedRows = 2;
  const int x = nearest_int(head.x()), y = features.visible.top + kRaggedRows;
  return std::abs(features.cutout.at(x, y) - features.cutout.at(x, nearest_int(head.y()))) < 0.2F &&
         features.cutout.at(x, y) > 0;
}
}  // namespace

bool looks_like_person(const NetworkOutput& network_output) {
  constexpr float kSmallestArea = 0.1F;  // Square metres: a child behind a held garment.
  constexpr float kLeastCertainty = 0.85F, kLeastStrength = 0.5F, kLongestNeck = 0.25F;
  const Proposal& head = network_output.proposals[kHeadJoint][0];
  const Proposal& neck = network_output.proposals[kNeckJoint][0];
  return network_output.area > kSmallestArea && network_output.certainty > kLeastCertainty &&
         std::min(head.strength, neck.strength) > kLeastStrength &&
         (head.position - neck.position).norm() < kLongestNeck;
}

bool has_human_head(const FrameFeatures& features) {
  constexpr float kWidestHead = 0.3F, kSure = 0.95F;
  const Cutout& cutout = features.cutout;
  const Vec3 brow = features.network_output.proposals[kHeadJoint][0].position + Vec3(0, 0.03F, 0);
  const Vec3 seen = cutout.room_from_camera.inverse() * brow;
  const Vec2 pixel = project(cutout.camera, seen);
  const auto is_on_head = [&](int x) {
    const int y = nearest_int(pixel.y());
    return features.visible.contains(x, y) &&
           std::abs(static_cast<float>((*features.raw)(x, y)) * kMetresPerMillimetre - seen.z()) < 0.2F;
  };
  int pixels = 0;
  for (const int step : {-1, 1}) {
    for (int x = nearest_int(pixel.x()); is_on_head(x); x += step) ++pixels;
  }
  return features.network_output.certainty > kSure ||
         static_cast<float>(pixels) * seen.z() / cutout.camera.fx < kWidestHead;
}

bool is_plausible_person(const PoseSolution& solution, const BodyShape& shape) {
  constexpr float kShortestShopper = 1.0F;  // A child of 1.1 m may be guessed shorter at first sight.
  return solution.explained > 0.75F && shape.metres[measure::kStature] > kShortestShopper;
}

bool are_knees_in_view(const FrameFeatures& features, const JointPositions& joints) {
  const Vec3 knees = (joints[kKneeJoint] + joints[of_side(kRight, kKneeJoint)]) / 2;
  return project(features.cutout.camera, features.cutout.room_from_camera.inverse() * knees).y() <
         static_cast<float>(features.visible.bottom);
}

Guidance guidance_for(const FrameFeatures& features, const JointPositions& joints, const ZoneSettings& zone,
                      Guidance before) {
  const Cutout& cutout = features.cutout;
  const float slack = before == Guidance::kNone ? 0.05F : 0;
  const Rigid camera_from_room = cutout.room_from_camera.inverse();
  const auto row_of = [&](const Vec3& point) { return project(cutout.camera, camera_from_room * point).y(); };
  const Vec3& pelvis = joints[kPelvisJoint];
  const float lowest_ankle = std::max(row_of(joints[kAnkleJoint] + Vec3(0, 0.05F + slack, 0)),
                                      row_of(joints[of_side(kRight, kAnkleJoint)] + Vec3(0, 0.05F + slack, 0)));
  const bool cut_off = reaches_rim(features, project(cutout.camera, camera_from_room * joints[kHeadJoint])) ||
                       row_of(joints[kHeadJoint] + Vec3(0, 0.1F - slack, 0)) < 0 ||
                       lowest_ankle > static_cast<float>(features.visible.bottom);
  if (cut_off || -pelvis.z() < zone.nearest - slack) return Guidance::kStepBack;
  const float half_view = -pelvis.z() * static_cast<float>(cutout.camera.width) / (2 * cutout.camera.fx);
  if (std::abs(pelvis.x()) > std::min(zone.half_width, half_view - 0.35F) + slack) return Guidance::kStepToCentre;
  // The zone ends at the front of the body, which is what an installer measures to.
  constexpr float kHalfBodyDepth = 0.12F;
  return -pelvis.z() - kHalfBodyDepth > zone.farthest + slack ? Guidance::kStepCloser : Guidance::kNone;
}

}  // namespace fitmirror
