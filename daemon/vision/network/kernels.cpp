#include "daemon/vision/network/kernels.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "daemon/vision/network/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fitmirror::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Works in tiles of six rows by two vectors, which with their operands fill AVX2's sixteen registers.
void multiply_lanes(const MatrixProduct& product) {
  constexpr int kTileRows = 6;
  const hn::CappedTag<float, 8> tag;
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(tag));
  const std::ptrdiff_t columns = product.columns, step = product.left_column_stride;
  for (std::ptrdiff_t column = 0; column < columns; column += 2 * lanes) {
    for (int first = 0; first < product.rows; first += kTileRows) {
      std::array<const float*, kTileRows> left{};
      std::array<hn::Vec<decltype(tag)>, kTileRows> low{}, high{};
      // A tile that overhangs the end repeats the last row, and stores the same sums again.
      const auto row = [&](int i) { return std::min(first + i, product.rows - 1); };
#pragma GCC unroll 6
      for (int i = 0; i < kTileRows; ++i) {
        left[i] = product.left + row(i) * product.left_row_stride;
        low[i] = hn::LoadU(tag, product.sums + row(i) * columns + column);
        high[i] = hn::LoadU(tag, product.sums + row(i) * columns + column + lanes);
      }
      const float* right = product.right + column;
      for (std::ptrdiff_t at = 0, end = product.inner * step; at != end; at += step, right += columns) {
        const auto right_low = hn::LoadU(tag, right), right_high = hn::LoadU(tag, right + lanes);
#pragma GCC unroll 6
        for (int i = 0; i < kTileRows; ++i) {
          const auto factor = hn::Set(tag, left[i][at]);
          low[i] = hn::MulAdd(factor, right_low, low[i]);
          high[i] = hn::MulAdd(factor, right_high, high[i]);
        }
      }
#pragma GCC unroll 6
      for (int i = 0; i < kTileRows; ++i) {
        hn::StoreU(low[i], tag, product.sums + row(i) * columns + column);
        hn::StoreU(high[i], tag, product.sums + row(i) * columns + column + lanes);
      }
    }
  }
}

}  // namespace fitmirror::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fitmirror {
HWY_EXPORT(multiply_lanes);

void multiply_add(const MatrixProduct& product) { HWY_DYNAMIC_DISPATCH(multiply_lanes)(product); }

void multiply_add_plain(const MatrixProduct& product) {
  for (std::ptrdiff_t row = 0; row < product.rows; ++row) {
    for (std::ptrdiff_t k = 0; k < product.inner; ++k) {
      const float factor = product.left[row * product.left_row_stride + k * product.left_column_stride];
      for (int column = 0; column < product.columns; ++column)
        product.sums[row * product.columns + column] += factor * product.right[k * product.columns + column];
    }
  }
}

}  // namespace fitmirror
#endif
