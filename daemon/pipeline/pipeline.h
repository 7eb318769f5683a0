#pragma once

#include <functional>
#include <mutex>

#include "daemon/kiosk/kiosk.h"
#include "daemon/picture/picture_maker.h"
#include "daemon/pipeline/config_channel.h"
#include "daemon/pipeline/timings.h"
#include "hal/display.h"

namespace fitmirror {

/// The stages and the channels between them, with no threads and no clock. Each method belongs to one thread, or
/// all can be called in turn from one. It is large, so keep it off the stack.
class Pipeline {
 public:
  static constexpr double kFramePeriod = 1.0 / 30;
  static constexpr double kStepPeriod = 1.0 / 60;
  static constexpr int kBestClothQuality = 2;

  using EventSink = std::function<void(const Event&)>;

  /// `shop` must outlive the pipeline.
  Pipeline(const ShopConfig& shop, const Intrinsics& format, EventSink on_event);

  /// The vision thread's work is these two in turn. The simulation can start on the observation, while the picture is
  /// being made. Both are safe in real time.
  void observe(const Frame& frame);
  void make_picture(const Frame& frame);

  void see(const Frame& frame) {
    observe(frame);
    make_picture(frame);
  }

  /// The simulation thread's work. Returns the arrival time of the frame that it took up, if it took one. If the
  /// scene's picture is not yet made, it calls `wait` for as long as that returns true. Safe in real time.
  std::optional<double> simulate(double now, int cloth_quality = kBestClothQuality,
                                 const std::function<bool()>& wait = {});

  /// Any thread may hand over other settings and garments. The stages take them up between frames.
  void reload(std::shared_ptr<const ShopConfig> shop);

  /// The worker thread's work: reloads, events and draping. Returns whether there was a garment to drape.
  bool work();
  /// For the same thread: how many garments it has settled on a body.
  [[nodiscard]] std::uint64_t drapes() const { return drape_worker_.drapes(); }

  /// These two are the render thread's.
  LatestValue<Scene>& scenes() { return scenes_; }
  void control(const WindowInput& input, float aspect);

  [[nodiscard]] KioskState state() const { return state_; }
  Timings& timings() { return timings_; }

  /// What vision has to say of the sensor. It is for one thread to read.
  struct SensorStatus {
    bool knocked = false;
    bool floor_seen = false;
    float depth_share = 0;
  };
  const SensorStatus& sensor_status() { return sensor_statuses_.take(), sensor_statuses_.current(); }

  /// Only while no thread simulates.
  [[nodiscard]] const Kiosk& kiosk() const { return kiosk_; }

 private:
  struct Seen {
    Observation observation;
    std::uint64_t number = 0;
    bool has_picture = false;
  };

  void gauge_lag(const Shopper& shopper, double time);
  KioskInput read_controls(double now);
  void add_engineers_overlay(const KioskInput& input, Scene& scene);

  ConfigChannel vision_config_, simulation_config_;
  std::mutex reload_mutex_;
  std::shared_ptr<const ShopConfig> reloaded_;
  LatestValue<SensorStatus> sensor_statuses_;
  EventSink on_event_;
  Timings timings_;
  Vision vision_;
  Seen last_seen_;  ///< The vision thread's own copy.
  PictureMaker picture_maker_;
  LatestValue<Seen> seen_;
  LatestValue<LayeredPicture> pictures_;
  Queue<Swipe> swipes_{16};
  Queue<WindowInput> inputs_{64};
  std::atomic<float> aspect_ = 16.0F / 9;
  std::atomic<bool> overlay_ = false;
  std::atomic<KioskState> state_ = KioskState::kIdle;
  Pointer mouse_;
  double mouse_time_ = -1e9;
  EventQueue events_{256};
  DrapeWorker drape_worker_;
  Kiosk kiosk_;
  LatestValue<Scene> scenes_;
};

}  // namespace fitmirror
