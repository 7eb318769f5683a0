#pragma once

#include "daemon/kiosk/fitter.h"

namespace fitmirror {

/// The dressed avatar on the screen. Everything but the constructor is safe in real time.
class Figure {
 public:
  Figure();

  /// For the same wearer the body eases into its new shape. For another it is replaced.
  void wear(std::shared_ptr<const Fitting> fitting);
  void undress() { fitting_ = nullptr; }

  void step(const Pose& pose, float seconds, const ClothQuality& quality, bool soft_body);

  /// The body is shown only `with_body`, and then only once it is dressed.
  void show(Scene& scene, bool with_body, bool fit_map) const;

  [[nodiscard]] const Fitting* fitting() const { return fitting_.get(); }
  [[nodiscard]] const Avatar& avatar() const { return avatar_; }

 private:
  Avatar avatar_;
  Surface skin_;
  std::shared_ptr<const Fitting> fitting_;
  float easing_seconds_ = 0;
};

}  // namespace fitmirror
