#include "daemon/tools/training/furniture.h"

#include "sim/shopper/props.h"

namespace fitmirror {
namespace {
Mesh random_lump(const Vec3& centre, const Vec3& radii, Random& random) {
  if (random.chance(0.35F)) return placed(box_mesh(-radii, radii), random.normal(0.5F), centre);
  if (random.chance(0.6F)) return ellipsoid_mesh(centre, 1.15F * radii);
  return rod_mesh(centre - Vec3(0, radii.y(), 0), centre + Vec3(0, radii.y(), 0), radii.x());
}

Mesh clothes_rail(Random& random) {
  const float half = random.uniform(0.2F, 0.6F), height = random.uniform(1.2F, 1.9F);
  Mesh rail = rod_mesh({-half, height, 0}, {half, height, 0}, 0.015F);
  for (const float x : {-half, half}) rail.append(rod_mesh({x, 0, 0}, {x, height, 0}, 0.015F));
  const float turn = random.chance(0.5F) ? 0.2F : 1.3F;
  for (int count = 1 + random.below(6); count > 0; --count) {
    const Vec3 hook{random.uniform(-half, half), height - 0.08F, random.normal(0.03F)};
    const Mesh garment = hanging_garment_mesh(random.uniform(0.35F, 0.5F), random);
    rail.append(placed(garment, turn + random.normal(0.2F), hook));
  }
  return rail;
}

Mesh table_with_things(Random& random) {
  const Vec3 size{random.uniform(0.25F, 0.8F), random.uniform(0.4F, 1.1F), random.uniform(0.2F, 0.4F)};
  Mesh table = box_mesh({-size.x(), size.y() - 0.04F, -size.z()}, size);
  for (const float x : {-size.x(), size.x()}) {
    for (const float z : {-size.z(), size.z()}) table.append(rod_mesh({x, 0, z}, {x, size.y(), z}, 0.025F));
  }
  for (int count = random.below(4); count > 0; --count) {
    const Vec3 radii{random.uniform(0.04F, 0.28F), random.uniform(0.05F, 0.25F), random.uniform(0.02F, 0.15F)};
    table.append(random_lump({random.uniform(-size.x(), size.x()), size.y() + radii.y(), 0}, radii, random));
  }
  return table;
}

Mesh branches(Random& random) {
  const float height = random.uniform(0.6F, 1.9F);
  Mesh plant = rod_mesh(Vec3::Zero(), {0, height, 0}, random.uniform(0.015F, 0.07F));
  for (int count = 2 + random.below(8); count > 0; --count) {
    const Vec3 fork(0, random.uniform(0.3F, 1) * height, 0);
    const Vec3 tip = fork + random.normal3(0.2F);
    plant.append(random.chance(0.5F) ? rod_mesh(fork, tip, random.uniform(0.01F, 0.05F))
                                     : ellipsoid_mesh(tip, random.normal3(0.07F).cwiseAbs().array() + 0.02F));
  }
  return plant;
}
}  // namespace

Mesh random_seat(float height, float width, Random& random) {
  const float kind = random.uniform();
  if (kind < 0.45F) return wheelchair_mesh(height, width);
  const float back = random.uniform(0, 0.6F);
  if (kind < 0.75F) return chair_mesh(height, width, back);
  const float left = -width / 2 - random.uniform(0, 0.8F), right = width / 2 + random.uniform(0, 0.8F);
  Mesh sofa = box_mesh({left, 0, 0}, {right, height, 0.42F});
  sofa.append(box_mesh({left, 0, -0.2F}, {right, height + back, random.uniform(-0.2F, 0.04F) + 0.01F}));
  for (const float x : {left - 0.08F, right + 0.08F})
    sofa.append(box_mesh({x - 0.08F, 0, -0.2F}, {x + 0.08F, height + 0.3F * back, 0.42F}));
  return sofa;
}

Mesh random_furniture(Random& random) {
  const float kind = random.uniform();
  if (kind < 0.2F) return clothes_rail(random);
  if (kind < 0.4F) return table_with_things(random);
  if (kind < 0.52F) return branches(random);
  if (kind < 0.67F) return random_seat(random.uniform(0.4F, 0.55F), 0.45F, random);
  if (kind < 0.75F) return random_decoy(random);
  const Vec3 radii{random.uniform(0.05F, 0.5F), random.uniform(0.1F, 1.1F), random.uniform(0.02F, 0.25F)};
  return random_lump({0, radii.y(), 0}, radii, random);
}

Mesh random_decoy(Random& random) {
  const float height = random.uniform(0.9F, 1.9F);
  Mesh decoy;
  if (random.chance(0.35F)) {
    decoy = placed(hanging_garment_mesh(random.uniform(0.2F, 0.55F), random), random.normal(0.6F), {0, height, 0.08F});
    decoy.append(ellipsoid_mesh({0, height - 0.4F, 0}, {random.uniform(0.1F, 0.25F), 0.45F, 0.13F}));
    if (random.chance(0.5F)) decoy.append(rod_mesh(Vec3::Zero(), {0, height + 0.15F, 0}, 0.02F));
    return decoy;
  }
  for (float level = 0; level < height;) {
    const bool last = level > height - 0.4F;
    const float radius = last ? random.uniform(0.06F, 0.22F) : random.uniform(0.03F, 0.3F);
    const Vec3 radii{radius, last ? radius * random.uniform(0.7F, 1.3F) : random.uniform(0.1F, 0.35F), 0.8F * radius};
    decoy.append(random_lump({random.normal(0.02F), level + radii.y(), random.normal(0.03F)}, radii, random));
    if (last) break;
    level += 1.9F * radii.y();
    if (level < 0.7F || random.chance(0.6F)) continue;
    for (const float side : {-1.0F, 1.0F}) {
      const Vec3 start(side * radius, level - 0.1F, 0);
      decoy.append(
          rod_mesh(start, start + Vec3(0.1F * side, -0.3F, 0) + random.normal3(0.12F), random.uniform(0.02F, 0.07F)));
    }
  }
  return decoy;
}

}  // namespace fitmirror
