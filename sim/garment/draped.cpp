#include "sim/garment/draped.h"

#include "sim/garment/backstop.h"
#include "sim/garment/imported.h"
#include "sim/geometry/point_grid.h"

namespace fitmirror {
namespace {
namespace m = measure;

/// What each vertex of a pattern clothes.
struct Placing {
  std::vector<std::uint32_t> nearest;
  std::vector<float> gap;
  std::vector<float> skirt_depth;  ///< Metres below the hips, in cloth that goes round both legs.
  std::vector<BoneWeights> weights;
};

Placing place_on_form(const Garment& garment, const Pattern& pattern, const Adjacency& adjacency) {
  const Mannequin& mannequin = Mannequin::shared();
  const std::vector<Vec3> cloth_normals = normals_of(pattern.cloth.vertices, pattern.cloth.triangles);
  const std::vector<Vec3> normals = normals_of(pattern.form.vertices, mannequin.triangles());
  const PointGrid grid(pattern.form.vertices);
  const float hips = pattern.form.skeleton.offset[kPelvis].y();
  Placing placing;
  for (std::size_t v = 0; v < pattern.cloth.vertices.size(); ++v) {
    const Vec3& point = pattern.cloth.vertices[v];
    std::uint32_t nearest = grid.nearest(point);
    // In an armpit or between the thighs, the nearest skin may be on the cloth's outside.
    if (normals[nearest].dot(cloth_normals[v]) < 0) nearest = grid.nearest(point - 0.025F * cloth_normals[v]);
    const float gap = (point - pattern.form.vertices[nearest]).norm();
    // A wide skirt's nearest skin may be a hand's.
    if (is_arm(mannequin.main_bone(nearest)) && gap > 0.07F)
      nearest = grid.nearest(Vec3(0.3F * point.x(), point.y(), point.z()));
    const bool skirt = garment.style != Style::kTrousers && !is_arm(mannequin.main_bone(nearest));
    placing.nearest.push_back(nearest);
    placing.gap.push_back(std::max(0.0F, normals[nearest].dot(point - pattern.form.vertices[nearest])));
    placing.skirt_depth.push_back(skirt ? std::max(0.0F, hips - point.y()) : 0);
    BoneWeights both_legs = BoneWeights::Zero();
    for (const Side side : kSides)
      both_legs[of_side(side, kThigh)] = 0.8F * ramp(-0.12F, 0.12F, outward(side) * point.x());
    both_legs[kPelvis] = 0.2F;
    placing.weights.push_back(
        mix(mannequin.skin().weights()[nearest].spread(), both_legs, ramp(0, 0.15F, placing.skirt_depth.back())));
  }
  adjacency.smooth(placing.weights, 2);
  return placing;
}

/// A garment hangs from its shoulders, or from the band along its top.
std::vector<bool> find_pins(const Garment& garment, const Pattern& pattern, const Placing& placing) {
  const Mannequin& mannequin = Mannequin::shared();
  const std::vector<Vec3>& points = pattern.cloth.vertices;
  const std::vector<Vec3> normals = normals_of(pattern.form.vertices, mannequin.triangles());
  const Measurements& metres = pattern.form.shape.metres;
  const std::vector<bool> border = border_of(pattern.cloth);
  const std::vector<std::uint32_t> pieces = pieces_of(pattern.cloth);
  std::vector<float> tops(points.size(), -1e9F);
  for (std::size_t v = 0; v < points.size(); ++v) tops[pieces[v]] = std::max(tops[pieces[v]], points[v].y());

  std::vector<bool> top_edge(points.size());
  std::vector<bool> pins(points.size());
  for (std::size_t v = 0; v < points.size(); ++v) {
    const float top = tops[pieces[v]];
    const bool on_arm = is_arm(mannequin.main_bone(placing.nearest[v]));
    const bool has_shoulders = top > metres[m::kShoulderHeight] - 0.01F;
    top_edge[v] =
        points[v].y() == top || (border[v] && !on_arm && points[v].y() > top - (has_shoulders ? 0.14F : 0.08F));
    const bool on_shoulder =
        normals[placing.nearest[v]].y() > 0.7F && points[v].y() > metres[m::kShoulderHeight] - 0.02F;
    pins[v] = !on_arm && (on_shoulder || points[v].y() > metres[m::kShoulderHeight] + 0.02F);
    if (!pattern.skinned.empty() && pattern.skinned[v]) pins[v] = true;
  }
  const float band = garment.category() == Category::kBottoms ? 0.03F : 0.008F;
  const std::vector<float> from_top = geodesics_from(pattern.cloth, top_edge).distance;
  for (std::size_t v = 0; v < points.size(); ++v) pins[v] = pins[v] || from_top[v] < band;
  return pins;
}

std::int32_t capsules_of(std::initializer_list<CapsuleId> ids) {
  std::int32_t mask = 0;
  for (const CapsuleId id : ids) mask |= 1 << of_side(kLeft, id) | 1 << of_side(kRight, id);
  return mask;
}

/// The backstop looks after the limb that a vertex clothes. These are the others that may press on it.
std::int32_t capsules_minded(const Placing& placing, std::size_t v) {
  const int bone = Mannequin::shared().main_bone(placing.nearest[v]);
  // Not the arms: a skirt would hang up on a hand.
  if (placing.skirt_depth[v] > 0.02F) return capsules_of({kThighCapsule, kShinCapsule, kFootCapsule});
  if (is_arm(bone)) return capsules_of({kLowerTrunkCapsule, kUpperTrunkCapsule});
  if (is_leg(bone))
    return 1 << of_side(opposite(side_of_bone(bone)), kThighCapsule) |
           1 << of_side(opposite(side_of_bone(bone)), kShinCapsule);
  return bone <= kChest ? capsules_of({kUpperArmCapsule, kForearmCapsule}) : 0;
}

/// Freedom grows from nothing at the pins to almost anything in a skirt, so one garment is both skinned and cloth.
std::vector<Hold> choose_holds(const ClothRest& rest, const Placing& placing) {
  std::vector<Hold> holds;
  for (std::size_t v = 0; v < placing.gap.size(); ++v) {
    const float from_pins = rest.tether_length[v];
    const float close = std::min(0.012F + 0.04F * from_pins, 0.032F) + std::min(placing.gap[v], 0.03F);
    holds.push_back({std::min(0.5F * from_pins, close) + 1.6F * placing.skirt_depth[v], capsules_minded(placing, v)});
  }
  return holds;
}

/// Lets the form turn into the wearer under the garment. Returns where the cloth comes to rest.
std::vector<Vec3> settle(const Draped& draped, const Placing& placing, const Body& body, Backstop& backstop) {
  constexpr int kMorphSteps = 12;
  constexpr int kSettleSteps = 22;
  const Pattern& pattern = draped.pattern;
  const std::size_t count = placing.nearest.size();
  Fabric slippery = draped.fabric;
  slippery.friction = 0;
  slippery.damping = 9;
  std::vector<Hold> holds = draped.holds;
  for (Hold& hold : holds) hold.freedom = 1e6F;
  Cloth cloth(draped.rest, slippery, holds);

  std::vector<Vec3> shifts(count);
  std::vector<Vec3> start = pattern.cloth.vertices;
  for (std::size_t v = 0; v < count; ++v) {
    shifts[v] = body.vertices[placing.nearest[v]] - pattern.form.vertices[placing.nearest[v]];
    // A perfect cone would balance instead of falling into folds.
    const Vec3 out = Vec3(start[v].x(), 0, start[v].z()).normalized();
    const float bearing = std::atan2(out.x(), out.z());
    start[v] += out * 0.05F * placing.gap[v] * ramp(0, 0.2F, placing.skirt_depth[v]) *
                std::cos(10 * bearing + 1.3F * std::sin(3 * bearing));
  }
  draped.adjacency.smooth(shifts, 2);
  Avatar avatar(pattern.form);
  std::vector<Vec3> anchors(count);
  for (int step = 0; step <= kMorphSteps + kSettleSteps; ++step) {
    if (step > 0 && step <= kMorphSteps) avatar.reshape(body, 1 / static_cast<float>(kMorphSteps + 1 - step));
    if (step <= kMorphSteps + 1) avatar.pose(avatar.body().skeleton.bind_pose(), Avatar::Contact::kIgnore);
    for (std::size_t v = 0; v < count; ++v)
      anchors[v] = start[v] + shifts[v] * ramp(0, kMorphSteps, static_cast<float>(step));
    cloth.step({.anchors = anchors,
                .capsules = avatar.capsules(),
                .body = backstop.find_walls(avatar, cloth.positions(), {}),
                .other_layer = {},
                .floor = 0.003F,
                .gravity = step < kMorphSteps / 2 ? 4.0F : 14.0F,
                .substeps = 8});
  }
  return cloth.positions();
}

float looseness_at(const FitReport& fit, const Vec3& point, const BoneWeights& weights, const Measurements& metres) {
  const auto& at = fit.looseness;
  const float height = point.y() / metres[m::kStature];
  float value = height > kWaistBand.low ? mix(at[kWaistZone], at[kChestZone], smoothstep(kWaistBand.low, 0.71F, height))
                                        : mix(at[kWaistZone], at[kHipZone], smoothstep(kWaistBand.low, 0.53F, height));
  if (fit.verdicts[kLegZone] != Verdict::kNotCovered) value = mix(value, at[kLegZone], smoothstep(0.5F, 0.45F, height));
  // Away from the girths that are judged, the map fades to "as designed".
  value *= smoothstep(0.85F, 0.76F, height) * smoothstep(0.26F, 0.42F, height);
  return mix(value, at[kSleeveZone],
             std::min(1.0F, weights[kUpperArm] + weights[of_side(kRight, kUpperArm)] + weights[kForearm] +
                                weights[of_side(kRight, kForearm)]));
}

void describe_points(const Placing& placing, Draped& draped) {
  const Pattern& pattern = draped.pattern;
  const std::size_t count = placing.nearest.size();
  for (std::size_t point = 0; point < draped.point_count(); ++point) {
    const std::size_t v = point < count ? point : pattern.riders[point - count].carrier[0];
    draped.looseness.push_back(
        looseness_at(draped.fit, pattern.cloth.vertices[v], placing.weights[v], pattern.form.shape.metres));
    float on_arm = 0;
    for (int bone = 0; bone < kBoneCount; ++bone) on_arm += is_arm(bone) ? placing.weights[v][bone] : 0;
    const float under_sleeve =
        draped.cut.sleeve > 0.4F
            ? 1
            : ramp(-0.16F, -0.1F, pattern.cloth.vertices[v].y() - pattern.form.shape.metres[m::kArmpitHeight]);
    draped.on_sleeve.push_back(draped.cut.sleeve > 0 ? std::max(under_sleeve / 2, ramp(0.02F, 0.15F, on_arm)) : 0);
  }
  for (const Triangle& face : pattern.faces) {
    Triangle riders{};
    std::ranges::transform(face, riders.begin(), [&](std::uint32_t corner) {
      return pattern.corners[corner].point - static_cast<std::uint32_t>(count);
    });
    if (pattern.corners[face[0]].point >= count) draped.rider_triangles.push_back(riders);
  }
}
}  // namespace

std::shared_ptr<const Draped> drape(const Garment& garment, int size, const Body& body, const Body& measured) {
  auto draped = std::make_shared<Draped>();
  draped->garment = garment;
  draped->cut = cut_of(garment, size, body.shape);
  draped->pattern = garment.mesh.empty() ? draft_pattern(garment, draped->cut)
                                         : ImportedMesh::load(garment.mesh).graded(garment, draped->cut);
  draped->fit = garment.chart.rows.empty() ? FitReport{} : judge_fit(garment, draped->cut, measured);
  draped->fabric = fabric_of(garment.fabric);
  const Mesh& cloth = draped->pattern.cloth;
  draped->adjacency = Adjacency(cloth.vertices.size(), cloth.triangles);
  draped->border = border_of(cloth);
  const Placing placing = place_on_form(garment, draped->pattern, draped->adjacency);
  draped->rest = ClothRest::cook(cloth, find_pins(garment, draped->pattern, placing));
  draped->holds = choose_holds(draped->rest, placing);

  Backstop backstop(placing.nearest);
  const std::vector<Vec3> settled = settle(*draped, placing, body, backstop);
  std::vector<BoneWeights> weights(settled.size());
  for (std::size_t v = 0; v < settled.size(); ++v) {
    const std::uint32_t under = backstop.nearest()[v];
    draped->bindings.push_back({under, settled[v] - body.vertices[under]});
    weights[v] = mix(Mannequin::shared().skin().weights()[under].spread(), placing.weights[v],
                     ramp(0, 0.1F, placing.skirt_depth[v]));
  }
  draped->adjacency.smooth(weights, 2);
  std::vector<SkinWeights> strongest(weights.size());
  std::ranges::transform(weights, strongest.begin(), SkinWeights::strongest_of);
  draped->skin = Skin(std::move(strongest));
  describe_points(placing, *draped);
  for (const Triangle& triangle : cloth.triangles) {
    if (placing.skirt_depth[triangle[0]] > 0) draped->skirt_triangles.push_back(triangle);
  }
  return draped;
}

}  // namespace fitmirror
