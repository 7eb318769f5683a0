#pragma once

#include <span>

#include "sim/cloth/cloth_rest.h"
#include "sim/cloth/fabric.h"

namespace fitmirror {

struct alignas(16) Particle {
  Vec3 position = Vec3::Zero();
  float inverse_mass = 0;
};

/// What 16 particles need in each substep, beside their positions. Things that move in the course of a step are
/// given as where they end and how far they come.
struct alignas(64) ParticleBlock {
  using Scalars = std::array<float, kClothLanes>;
  struct Vectors {
    Scalars x{}, y{}, z{};
    [[nodiscard]] Vec3 get(std::size_t lane) const { return {x[lane], y[lane], z[lane]}; }
    void set(std::size_t lane, const Vec3& v) {
      x[lane] = v.x();
      y[lane] = v.y();
      z[lane] = v.z();
    }
  };
  /// The particle keeps `normal . position` at or above the level.
  struct Walls {
    Vectors normal;
    Scalars level{}, level_travel{};
  };

  Vectors previous;
  Vectors anchor, anchor_travel;
  Vectors tether, tether_travel;
  Scalars freedom{}, tether_length{};
  std::array<Walls, 2> walls;                             ///< Another layer, then the body, which has the last word.
  std::array<std::int32_t, kClothLanes> capsule_masks{};  ///< The capsules that each particle minds.
  std::uint32_t near_capsules = 0;                        ///< Those that any of them may touch in this step.
};

/// A capsule where it ends a step, and how far its ends come.
struct MovingCapsule {
  Capsule end;
  Vec3 a_travel = Vec3::Zero();
  Vec3 b_travel = Vec3::Zero();
};

struct SubstepJob {
  const ClothRest* rest = nullptr;
  std::span<Particle> particles;
  std::span<ParticleBlock> blocks;
  std::span<const MovingCapsule> capsules;
  Fabric fabric;
  bool has_walls = false;
  float floor = 0;
  float gravity = 0;
  float seconds = 0;    ///< Of the substep.
  float share = 0;      ///< Of the step that one substep takes.
  float remaining = 0;  ///< The share of the step that is still to come after this substep.
};

/// The phases of a substep of small-step position-based dynamics (Macklin 2019). Each is SIMD and safe in real time.
void predict_positions(const SubstepJob& job);
void solve_links(const SubstepJob& job);
void solve_contacts(const SubstepJob& job);

/// `solve_links` one link at a time.
void solve_links_plain(const SubstepJob& job);

/// The share of its error that a link removes in one substep.
inline float link_stiffness(const SubstepJob& job, int kind) {
  return square(job.seconds) / (square(job.seconds) + job.fabric.compliance[kind]);
}

/// A taut fibre's exact system is nearly singular, so it is given at least this much compliance.
constexpr float kFibreSoftening = 0.01F;

}  // namespace fitmirror
