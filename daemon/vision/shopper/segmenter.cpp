#include "daemon/vision/shopper/segmenter.h"

namespace fitmirror {
namespace {
constexpr float kOneSurface = 0.04F, kAnotherSurface = 0.16F;  // Metres of depth, besides the sensor's step.

/// Positive if the four sites round a place, of those that are on the surface at this depth, mostly say yes.
float verdict_at(const SparseDepth& sparse, std::span<const float> chances, const Vec2& place, float depth) {
  constexpr float kLeastShare = 0.05F;  // So that a site on the surface counts wherever it is among the four.
  constexpr float kSure = 0.45F;
  const auto gap_to = [&](int site) { return std::abs(sparse.sites()[site].depth - depth) - depth_step(depth); };
  const int nearest = sparse.site_at(nearest_int(place.x()), nearest_int(place.y()));
  if (nearest != SparseDepth::kNoSite && gap_to(nearest) < kOneSurface && std::abs(chances[nearest] - 0.5F) > kSure)
    return chances[nearest] - 0.5F;
  const Vec2 below = place.array().floor();
  const Vec2 within = place - below;
  float verdict = 0;
  for (int corner = 0; corner < 4; ++corner) {
    const int site = sparse.site_at(static_cast<int>(below.x()) + corner % 2, static_cast<int>(below.y()) + corner / 2);
    if (site == SparseDepth::kNoSite || gap_to(site) > kAnotherSurface) continue;
    const float share =
        (corner % 2 == 0 ? 1 - within.x() : within.x()) * (corner / 2 == 0 ? 1 - within.y() : within.y());
    verdict +=
        (chances[site] - 0.5F) * (share + kLeastShare) / square(1 + square(std::max(0.0F, gap_to(site)) / kOneSurface));
  }
  return verdict;
}

/// Sets the cells of an empty mask that go with the likely sites, and returns their box.
Box mark_cells(const Foreground& foreground, const SparseDepth& sparse, std::span<const float> chances,
               MaskImage& mask) {
  const auto sites = sparse.sites();
  Box around;
  float nearest = 1e9F;
  for (std::size_t i = 0; i < sites.size(); ++i) {
    if (chances[i] < 0.5F) continue;
    around.include(sites[i].x, sites[i].y);
    nearest = std::min(nearest, sites[i].depth);
  }
  if (around.empty()) return {};
  around = around.grown(nearest_int(2 * SparseDepth::kSiteSize * foreground.camera.fx / nearest)).within(mask.box());
  Box marked;
  for (int y = around.top; y < around.bottom; ++y) {
    int first = around.right, last = -1;
    for (int x = around.left; x < around.right; ++x) {
      const float depth = foreground.depth(x, y);
      if (depth == 0 || verdict_at(sparse, chances, sparse.place_of(Vec2(x, y)), depth) <= 0) continue;
      mask(x, y) = 1;
      first = std::min(first, x);
      last = x;
    }
    if (last < 0) continue;
    marked.include(first, y);
    marked.include(last, y);
  }
  return marked;
}
}  // namespace

void Segmenter::cut_out(const Frame& frame, const Foreground& foreground, const JointProposer& proposer,
                        bool floor_known, Cutout& cutout) {
  cutout.clear();
  cutout.camera = frame.camera;
  cutout.room_from_camera = foreground.room_from_camera;
  mask_.fill(box_, 0);
  box_ = mark_cells(foreground, proposer.input(), proposer.chances_own(), mask_);
  if (box_.empty()) return;
  cutout.carried_box = mark_cells(foreground, proposer.input(), proposer.chances_carried(), cutout.carried);
  copy_pixels(frame, foreground, cutout);
  if (floor_known) grow_into_soles(frame, cutout);
}

void Segmenter::copy_pixels(const Frame& frame, const Foreground& foreground, Cutout& cutout) const {
  const int stride = frame.depth.width / mask_.width;
  const Box cells = box_.grown(1).within(mask_.box());
  cutout.box = Box{cells.left * stride, cells.top * stride, cells.right * stride, cells.bottom * stride};
  // A pixel belongs if it is on the surface of any of the four cells round it.
  for (int y = cells.top; y < cells.bottom; ++y) {
    const int below = std::min(y + 1, mask_.height - 1);
    for (int x = cells.left; x < cells.right; ++x) {
      const int right = std::min(x + 1, mask_.width - 1);
      if ((mask_(x, y) | mask_(right, y) | mask_(x, below) | mask_(right, below)) == 0) continue;
      float nearest = 1e9F;
      float farthest = 0;
      for (const auto& [u, v] : {std::pair(x, y), {right, y}, {x, below}, {right, below}}) {
        if (mask_(u, v) == 0) continue;
        nearest = std::min(nearest, foreground.depth(u, v));
        farthest = std::max(farthest, foreground.depth(u, v));
      }
      for (int v = y * stride; v < (y + 1) * stride; ++v) {
        for (int u = x * stride; u < (x + 1) * stride; ++u) {
          const float depth = static_cast<float>(frame.depth(u, v)) * kMetresPerMillimetre;
          if (depth > nearest - 0.06F && depth < farthest + 0.08F) cutout.depth(u, v) = depth;
        }
      }
    }
  }
}

/// Removing the floor takes the lowest few centimetres of the shoes with it.
void Segmenter::grow_into_soles(const Frame& frame, Cutout& cutout) {
  constexpr float kShoeHeight = 0.08F;
  constexpr float kSoleHeight = 0.012F;
  constexpr float kMaxGrowth = 0.04F;
  const Box box = cutout.box;
  for (int x = box.left; x < box.right; ++x) {
    int y = box.bottom - 1;
    while (y >= box.top && cutout.depth(x, y) == 0) --y;
    if (y < box.top || cutout.point(x, y).y() > kShoeHeight) continue;
    const float start = cutout.depth(x, y);
    const int end = std::min(frame.depth.height, y + static_cast<int>(kMaxGrowth * frame.camera.fy / start));
    for (++y; y < end; ++y) {
      const float depth = static_cast<float>(frame.depth(x, y)) * kMetresPerMillimetre;
      const float height = (cutout.room_from_camera * unproject(frame.camera, x, y, depth)).y();
      if (std::abs(depth - start) > 0.12F || height < kSoleHeight) break;
      cutout.depth(x, y) = depth;
      cutout.box.include(x, y);
    }
  }
}

}  // namespace fitmirror
