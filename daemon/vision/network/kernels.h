#pragma once

// The network's one SIMD kernel, beside its plain twin.

#include <cstddef>

namespace fitmirror {

/// `sums` += `left` times `right`. `right` and `sums` are row-major, and `columns` is a multiple of 16.
struct MatrixProduct {
  const float* left;
  std::ptrdiff_t left_row_stride, left_column_stride;  ///< Swapping them transposes `left`.
  const float* right;
  float* sums;
  int rows, inner, columns;
};

/// Both are safe in real time.
void multiply_add(const MatrixProduct& product);
void multiply_add_plain(const MatrixProduct& product);

}  // namespace fitmirror
