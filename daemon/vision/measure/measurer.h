#pragma once

#include <optional>

#include "daemon/vision/measure/coat_watch.h"
#include "daemon/vision/measure/corrections.h"
#include "daemon/vision/measure/shape_solver.h"
#include "daemon/vision/pose/pose_solver.h"

namespace fitmirror {

/// The learnt models that measuring uses. Training goes without them: with no regressor there are no estimates.
struct MeasuringModels {
  const BodyRegressor* regressor = nullptr;
  Corrections corrections{};

  static MeasuringModels shipped() { return {&BodyRegressor::shipped(), Corrections::shipped()}; }
};

/// Measures one shopper from the frames that are good enough for it. Heights and lengths come from the tracker's model,
/// which it keeps in the shape of the shopper's outside. Girths come from the regressor. All of it is safe in real
/// time.
class Measurer {
 public:
  explicit Measurer(const MeasuringModels& models) : models_(models) {}

  /// Starts on a new person, with a body of about their height.
  void reset(const FrameFeatures& features);

  void forget();

  /// Adapts the model to this frame without counting the frame.
  void adapt(const FrameFeatures& features, const PoseSolution& solution);

  /// `in_place` says that the shopper is in the zone and whole in the frame.
  void update(const FrameFeatures& features, const PoseSolution& solution, bool in_place);

  [[nodiscard]] const BodyModel& model() const { return model_; }
  /// It is only a first guess until `progress` reaches 1.
  [[nodiscard]] const std::optional<BodyEstimate>& estimate() const { return estimate_; }
  /// What the estimate is made from.
  [[nodiscard]] Outside outside() const { return envelope_.innermost(stature()); }
  /// From 0 to 1, when enough frames are in.
  [[nodiscard]] float progress() const { return std::min(1.0F, static_cast<float>(usable_frames_) / kFramesToAnswer); }

 private:
  static constexpr int kFramesToAnswer = 30;
  static constexpr int kCrownMemory = 120;

  [[nodiscard]] float crown_height(const FrameFeatures& features, const PoseSolution& solution) const;
  [[nodiscard]] float stature() const;
  [[nodiscard]] bool sees_skirt() const;
  [[nodiscard]] bool wears_skirt(const Outside& seen) const;
  void add_readings(const FrameFeatures& features, const PoseSolution& solution);
  [[nodiscard]] BodyEstimate guess_from_outside() const;
  void update_estimate();

  MeasuringModels models_;
  BodyModel model_;
  ShapeSolver solver_;
  Envelope envelope_;
  CoatWatch coat_;
  BodyRegressor::Prediction prediction_;
  std::optional<BodyEstimate> estimate_;
  int frames_ = 0;
  int usable_frames_ = 0;
  int measurings_ = 1;
  std::array<float, kCrownMemory> crowns_{};
  int crown_count_ = 0;
  float skirt_area_ = 0;
};

}  // namespace fitmirror
