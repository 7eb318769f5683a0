#include "sim/geometry/cholesky.h"

#include <Eigen/Cholesky>

namespace fitmirror {

bool factorise(Eigen::Ref<Eigen::MatrixXf> matrix) {
  return Eigen::LLT<Eigen::Ref<Eigen::MatrixXf>>(matrix).info() == Eigen::Success && matrix.diagonal().allFinite();
}

// NOLINTBEGIN(performance-unnecessary-value-param): a Ref is a view that is written through.
void solve_lower(const Eigen::Ref<const Eigen::MatrixXf>& factor, Eigen::Ref<Eigen::MatrixXf> columns) {
  factor.triangularView<Eigen::Lower>().solveInPlace(columns);
}

void solve(const Eigen::Ref<const Eigen::MatrixXf>& factor, Eigen::Ref<Eigen::VectorXf> vector) {
  factor.triangularView<Eigen::Lower>().solveInPlace(vector);
  factor.transpose().triangularView<Eigen::Upper>().solveInPlace(vector);
}
// NOLINTEND(performance-unnecessary-value-param)

}  // namespace fitmirror
