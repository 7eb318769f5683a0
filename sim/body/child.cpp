#include "sim/body/child.h"

namespace fitmirror {

BodyShape as_child(const BodyShape& adult, float stature) {
  namespace m = measure;
  const float scale = stature / adult.metres[m::kStature];
  const float youth = ramp(1.55F, 1.1F, stature);
  BodyShape child{adult.metres * scale, 0.25F};
  const auto change = [&](std::initializer_list<int> ids, float factor) {
    for (const int id : ids) child.metres[id] *= factor;
  };
  // A head is nearly full grown at six, the legs are short, and the trunk is slim and straight.
  change({m::kHeadGirth, m::kHeadBreadth, m::kHeadDepth}, std::pow(scale, -0.75F));
  change({m::kNeckHeight, m::kShoulderHeight, m::kArmpitHeight, m::kChestHeight}, 1 - 0.035F * youth);
  change({m::kHipHeight, m::kSeatHeight, m::kInseam, m::kKneeHeight}, 1 - 0.05F * youth);
  change({m::kChest, m::kChestDepth, m::kHip, m::kHipBreadth, m::kHipDepth, m::kThigh, m::kUpperArm}, 0.88F);
  change({m::kWaist, m::kWaistBreadth, m::kWaistDepth}, mix(0.86F, 0.93F, youth));
  return child;
}

}  // namespace fitmirror
