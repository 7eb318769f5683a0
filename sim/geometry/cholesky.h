#pragma once

#include <Eigen/Core>

namespace fitmirror {

/// Eigen's factorisation, compiled once. None of these allocates.

/// Overwrites the lower triangle with the factor L. Returns false if the matrix is not positive definite.
bool factorise(Eigen::Ref<Eigen::MatrixXf> matrix);

/// Multiplies by the inverse of L.
void solve_lower(const Eigen::Ref<const Eigen::MatrixXf>& factor, Eigen::Ref<Eigen::MatrixXf> columns);

/// Multiplies by the inverse of the matrix that was factorised.
void solve(const Eigen::Ref<const Eigen::MatrixXf>& factor, Eigen::Ref<Eigen::VectorXf> vector);

}  // namespace fitmirror
