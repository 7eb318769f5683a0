#include "sim/geometry/math.h"

namespace fitmirror {

Quat from_rotation_vector(const Vec3& vector) {
  const float angle = vector.norm();
  const Vec3 part = vector * (angle < 1e-6F ? 0.5F : std::sin(angle / 2) / angle);
  return {std::cos(angle / 2), part.x(), part.y(), part.z()};
}

Vec3 to_rotation_vector(const Quat& rotation) {
  const float sine = rotation.vec().norm();
  const float scale = sine < 1e-6F ? 2 : 2 * std::atan2(sine, std::abs(rotation.w())) / sine;
  return rotation.vec() * std::copysign(scale, rotation.w());
}

Quat swing(const Vec3& from, const Vec3& to) {
  const Vec3 a = from.normalized();
  const Vec3 b = to.normalized();
  const float w = 1 + a.dot(b);
  const Vec3 axis = w < 1e-6F ? a.unitOrthogonal() : a.cross(b);
  return Quat(w, axis.x(), axis.y(), axis.z()).normalized();
}

Mat3 frame_from_y_and_z(const Vec3& y, const Vec3& z_hint) {
  if (y.squaredNorm() < 1e-12F) return Mat3::Identity();
  const Vec3 up = y.normalized();
  const Vec3 across = up.cross(z_hint);
  const Vec3 x = across.squaredNorm() < 1e-12F ? up.unitOrthogonal() : across.normalized();
  Mat3 frame;
  frame.col(0) = x;
  frame.col(1) = up;
  frame.col(2) = x.cross(up);
  return frame;
}

}  // namespace fitmirror
