#include "daemon/vision/overlay.h"

#include "sim/geometry/colour.h"

namespace fitmirror {
namespace {

Vec3 colour_of_joint(int joint) {
  if (joint < kShoulderJoint) return {1, 1, 1};
  return side_of_joint(joint) == kLeft ? Vec3(1, 0.1F, 0.1F) : Vec3(0.1F, 0.35F, 1);
}

int joint_above(int joint) {
  const Joint kind = kind_of_joint(joint);
  if (kind == kShoulderJoint) return kNeckJoint;
  return kind == kHipJoint ? kPelvisJoint : std::max(0, joint - 1);
}
}  // namespace

void draw_overlay(const Frame& frame, const FrameFeatures& features, const Observation& observation, int zoom,
                  ColourImage& image) {
  image.reset(zoom * frame.camera.width, zoom * frame.camera.height);
  const Rigid camera_from_room = observation.mounting.room_from_camera().inverse();
  const float middle = observation.shopper ? (camera_from_room * observation.shopper->pose.root).z() : 0;
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const float raw = static_cast<float>(frame.depth(x / zoom, y / zoom)) * kMetresPerMillimetre;
      const float own = features.cutout.at(x / zoom, y / zoom);
      const float nearness = ramp(0.2F, -0.6F, own - middle);
      if (raw > 0) image(x, y) = to_rgb(Vec3::Constant(0.5F * ramp(8, 0, raw)));
      if (own > 0) image(x, y) = to_rgb(Vec3(1.6F * nearness - 0.3F, 0.25F + 1.1F * nearness, 0.3F));
    }
  }
  if (!observation.shopper) return;

  const auto dot = [&](const Vec3& point, int radius, const Vec3& colour) {
    const Vec2 at = (project(frame.camera, camera_from_room * point) + Vec2(0.5F, 0.5F)) * static_cast<float>(zoom);
    const int x = nearest_int(at.x());
    const int y = nearest_int(at.y());
    image.fill(Box{x, y, x + 1, y + 1}.grown(radius).within(image.box()), to_rgb(colour));
  };
  const Shopper& shopper = *observation.shopper;
  const JointPositions joints = shopper.skeleton.joints(shopper.pose);
  for (int joint = 0; joint < kJointCount; ++joint) {
    constexpr int kDotsPerBone = 150;
    const Vec3 colour = colour_of_joint(joint) * mix(0.35F, 1.0F, shopper.confidences[joint]);
    for (int i = 0; i < kDotsPerBone; ++i)
      dot(mix(joints[joint], joints[joint_above(joint)], static_cast<float>(i) / kDotsPerBone), 0, colour);
    dot(joints[joint], 2, colour);
    const Proposal& proposal = features.network_output.proposals[joint][0];
    if (proposal.strength > 0.1F) dot(proposal.position, 1, mix(colour_of_joint(joint), Vec3(1, 1, 1), 0.6F));
  }
}

}  // namespace fitmirror
