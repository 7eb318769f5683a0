#include "daemon/vision/floor/empty_scene.h"

#include "daemon/vision/shopper/cutout.h"

namespace fitmirror {
namespace {
constexpr float same_surface(float depth) { return 0.035F + 1.5F * depth_step(depth); }

int landmark_spacing(const Image<float>& grid) {
  constexpr int kLandmarkColumns = 40;
  return std::max(1, grid.width / kLandmarkColumns);
}
}  // namespace

EmptyScene::EmptyScene(const Calibration& calibration) : camera_(calibration.camera), stride_(calibration.stride) {
  constexpr float kAboveFloor = 0.06F;
  const Mounting mounting{calibration.height, radians(calibration.pitch_degrees), radians(calibration.roll_degrees)};
  up_ = mounting.room_from_camera().rotation.transpose() * Vec3::UnitY();
  if (calibration.floor_seen) floor_ = Plane{up_, calibration.height};
  const DepthImage& stored = calibration.empty_scene;
  depth_.reset(stored.width, stored.height);
  for (int y = 0; y < stored.height; ++y) {
    for (int x = 0; x < stored.width; ++x) {
      const Vec3 point =
          unproject(camera_, x * stride_, y * stride_, static_cast<float>(stored(x, y)) * kMetresPerMillimetre);
      if (!floor_ || floor_->height_of(point) >= kAboveFloor) depth_(x, y) = point.z();
    }
  }
  find_edges_and_landmarks();
}

EmptyScene::EmptyScene(const Intrinsics& format, int stride)
    : camera_(format), stride_(stride), depth_(format.width / stride, format.height / stride), nearest_(depth_) {
  const int spacing = landmark_spacing(depth_);
  landmarks_.reserve(static_cast<std::size_t>(depth_.width / spacing + 1) * (depth_.height / spacing + 1));
}

void EmptyScene::find_edges_and_landmarks() {
  constexpr float kFarthestLandmark = 6, kNothing = 1e9F;
  constexpr int kEdgeCells = 2;
  nearest_.reset(depth_.width, depth_.height, kNothing);
  landmarks_.clear();
  const int spacing = landmark_spacing(depth_);
  for (int y = 0; y < depth_.height; ++y) {
    float* __restrict nearest = nearest_.row(y);
    for (int v = std::max(0, y - kEdgeCells); v <= std::min(depth_.height - 1, y + kEdgeCells); ++v) {
      const float* __restrict depths = depth_.row(v);
      for (int shift = -kEdgeCells; shift <= kEdgeCells; ++shift) {
        for (int x = std::max(0, -shift), end = depth_.width - std::max(0, shift); x < end; ++x)
          nearest[x] = std::min(nearest[x], depths[x + shift] > 0 ? depths[x + shift] : kNothing);
      }
    }
    for (int x = 0; y % spacing == 0 && x < depth_.width; x += spacing) {
      if (depth_(x, y) > 0 && depth_(x, y) < kFarthestLandmark)
        landmarks_.push_back(unproject(camera_, x * stride_, y * stride_, depth_(x, y)));
    }
  }
}

/// A crack between two moved cells is covered by its nearest neighbour.
void EmptyScene::assign_moved(const EmptyScene& stored, const Rigid& now_from_stored) {
  camera_ = stored.camera_;
  up_ = now_from_stored.rotation * stored.up_;
  floor_.reset();
  if (stored.floor_) floor_ = Plane{up_, stored.floor_->distance - up_.dot(now_from_stored.position)};
  depth_.reset(stored.depth_.width, stored.depth_.height);
  for (int y = 0; y < depth_.height; ++y) {
    for (int x = 0; x < depth_.width; ++x) {
      if (stored.depth_(x, y) == 0) continue;
      const Vec3 point = now_from_stored * unproject(camera_, x * stride_, y * stride_, stored.depth_(x, y));
      const Vec2 cell = project(camera_, point) / static_cast<float>(stride_);
      const int u = nearest_int(cell.x()), v = nearest_int(cell.y());
      if (depth_.box().contains(u, v) && (depth_(u, v) == 0 || point.z() < depth_(u, v))) depth_(u, v) = point.z();
    }
  }
  find_edges_and_landmarks();
}

bool EmptyScene::matches(const Intrinsics& format, int stride) const {
  return format.width == camera_.width && format.height == camera_.height && stride == stride_;
}

void EmptyScene::remove_from(int row, float* depths) const {
  const float* own = depth_.row(row);
  const float* nearest = nearest_.row(row);
  for (int x = 0; x < depth_.width; ++x) {
    const float z = depths[x];
    depths[x] = std::min(std::abs(z - own[x]), std::abs(z - nearest[x])) < same_surface(z) ? 0 : z;
  }
}

template <class Visit>
void EmptyScene::compare_landmarks(const Frame& frame, const Rigid& now_from_stored, Visit visit) const {
  for (const Vec3& landmark : landmarks_) {
    const Vec3 expected = now_from_stored * landmark;
    const Vec2 pixel = project(camera_, expected);
    const int x = nearest_int(pixel.x());
    const int y = nearest_int(pixel.y());
    if (frame.depth.box().contains(x, y) && frame.depth(x, y) != 0)
      visit(expected.z(), static_cast<float>(frame.depth(x, y)) * kMetresPerMillimetre - expected.z());
  }
}

EmptyScene::Agreement EmptyScene::agreement(const Frame& frame, float turn) const {
  Agreement agreement;
  compare_landmarks(frame, {Eigen::AngleAxisf(turn, up_).toRotationMatrix()}, [&](float depth, float beyond) {
    agreement.same += std::abs(beyond) < same_surface(depth) ? 1 : 0;
    agreement.farther += beyond > same_surface(depth) ? 1 : 0;
  });
  return agreement;
}

/// Someone may hide a landmark, but nothing shows through one. It is a mean, so that leaving the view costs nothing.
float EmptyScene::fit(const Frame& frame, const Rigid& now_from_stored) const {
  constexpr float kSeenThrough = 2;
  float sum = 0, count = static_cast<float>(landmarks_.size()) / 20 + 1;  // A few that fit by luck are not enough.
  compare_landmarks(frame, now_from_stored, [&](float depth, float beyond) {
    const float closeness = 1 / (1 + square(beyond / same_surface(depth)));
    sum += closeness - (beyond > 0 ? kSeenThrough * square(1 - closeness) : 0);
    ++count;
  });
  return sum / count;
}

/// A tilt or a drop shows in the floor. A turn does not, but the stored room then fits better once it is turned too.
bool EmptyScene::has_moved(const Frame& frame, const std::optional<Plane>& floor) const {
  constexpr float kMaxTilt = radians(1.5F);
  constexpr float kMaxDrop = 0.06F;
  constexpr int kMinLandmarks = 60;
  if (floor && floor_ &&
      (floor->normal.dot(floor_->normal) < std::cos(kMaxTilt) ||
       std::abs(floor->distance - floor_->distance) > kMaxDrop))
    return true;
  const auto count = static_cast<int>(landmarks_.size());
  if (count < kMinLandmarks) return false;
  const Agreement still = agreement(frame, 0);
  if (still.farther > count / 3) return true;  // More than taking a rail away could open up.
  if (still.farther < count / 50) return false;
  constexpr std::array kTurns{2.0F, 3.5F, 5.0F, 7.0F, 10.0F, 14.0F, 19.0F};
  return std::ranges::any_of(kTurns, [&](float angle) {
    const auto fits_better = [&](float turn) {
      const Agreement turned = agreement(frame, radians(turn));
      return 3 * turned.farther < still.farther && turned.same > still.same * 3 / 4;
    };
    return fits_better(angle) || fits_better(-angle);
  });
}

float share_with_depth(const DepthImage& depth) {
  constexpr std::size_t kStep = 61;  // A prime, so that the samples do not line up in columns.
  int valid = 0;
  int all = 0;
  for (std::size_t i = 0; i < depth.pixels.size(); i += kStep, ++all) valid += depth.pixels[i] != 0 ? 1 : 0;
  return static_cast<float>(valid) / static_cast<float>(std::max(all, 1));
}

}  // namespace fitmirror
