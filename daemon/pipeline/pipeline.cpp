#include "daemon/pipeline/pipeline.h"

#include <malloc.h>

#include "daemon/kiosk/layout.h"
#include "daemon/kiosk/painter.h"
#include "daemon/picture/retouch.h"
#include "daemon/vision/overlay.h"
#include "render/view.h"

namespace fitmirror {

Pipeline::Pipeline(const ShopConfig& shop, const Intrinsics& format, EventSink on_event)
    : vision_config_(shop),
      simulation_config_(shop),
      on_event_(std::move(on_event)),
      vision_(shop.settings, format),
      picture_maker_(format),
      kiosk_(shop, drape_worker_, events_) {
  // Left to itself, glibc puts ever larger blocks on the heap, and the holes that pictures leave there are never given
  // back.
  constexpr int kOwnMapping = 2'000'000, kSpareHeap = 24'000'000;
  mallopt(M_MMAP_THRESHOLD, kOwnMapping);
  mallopt(M_TRIM_THRESHOLD, kSpareHeap);
  vision_.configure(shop.settings, shop.empty_scene.get());
  for (LayeredPicture& slot : pictures_.slots()) slot.reserve(format);
  for (Scene& slot : scenes_.slots()) slot.reserve(format, kMaxClothVertices);
}

void Pipeline::reload(std::shared_ptr<const ShopConfig> shop) {
  const std::lock_guard lock(reload_mutex_);
  reloaded_ = std::move(shop);
}

void Pipeline::observe(const Frame& frame) {
  vision_config_.receive([this](const ShopConfig& shop) { vision_.configure(shop.settings, shop.empty_scene.get()); });
  const Observation& observation = last_seen_.observation = vision_.process(frame);
  if (observation.swipe) swipes_.try_enqueue(*observation.swipe);
  sensor_statuses_.write_slot() = {observation.knocked, observation.floor_seen, observation.depth_share};
  sensor_statuses_.publish();
  ++last_seen_.number;
  last_seen_.has_picture =
      overlay_ || (vision_config_.current().settings.display.view == ViewChoice::kMirror && !frame.colour.empty());
  seen_.write_slot() = last_seen_;
  seen_.publish();
}

void Pipeline::make_picture(const Frame& frame) {
  if (!last_seen_.has_picture) return;
  LayeredPicture& layers = pictures_.write_slot();
  layers.picture.number = last_seen_.number;
  if (overlay_ || frame.colour.empty()) {
    draw_overlay(frame, vision_.features(), last_seen_.observation, 1, layers.picture.colour);
    layers.picture.fine_colour.reset(0, 0);
    layers.flatten();
  } else {
    picture_maker_.make(frame, vision_, last_seen_.observation, vision_config_.current().settings.display, layers);
  }
  pictures_.publish();
}

void Pipeline::control(const WindowInput& input, float aspect) {
  aspect_ = aspect;
  if (input.toggle_overlay) overlay_ = !overlay_;
  if (input.pointer_moved || input.toggle_view || input.browse != 0 || input.barcode != 0) inputs_.try_enqueue(input);
}

KioskInput Pipeline::read_controls(double now) {
  constexpr double kMouseLingers = 2.5;
  KioskInput input{.now = now, .seconds = kStepPeriod, .aspect = aspect_, .mouse = {}, .quality = {}};
  mouse_.grabs = mouse_.dwells = false;
  for (WindowInput window; inputs_.try_dequeue(window);) {
    input.browse += window.browse;
    if (window.barcode != 0) input.barcode = window.barcode;
    input.toggle_view ^= window.toggle_view;
    mouse_.grabs |= window.pointer_pressed;
    if (!window.pointer_moved) continue;
    mouse_time_ = now;
    mouse_.position = Vec2(window.pointer_x, window.pointer_y);
    for (int turned = 0; turned < simulation_config_.current().settings.display.rotation; turned += 90)
      mouse_.position = Vec2(mouse_.position.y(), 1 - mouse_.position.x());
  }
  if (now - mouse_time_ < kMouseLingers) input.mouse = mouse_;
  input.force_camera = overlay_ && seen_.current().has_picture;
  return input;
}

void Pipeline::add_engineers_overlay(const KioskInput& input, Scene& scene) {
  const Observation& seen = seen_.current().observation;
  const Vec2 screen = layout::screen_for(input.aspect);
  if (scene.in_studio && kiosk_.state() == KioskState::kIdle) {
    scene.widgets.clear();
    scene.in_studio = false;
    scene.camera = seen.camera;
    scene.view_centre = Vec2(seen.camera.width, seen.camera.height) / 2;
    scene.view_height = static_cast<float>(seen.camera.height);
    scene.figure_opacity = 0;
  }
  scene.figure_opacity *= 0.3F;
  Painter painter(scene.widgets);
  const View view(scene, input.aspect);
  if (kiosk_.visit() && kiosk_.figure().dressed() != nullptr) {
    for (const Capsule& capsule : kiosk_.figure().avatar().capsules()) {
      painter.line(view.place_of(capsule.a).cwiseProduct(screen), view.place_of(capsule.b).cwiseProduct(screen),
                   (capsule.radius_a + capsule.radius_b) / 2 * view.scale_at(capsule.a) * screen.y(),
                   Painter::white(0.16F));
    }
  }
  const Vec2 most(400, 21);
  Vec2 at(screen.x() > screen.y() ? 0.27F * screen.x() : 390, 150);
  painter.card(at + Vec2(0, 70), {430, 190}, 12, Painter::shade(0.8F));
  for (const StageTimings* stage : {&timings_.vision, &timings_.simulation, &timings_.drawing}) {
    painter.text(at, most, Painter::white(), "{} {:.1f} ms, p99 {:.1f}, {} late", stage->name,
                 1000 * stage->work.percentile(50), 1000 * stage->work.percentile(99), stage->missed.load());
    at.y() += 28;
  }
  painter.text(at, most, Painter::white(), "frame to screen {:.0f} ms", 1000 * timings_.to_screen.percentile(50));
  painter.text(at + Vec2(0, 28), most, Painter::white(), "sensor {:.2f} m, pitch {:.1f}°, roll {:.1f}°",
               seen.mounting.height, degrees(seen.mounting.pitch), degrees(seen.mounting.roll));
  painter.text(at + Vec2(0, 56), most, Painter::white(), "{}, floor {}",
               kKioskStateNames[static_cast<int>(kiosk_.state())], seen.floor_seen ? "seen" : "assumed");
}

void Pipeline::gauge_lag(const Shopper& shopper, double time) {
  const auto wrists = [&](const Pose& pose) {
    const JointPositions joints = shopper.skeleton.joints(pose);
    return std::array{joints[kWristJoint], joints[of_side(kRight, kWristJoint)]};
  };
  timings_.pose_lag.add({time, shopper.solved_wrists, wrists(shopper.pose), wrists(kiosk_.shown_pose())});
}

std::optional<double> Pipeline::simulate(double now, int cloth_quality, const std::function<bool()>& wait) {
  constexpr std::array kQualities{ClothQuality{6, false}, ClothQuality{9, false}, ClothQuality{}};
  simulation_config_.receive([this](const ShopConfig& shop) { kiosk_.reconfigure(shop); });
  const bool fresh = seen_.take();
  const Seen& seen = seen_.current();
  if (fresh) kiosk_.observe(seen.observation, seen.has_picture);
  for (Swipe swipe{}; swipes_.try_dequeue(swipe);) kiosk_.swipe(swipe);
  KioskInput input = read_controls(now);
  input.quality = kQualities.at(cloth_quality);
  Scene& scene = scenes_.write_slot();
  if (kiosk_.step(input, scene)) {
    if (input.force_camera) add_engineers_overlay(input, scene);
    const auto has_picture = [&] { return pictures_.take(), pictures_.current().picture.number >= seen.number; };
    while (!scene.in_studio && !has_picture() && wait && wait()) {
    }
    if (!scene.in_studio) retouch(pictures_.current(), kiosk_.figure(), scene);
    if (scene.in_studio || !scene.picture.colour.empty()) scenes_.publish();
  }
  if (fresh && kiosk_.visit() && seen.observation.shopper) gauge_lag(*seen.observation.shopper, seen.observation.time);
  state_ = kiosk_.state();
  return fresh ? std::optional(seen.observation.arrival) : std::nullopt;
}

bool Pipeline::work() {
  // Events and requests that point into these were queued before they retired, and are dealt with below.
  const std::array retired{vision_config_.take_retired(), simulation_config_.take_retired()};
  if (const std::lock_guard lock(reload_mutex_); reloaded_) {
    drape_worker_.keep_alive(reloaded_->logo);
    vision_config_.send(reloaded_);
    simulation_config_.send(std::move(reloaded_));
  }
  for (Event event; events_.try_dequeue(event);) on_event_(event);
  return drape_worker_.serve();
}

}  // namespace fitmirror
