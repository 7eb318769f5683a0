#pragma once

#include <span>
#include <vector>

#include "sim/geometry/mesh.h"

namespace fitmirror {

/// The solver works on this many particles or links at once, whatever the processor's width.
constexpr std::size_t kClothLanes = 16;
constexpr std::size_t kMostClothVertices = 65'000;
constexpr std::size_t kLongestFibre = 96;

enum LinkKind : std::uint8_t { kStretchLink, kShearLink, kBendLink };
constexpr int kLinkKinds = 3;

struct Link {
  std::uint32_t a, b;
  LinkKind kind;
};

/// Finds the weave in any triangle mesh. An edge that is the longest of both its triangles is a quad's diagonal: it
/// and its twin resist shear. Other edges resist stretch, and links that skip a vertex resist bending.
std::vector<Link> links_of(const Mesh& mesh);

/// What all instances of one cloth share. Cooking is slow and allocates; it belongs on a worker.
struct ClothRest {
  /// Links that share no particle. Spare lanes join a dummy particle to itself.
  struct Batch {
    std::array<std::uint16_t, kClothLanes> a{}, b{};
    std::array<float, kClothLanes> length{};
  };
  /// One particle from each of several fibres, and the length of the link that leads to it (0 if none does).
  struct FibreRow {
    std::array<std::uint16_t, kClothLanes> particle{};
    std::array<float, kClothLanes> length{};
  };
  using Bundle = std::vector<FibreRow>;

  enum class Fibres : std::uint8_t { kTridiagonal, kGaussSeidel };

  /// `pinned` vertices follow their anchors exactly. Fibres run along y in `mesh`, the way that cloth hangs.
  static ClothRest cook(const Mesh& mesh, const std::vector<bool>& pinned, Fibres fibres = Fibres::kTridiagonal);

  /// With room for the dummy, in whole batches.
  [[nodiscard]] std::size_t padded_count() const { return inverse_mass.size(); }

  Mesh mesh;
  std::vector<Link> links;  ///< Those with a free end.
  std::vector<float> inverse_mass;
  std::array<std::vector<Batch>, kLinkKinds> batches;
  std::vector<Bundle> bundles;
  std::vector<std::uint32_t> tether_root;  ///< The nearest pinned vertex along the cloth.
  std::vector<float> tether_length;
};

}  // namespace fitmirror
