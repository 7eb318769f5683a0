#pragma once

#include <memory>

#include "config/settings.h"
#include "daemon/vision/floor/scene_watch.h"
#include "daemon/vision/hands/wrist_anchor.h"
#include "daemon/vision/measure/measurer.h"
#include "daemon/vision/observation.h"
#include "daemon/vision/pose/lag_canceller.h"
#include "daemon/vision/shopper/depth_filter.h"
#include "daemon/vision/shopper/edge_ramps.h"
#include "daemon/vision/shopper/foreground.h"
#include "daemon/vision/shopper/head_finder.h"
#include "daemon/vision/shopper/segmenter.h"

namespace fitmirror {

/// Every stage from a frame to an observation. It has no thread, and the same frames give the same observations.
/// It is large, so keep it off small stacks.
class Vision {
 public:
  Vision(const Settings& settings, const Intrinsics& format,
         const MeasuringModels& models = MeasuringModels::shipped());

  /// Takes up new settings, and keeps the shopper. `empty` may be null, and must last until the next call.
  /// Safe in real time.
  void configure(const Settings& settings, const EmptyScene* empty);

  /// Safe in real time.
  const Observation& process(const Frame& frame);

  /// Of the last frame. The cutout is empty when there is no shopper.
  [[nodiscard]] const FrameFeatures& features() const { return features_; }

  [[nodiscard]] const Measurer& measurer() const { return current_->measurer; }
  /// Of the last solved pose, before smoothing.
  [[nodiscard]] BodyCapsules capsules() const;
  [[nodiscard]] JointPositions joints() const;

 private:
  /// Whatever is remembered about one person's hands.
  struct Hands {
    CursorTracker cursor;
    SwipeDetector swipes;
    std::array<WristAnchor, 2> wrists;
    std::array<HandState, 2> last_seen{};
    std::array<int, 2> repeats{};
    std::array<float, 2> fullness{};  ///< From 0 to 1, as it lately seemed to hold something.
  };

  /// Whatever is known about one person's body.
  struct Follower {
    explicit Follower(const MeasuringModels& models) : measurer(models) {}
    Tracker tracker;
    Measurer measurer;
  };

  /// Someone who stands better placed than the shopper.
  struct Rival {
    Vec3 head;
    double since;
  };

  void drop_shopper();
  void place_sensor();
  void stand_on_lowest_point();
  void cut_out(const Frame& frame);
  bool try_candidate(const Frame& frame, const Vec3& head);
  bool adopt_candidate();
  bool find_shopper(const Frame& frame);
  bool give_way_to_rival(const Frame& frame);
  bool follow_shopper(const Frame& frame, float seconds);
  [[nodiscard]] bool is_blocked(const Shopper& shopper) const;
  void describe(Shopper& shopper, float seconds);
  JointPositions with_full_hands_down(const Skeleton& skeleton, JointPositions joints, float seconds);
  void read_hands(Shopper& shopper, const JointPositions& joints, float seconds);

  Intrinsics format_;
  ZoneSettings zone_;
  SceneWatch scene_watch_;
  RoomPlanes planes_;
  Foreground foreground_;
  HeadFinder head_finder_;
  Segmenter segmenter_;
  EdgeRamps ramps_;
  DepthFilter filter_;
  JointProposer proposer_;
  FrameFeatures features_;
  std::unique_ptr<Follower> current_;
  std::unique_ptr<Follower> spare_;  ///< For trying a candidate without losing the shopper.
  PoseSmoother smoother_;
  LagCanceller lag_canceller_;
  float colour_delay_ = 0;
  HandShape hand_shape_;
  Hands hands_;
  Observation observation_;
  std::uint32_t people_ = 0;
  Vec3 anchor_ = Vec3::Zero();  ///< Where the shopper's head was last seen.
  std::optional<Rival> rival_;
  double adopted_ = 0, gestured_ = 0, rivals_sought_ = 0;  ///< When each last happened.
  float usual_area_ = 0;
  float unseen_seconds_ = 0;
  float misfit_seconds_ = 0;
};

}  // namespace fitmirror
