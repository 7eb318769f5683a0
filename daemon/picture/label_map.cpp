#include "daemon/picture/label_map.h"

namespace fitmirror {
namespace {
// Metres from the body's model.
constexpr float kOnBody = 0.05F;          // A reading this near is the shopper's, whatever their mask says.
constexpr float kOffBody = 0.1F;          // One that is this far, and not in the mask, is something else.
constexpr float kLoosestClothes = 0.28F;  // A batwing sleeve or a full skirt stands off this far.

/// Holds whatever a garment may cover. Its sides move in steps, so that the matte's texture keeps its size.
Box box_round(const Cutout& cutout, float depth) {
  constexpr float kMargin = 0.14F;  // Metres by which a skirt or a coat may stand out.
  constexpr int kStep = 16;
  const Box wide = cutout.box.grown(nearest_int(kMargin * cutout.camera.fx / depth));
  return Box{wide.left / kStep * kStep, wide.top / kStep * kStep, (wide.right / kStep + 1) * kStep,
             (wide.bottom / kStep + 1) * kStep}
      .within({0, 0, cutout.camera.width / kBlockSide * kBlockSide, cutout.camera.height / kBlockSide * kBlockSide});
}

Rgb between(Rgb a, Rgb b) {
  return {static_cast<std::uint8_t>((a.r + b.r) / 2), static_cast<std::uint8_t>((a.g + b.g) / 2),
          static_cast<std::uint8_t>((a.b + b.b) / 2)};
}
}  // namespace

Box LabelMap::round(const Vec3& centre, float reach) const {
  const Vec2 at = project(camera, centre).cwiseMax(-1e4F).cwiseMin(1e4F);
  Box near;
  near.include(nearest_int(at.x()), nearest_int(at.y()));
  return near.grown(nearest_int(reach * camera.fx / std::max(0.3F, centre.z())))
      .within(blocks.box().grown(-Labeller::kRim));
}

Labeller::Labeller(const Intrinsics& format) {
  const std::size_t count = static_cast<std::size_t>(format.width) * format.height / kPixelsPerBlock;
  for (auto* indices : {&measured_, &front_}) indices->reserve(count);
  for (auto& values : coordinates_) values.reserve(count);
  for (auto& values : distances_) values.reserve(count);
}

void Labeller::gather(const Frame& frame, const Cutout& cutout, float farthest_thing, int shift, LabelMap& map) {
  constexpr float kAboveFloor = 0.07F;
  measured_.clear();
  for (auto& values : coordinates_) values.clear();
  const Box inner = map.blocks.box().grown(-kRim);
  for (int y = inner.top; y < inner.bottom; ++y) {
    const int v = map.box.top + y * kBlockSide;
    for (int x = inner.left; x < inner.right; ++x) {
      const int column = map.box.left + x * kBlockSide;
      const int u = std::clamp(column - shift, 0, frame.depth.width - kBlockSide);
      Block& block = map.blocks(x, y);
      const float read = static_cast<float>(frame.depth(u, v)) * kMetresPerMillimetre;
      block.colour = between(frame.colour(column, v), frame.colour(column + 1, v + 1));
      block.unread = read == 0;
      block.depth = cutout.depth(u, v) > 0 ? cutout.depth(u, v) : cutout.depth(u + 1, v + 1);
      block.label = block.depth > 0 ? Label::kBody : Label::kRoom;
      if (block.depth == 0) {
        if (block.unread || read > farthest_thing ||
            (cutout.room_from_camera * unproject(map.camera, x, y, read)).y() < kAboveFloor)
          continue;
        block.depth = read;
        if (cutout.is_carried(u, v)) block.label = Label::kThing;
      }
      measured_.push_back(y * map.blocks.width + x);
      const Vec3 point = map.point(x, y);
      for (int axis = 0; axis < 3; ++axis) coordinates_[axis].push_back(point[axis]);
    }
  }
}

void Labeller::measure(const SeenCapsule& capsule, Group group) {
  const Vec3 start = capsule.capsule.a, axis = capsule.capsule.b - start, over = capsule.axis_over_square;
  const float radius = capsule.capsule.radius_a, taper = capsule.capsule.radius_b - radius;
  const float* __restrict xs = coordinates_[0].data(), * __restrict ys = coordinates_[1].data();
  const float* __restrict zs = coordinates_[2].data();
  float* __restrict nearest = distances_[group].data();
  for (std::size_t i = 0, count = measured_.size(); i < count; ++i) {
    const float x = xs[i] - start.x(), y = ys[i] - start.y(), z = zs[i] - start.z();
    const float t = std::min(std::max(x * over.x() + y * over.y() + z * over.z(), 0.0F), 1.0F);
    const float distance =
        std::sqrt(square(x - t * axis.x()) + square(y - t * axis.y()) + square(z - t * axis.z())) - radius - t * taper;
    nearest[i] = distance < nearest[i] ? distance : nearest[i];
  }
}

void Labeller::classify(const SeenBody& body, const Palette& clothes, LabelMap& map) const {
  constexpr std::array kLabels{Label::kBody, Label::kLeftArm, Label::kRightArm, Label::kHand, Label::kHead};
  constexpr float kBesideNeck = 0.05F, kBelowNape = 0.02F;  // Long hair hangs within these.
  constexpr float kAboveShoulders = -0.05F, kSkullSurface = 0.055F, kBesideArm = 0.012F;
  constexpr float kStandsOff = 0.09F, kOtherCloth = 0.3F;
  for (std::size_t i = 0; i < measured_.size(); ++i) {
    Block& block = map.blocks.pixels[measured_[i]];
    if (block.label == Label::kThing) continue;
    int group = 0;
    for (int other = 1; other < kGroupCount; ++other)
      group = distances_[other][i] < distances_[group][i] ? other : group;
    const float distance = distances_[group][i];
    const bool in_mask = block.label != Label::kRoom;
    const auto unlike_clothes = [&] {
      return !clothes.empty() && clothes.distance(tone_of(block.colour)) > kOtherCloth;
    };
    if (distance > (in_mask ? kLoosestClothes : kOnBody)) {
      block.label = distance > kOffBody ? Label::kThing : Label::kRoom;
      continue;
    }
    const Vec3 point(coordinates_[0][i], coordinates_[1][i], coordinates_[2][i]);
    block.label = kLabels[group];
    block.clear = distances_[kTrunkAndLegs][i] > kOnBody;
    const Vec2 ray = point.hnormalized();
    if (is_on_arm(block.label)) {
      const Side side = group == kArmOnLeft ? kLeft : kRight;
      if (!block.clear && body.beside_arm(side, ray) > kBesideArm) block.label = Label::kBody;
    } else if (group != kHands && (group != kSkull || distance > kSkullSurface)) {
      const float down = (point - body.nape).dot(body.downwards);
      const bool by_neck = down < kBelowNape && body.neck.beside(ray) < kBesideNeck;
      block.label = by_neck || (group == kSkull && down < kAboveShoulders) ? Label::kNeck : Label::kBody;
    }
    block.stray = is_clothed(block.label) && distance > kStandsOff && unlike_clothes();
  }
}

void Labeller::find_shoes(const Rigid& room_from_camera, LabelMap& map) const {
  constexpr float kShoeHeight = 0.075F;
  for (std::size_t i = 0; i < measured_.size(); ++i) {
    Label& label = map.blocks.pixels[measured_[i]].label;
    const Vec3 point(coordinates_[0][i], coordinates_[1][i], coordinates_[2][i]);
    if (label == Label::kBody &&
        room_from_camera.rotation.row(1).dot(point) + room_from_camera.position.y() < kShoeHeight)
      label = Label::kShoe;
  }
}

/// Stray blocks are a held thing where they lie thick. A thin line of them is the room, just inside the outline.
void Labeller::find_held_things(LabelMap& map) {
  constexpr int kReach = 2, kMinStrays = 22;
  const auto each_near = [&](int index, auto act) {
    for (int y = -kReach; y <= kReach; ++y) {
      for (int x = -kReach; x <= kReach; ++x) act(map.blocks.pixels[index + y * map.blocks.width + x]);
    }
  };
  for (const int index : measured_) {
    if (!map.blocks.pixels[index].stray) continue;
    int strays = 0;
    each_near(index, [&](const Block& block) { strays += block.stray ? 1 : 0; });
    if (strays >= kMinStrays)
      each_near(index, [](Block& block) { block.label = block.stray ? Label::kThing : block.label; });
  }
}

/// Offers the neighbours of the front's blocks, from `first` on, to `take(from, to)`. Those that it takes join the
/// front, and their start is returned.
template <class Take>
std::size_t Labeller::grow(LabelMap& map, std::size_t first, Take take) {
  const int width = map.blocks.width;
  const Box inner = map.blocks.box().grown(-kRim);
  const std::size_t end = front_.size();
  for (; first < end; ++first) {
    const int index = front_[first];
    const auto [y, x] = std::div(index, width);
    for (const auto& [dx, dy] : {std::pair(-1, 0), {1, 0}, {0, -1}, {0, 1}}) {
      if (inner.contains(x + dx, y + dy) && take(map.blocks(x, y), map.blocks(x + dx, y + dy)))
        front_.push_back(index + dy * width + dx);
    }
  }
  return end;
}

/// A thing that moves is ahead of its depth in the picture, or behind it.
void Labeller::spread_things(const Palette& clothes, LabelMap& map) {
  constexpr int kSteps = 4;
  constexpr float kSameThing = 0.12F, kNotClothes = 0.25F;
  front_.clear();
  std::ranges::copy_if(measured_, std::back_inserter(front_),
                       [&](int index) { return map.blocks.pixels[index].label == Label::kThing; });
  std::size_t first = 0;
  for (int step = 0; step < kSteps; ++step) {
    first = grow(map, first, [&](const Block& from, Block& to) {
      if (to.label == Label::kThing || to.label == Label::kHead || (to.label == Label::kRoom && !to.unread))
        return false;
      const Vec3 tone = tone_of(to.colour);
      if ((tone - tone_of(from.colour)).norm() > kSameThing || clothes.distance(tone) < kNotClothes) return false;
      to = {from.depth, to.colour, Label::kThing};
      return true;
    });
  }
}

/// The colour's outline may lie well beyond the depth's, as dark hair and the edges of dark cloth give no reading and
/// the two are never quite in register. So the fringe first follows the clothes' colour, and then grows all round.
void Labeller::add_fringe(const Palette& clothes, LabelMap& map) {
  constexpr int kFollowingSteps = 4, kPlainSteps = 2;
  constexpr float kSameCloth = 0.14F;
  const int width = map.blocks.width;
  const auto is_shopper = [](const Block& block) {
    return block.label != Label::kRoom && block.label != Label::kThing;
  };
  front_.clear();
  std::ranges::copy_if(measured_, std::back_inserter(front_), [&](int index) {
    const Block* block = &map.blocks.pixels[index];
    return is_shopper(*block) && (block[-1].label == Label::kRoom || block[1].label == Label::kRoom ||
                                  block[-width].label == Label::kRoom || block[width].label == Label::kRoom);
  });
  std::size_t first = 0;
  for (int step = 0; step < kFollowingSteps + kPlainSteps; ++step) {
    first = grow(map, step == kFollowingSteps ? 0 : first, [&](const Block& from, Block& to) {
      if (to.label != Label::kRoom) return false;
      if (step < kFollowingSteps) {
        const Vec3 tone = tone_of(to.colour);
        if ((tone - tone_of(from.colour)).norm() > kSameCloth || clothes.distance(tone) > kSameCloth) return false;
      }
      to = {from.depth, to.colour, from.label, static_cast<std::uint8_t>(from.fringe + 1), to.unread, from.clear};
      return true;
    });
  }
}

void Labeller::label(const Frame& frame, const Cutout& cutout, const SeenBody& body, const Palette& clothes, int shift,
                     LabelMap& map) {
  constexpr float kThingBehindNape = 0.1F;  // What is farther back than this can hide little of a garment.
  map.box = box_round(cutout, std::max(0.5F, body.nape.z()));
  map.blocks.reset(map.box.width() / kBlockSide, map.box.height() / kBlockSide);
  const Intrinsics& camera = frame.camera;
  map.camera = {map.blocks.width,
                map.blocks.height,
                camera.fx / kBlockSide,
                camera.fy / kBlockSide,
                (camera.cx + static_cast<float>(shift - map.box.left) - 0.5F) / kBlockSide,
                (camera.cy - static_cast<float>(map.box.top) - 0.5F) / kBlockSide};
  gather(frame, cutout, body.nape.z() + kThingBehindNape, shift, map);
  for (auto& values : distances_) values.assign(measured_.size(), 9);
  for (const Side side : kSides) {
    for (const CapsuleId id : {kLowerTrunkCapsule, kUpperTrunkCapsule, kThighCapsule, kShinCapsule, kFootCapsule})
      measure(body.of(side, id), kTrunkAndLegs);
    Capsule upper_arm = body.of(side, kUpperArmCapsule).capsule;
    upper_arm.a = mix(upper_arm.a, upper_arm.b, 0.35F);  // Higher up it merges with the shoulder.
    for (const SeenCapsule& bone : {SeenCapsule(upper_arm), body.of(side, kForearmCapsule)})
      measure(bone, side == kLeft ? kArmOnLeft : kArmOnRight);
    measure(body.of(side, kHandCapsule), kHands);
  }
  measure(body.yoke, kTrunkAndLegs);
  measure(body.capsules[kHeadCapsule], kSkull);
  classify(body, clothes, map);
  find_shoes(cutout.room_from_camera, map);
  find_held_things(map);
  spread_things(clothes, map);
  add_fringe(clothes, map);
}

}  // namespace fitmirror
