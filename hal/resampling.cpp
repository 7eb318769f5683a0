#include "hal/resampling.h"

#include <cmath>

namespace fitmirror {
namespace {
constexpr int kSubpixels = 256;

/// Where each column of `to` lies in `from`, or with `rows` each row, in subpixels.
std::vector<int> source_places(const Intrinsics& from, const Intrinsics& to, bool rows) {
  const float zoom = rows ? from.fy / to.fy : from.fx / to.fx;
  const float shift = rows ? from.cy - zoom * to.cy : from.cx - zoom * to.cx;
  std::vector<int> places(rows ? to.height : to.width);
  for (int i = 0; i < std::ssize(places); ++i)
    places[i] = static_cast<int>(std::lround(kSubpixels * (shift + zoom * static_cast<float>(i))));
  return places;
}

/// Bilinear, down the columns and then along the rows.
void resample_colour(const Rgb* pixels, const Intrinsics& from, const Intrinsics& to, ColourImage& image) {
  image.reset(to.width, to.height);
  if (from == to) {
    std::copy_n(pixels, image.pixels.size(), image.pixels.begin());
    return;
  }
  const auto between = [](int a, int b, int share) {
    return static_cast<std::uint8_t>((a * (kSubpixels - share) + b * share + kSubpixels / 2) / kSubpixels);
  };
  const std::vector<int> columns = source_places(from, to, false), rows = source_places(from, to, true);
  std::vector<Rgb> line(from.width + 1);
  for (int y = 0; y < to.height; ++y) {
    const int row = std::clamp(rows[y], 0, kSubpixels * (from.height - 1) - 1), length = 3 * from.width;
    const auto* above = reinterpret_cast<const std::uint8_t*>(pixels + std::ptrdiff_t{row / kSubpixels} * from.width);
    auto* blended = reinterpret_cast<std::uint8_t*>(line.data());
    for (int i = 0; i < length; ++i) blended[i] = between(above[i], above[i + length], row % kSubpixels);
    Rgb* out = image.row(y);
    for (const int place : columns) {
      const int column = std::clamp(place, 0, kSubpixels * (from.width - 1)), share = column % kSubpixels;
      const Rgb left = line[column / kSubpixels], right = line[column / kSubpixels + 1];
      *out++ = {between(left.r, right.r, share), between(left.g, right.g, share), between(left.b, right.b, share)};
    }
  }
}

template <class Pixel>
void turn_image(const Image<Pixel>& from, int degrees, Image<Pixel>& to) {
  constexpr int kTile = 32;  // Keeps both images' rows in the cache.
  const bool sideways = degrees % 180 != 0;
  to.reset(sideways ? from.height : from.width, sideways ? from.width : from.height);
  const std::ptrdiff_t width = from.width, last = std::ssize(from.pixels) - 1;
  const std::array<std::array<std::ptrdiff_t, 3>, 4> walks{
      {{0, 1, width}, {last + 1 - width, -width, 1}, {last, -1, -width}, {width - 1, width, -1}}};
  const auto [start, per_column, per_row] = walks.at(degrees / 90);
  for (int left = 0; left < to.width; left += kTile) {
    for (int y = 0; y < to.height; ++y) {
      for (int x = left; x < std::min(left + kTile, to.width); ++x)
        to(x, y) = from.pixels[start + x * per_column + y * per_row];
    }
  }
}
}  // namespace

Intrinsics resized(const Intrinsics& camera, int width, int height) {
  const float across = static_cast<float>(width) / static_cast<float>(camera.width);
  const float down = static_cast<float>(height) / static_cast<float>(camera.height);
  return {width,
          height,
          camera.fx * across,
          camera.fy * down,
          (camera.cx + 0.5F) * across - 0.5F,
          (camera.cy + 0.5F) * down - 0.5F};
}

Intrinsics cropped_to(const Intrinsics& camera, int width, int height) {
  const float zoom = std::max(static_cast<float>(width) / static_cast<float>(camera.width),
                              static_cast<float>(height) / static_cast<float>(camera.height));
  const auto centre = [&](float old_centre, int old_side, int side) {
    return (old_centre - static_cast<float>(old_side - 1) / 2) * zoom + static_cast<float>(side - 1) / 2;
  };
  return {width,
          height,
          std::abs(camera.fx) * zoom,
          camera.fy * zoom,
          centre(camera.cx, camera.width, width),
          centre(camera.cy, camera.height, height)};
}

/// The nearest reading, as a blend of two surfaces would lie on neither.
void set_depth(const std::uint16_t* pixels, const Intrinsics& camera, Frame& frame) {
  DepthImage& depth = frame.depth;
  depth.reset(frame.camera.width, frame.camera.height);
  if (camera == frame.camera) {
    std::copy_n(pixels, depth.pixels.size(), depth.pixels.begin());
    return;
  }
  const std::vector<int> columns = source_places(camera, frame.camera, false),
                         rows = source_places(camera, frame.camera, true);
  const auto nearest = [](int place, int side) {
    return std::clamp((place + kSubpixels / 2) / kSubpixels, 0, side - 1);
  };
  for (int y = 0; y < depth.height; ++y) {
    const std::uint16_t* row = pixels + std::ptrdiff_t{nearest(rows[y], camera.height)} * camera.width;
    std::ranges::transform(columns, depth.row(y), [&](int place) { return row[nearest(place, camera.width)]; });
  }
}

void set_colour(const Rgb* pixels, const Intrinsics& camera, Frame& frame) {
  const Intrinsics& grid = frame.camera;
  const auto most = static_cast<int>(std::sqrt(static_cast<double>(kMaxFinePixels) / (grid.width * grid.height)));
  const int times = std::min(most, static_cast<int>(std::lround(camera.fy / grid.fy)));
  frame.fine_colour.reset(0, 0);
  if (times < 2) return resample_colour(pixels, camera, grid, frame.colour);
  const Intrinsics fine = resized(grid, times * grid.width, times * grid.height);
  resample_colour(pixels, camera, fine, frame.fine_colour);
  resample_colour(frame.fine_colour.pixels.data(), fine, grid, frame.colour);
}

Intrinsics turned(Intrinsics camera, int degrees) {
  for (; degrees > 0; degrees -= 90)
    camera = {camera.height, camera.width, camera.fy, camera.fx, static_cast<float>(camera.height - 1) - camera.cy,
              camera.cx};
  return camera;
}

void turn_pictures(const Frame& from, int degrees, Frame& to) {
  to.camera = turned(from.camera, degrees);
  turn_image(from.depth, degrees, to.depth);
  turn_image(from.colour, degrees, to.colour);
  turn_image(from.fine_colour, degrees, to.fine_colour);
}

}  // namespace fitmirror
