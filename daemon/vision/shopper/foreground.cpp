#include "daemon/vision/shopper/foreground.h"

#include "daemon/vision/shopper/cutout.h"

namespace fitmirror {

int grid_stride(const Intrinsics& format) {
  constexpr int kGridColumns = 320;
  return std::max(1, (format.width + kGridColumns / 2) / kGridColumns);
}

Box find_inside_of_rim(const DepthImage& depth) {
  constexpr int kWidestRimShare = 10;  // One in so many rows or columns. A wider blank is just an empty scene.
  constexpr int kSamples = 32, kFewestReadings = kSamples / 4;
  // `reading(inwards, sample)` is the depth at a distance from one edge.
  const auto rim = [](int size, auto reading) {
    for (int inwards = 0; inwards <= size / kWidestRimShare; ++inwards) {
      int readings = 0;
      for (int sample = 0; sample < kSamples; ++sample) readings += reading(inwards, sample) != 0 ? 1 : 0;
      if (readings >= kFewestReadings) return inwards;
    }
    return 0;
  };
  const int width = depth.width, height = depth.height;
  const auto column = [&](int sample) { return sample * width / kSamples; };
  const auto row = [&](int sample) { return sample * height / kSamples; };
  return {rim(width, [&](int x, int i) { return depth(x, row(i)); }),
          rim(height, [&](int y, int i) { return depth(column(i), y); }),
          width - rim(width, [&](int x, int i) { return depth(width - 1 - x, row(i)); }),
          height - rim(height, [&](int y, int i) { return depth(column(i), height - 1 - y); })};
}

void keep_foreground(const Frame& frame, const RoomPlanes& planes, const EmptyScene* empty, float farthest,
                     Foreground& foreground) {
  constexpr float kAboveFloor = 0.022F, kBeforeWall = 0.04F;  // Metres, besides the sensor's noise.
  Image<float>& depth = foreground.depth;
  const int stride = grid_stride(frame.camera);
  const auto shrink = static_cast<float>(stride);
  const Intrinsics& full = frame.camera;
  const Intrinsics camera{depth.width,      depth.height,     full.fx / shrink,
                          full.fy / shrink, full.cx / shrink, full.cy / shrink};
  foreground.camera = camera;
  const Box inside = find_inside_of_rim(frame.depth);
  foreground.visible = {(inside.left + stride - 1) / stride, (inside.top + stride - 1) / stride, inside.right / stride,
                        inside.bottom / stride};
  // A point is kept if its depth times a slope, which is linear along a row, is above a level.
  struct Cut {
    Vec3 normal = Vec3::Zero();
    float noise = 0, level = -1;
  };
  std::array<Cut, 1 + RoomPlanes::kMaxWalls> cuts{};
  const auto cut_at = [](const Plane& plane, float margin) {
    return Cut{plane.normal, 1.5F * depth_step(1) * plane.distance, margin - plane.distance};
  };
  if (const auto& floor = planes.floor()) cuts.back() = cut_at(*floor, kAboveFloor);
  std::ranges::transform(planes.walls(), cuts.begin(), [&](const Plane& wall) { return cut_at(wall, kBeforeWall); });
  for (int y = 0; y < depth.height; ++y) {
    float* __restrict row = depth.row(y);
    const std::uint16_t* raw = frame.depth.row(y * stride);
    std::array<float, cuts.size()> first{}, each{};
    for (std::size_t i = 0; i < cuts.size(); ++i) {
      first[i] = cuts[i].normal.dot(unproject(camera, 0, y, 1)) - cuts[i].noise;
      each[i] = cuts[i].normal.x() / camera.fx;
    }
    const auto copy = [&](std::ptrdiff_t step) {
      for (int x = 0; x < camera.width; ++x) {
        const float z = static_cast<float>(raw[x * step]) * kMetresPerMillimetre;
        float clearance = farthest - z;
        for (std::size_t i = 0; i < cuts.size(); ++i)
          clearance = std::min(clearance, z * (first[i] + each[i] * static_cast<float>(x)) - cuts[i].level);
        row[x] = clearance > 0 ? z : 0;
      }
    };
    stride == 2 ? copy(2) : copy(stride);  // The usual stride, as a constant, vectorises.
    if (empty != nullptr) empty->remove_from(y, row);
  }
}

}  // namespace fitmirror
