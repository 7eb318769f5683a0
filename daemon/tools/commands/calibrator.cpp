#include "daemon/tools/commands/calibrator.h"

namespace fitmirror {

Calibrator::Calibrator(const Settings& settings, const Intrinsics& format)
    : vision_(std::make_unique<Vision>(settings, format)), stride_(grid_stride(format)) {}

void Calibrator::add(const Frame& frame) {
  seen_ = vision_->process(frame);
  has_figure_ |= seen_.shopper.has_value();
  DepthImage& grid = grids_.emplace_back(frame.depth.width / stride_, frame.depth.height / stride_);
  for (int y = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x) grid(x, y) = frame.depth(x * stride_, y * stride_);
  }
}

Calibrator::Result Calibrator::result() const {
  constexpr float kMovement = 0.25F;  // Metres, beyond the noise at that distance.
  const Mounting& mounting = seen_.mounting;
  Result result{{"", seen_.floor_seen, mounting.height, degrees(mounting.pitch), degrees(mounting.roll), seen_.camera,
                 stride_, grids_.front()},
                0,
                has_figure_};
  DepthImage& scene = result.calibration.empty_scene;
  MaskImage moving(scene.width, scene.height);
  std::vector<std::uint16_t> readings;
  for (std::size_t cell = 0; cell < scene.pixels.size(); ++cell) {
    readings.clear();
    for (const DepthImage& grid : grids_) {
      if (grid.pixels[cell] != 0) readings.push_back(grid.pixels[cell]);
    }
    std::ranges::sort(readings);
    scene.pixels[cell] = readings.empty() ? 0 : readings[readings.size() / 2];
    if (readings.empty()) continue;
    const float near = static_cast<float>(readings[readings.size() / 10]) * kMetresPerMillimetre;
    const float far = static_cast<float>(readings[readings.size() * 9 / 10]) * kMetresPerMillimetre;
    moving.pixels[cell] = far - near > kMovement + 4 * depth_step(far) ? 1 : 0;
  }
  // Every edge flickers, but only in a thin line.
  int cells = 0;
  for (int y = 2; y < moving.height - 2; ++y) {
    for (int x = 2; x < moving.width - 2; ++x)
      cells += moving(x, y) & moving(x - 2, y) & moving(x + 2, y) & moving(x, y - 2) & moving(x, y + 2);
  }
  result.moving_share = static_cast<float>(cells) / static_cast<float>(moving.pixels.size());
  return result;
}

}  // namespace fitmirror
