#include "daemon/kiosk/kiosk.h"

#include <utility>

#include "daemon/kiosk/hud.h"
#include "daemon/kiosk/layout.h"
#include "daemon/kiosk/unseen_arms.h"
#include "render/view.h"

namespace fitmirror {
namespace {
constexpr double kSensorSilence = 1;
constexpr double kSensorWarmUp = 3;
constexpr double kDisplayLatency = 0.025;  // From the scene to the lit screen: drawing, and half a refresh.
constexpr float kFadeSeconds = 0.18F;
constexpr float kGraceToPutCoatDown = 15;  // Seconds out of sight, for someone who was invited to take it off.
constexpr float kSameStature = 0.04F;      // Someone of this height who is back within the grace time has returned.

BodyShape model_for(Form form) {
  SomeMeasurements given;
  given[measure::kStature] = form == Form::kFemale ? 1.73F : 1.83F;
  given[measure::kChest] = form == Form::kFemale ? 0.87F : 0.98F;
  given[measure::kWaist] = form == Form::kFemale ? 0.7F : 0.84F;
  return BodyStatistics::shipped().complete(given, form);
}

float faded(float opacity, bool shown, float seconds) {
  return std::clamp(opacity + (shown ? seconds : -seconds) / kFadeSeconds, 0.0F, 1.0F);
}
}  // namespace

Kiosk::Kiosk(const ShopConfig& shop, DrapeWorker& drape_worker, EventQueue& events)
    : shop_(&shop),
      drape_worker_(drape_worker),
      events_(events),
      available_(shop.garments.size(), true),
      catwalk_("stand 1.2, wave, stand 0.8, turn 3.6, stand 1.6"),
      models_{model_for(Form::kFemale), model_for(Form::kMale)},
      idle_garment_(shop.first_garment - 1) {
  seen_.arrival = -1e9;
  available_.reserve(kMaxGarments);
}

void Kiosk::reconfigure(const ShopConfig& shop) {
  available_.assign(shop.garments.size(), true);
  if (visit_) {
    const bool told = reported_ == visit_->choice().focused() && visit_->garment() != nullptr &&
                      shop.find(visit_->garment()->id) >= 0;
    visit_->reconfigure(shop);
    reported_ = told ? visit_->choice().focused() : Piece{};
  }
  shop_ = &shop;
  scanned_.reset();
  requested_page_ = {-1};
  idle_garment_ = shop.first_garment - 1;
  requested_.reset();
}

void Kiosk::emit(Event::Kind kind, const Visit* visit) {
  events_.try_enqueue({kind, now_ - started_.value_or(now_), visit != nullptr ? visit->choice().focused() : Piece{},
                       visit != nullptr ? visit->advice() : SizeAdvice{},
                       visit != nullptr ? visit->garment() : nullptr});
}

void Kiosk::observe(const Observation& observation, bool has_picture) {
  const bool same_person = seen_.shopper && observation.shopper && seen_.shopper->number == observation.shopper->number;
  previous_pose_ = same_person ? std::optional(seen_.shopper->pose) : std::nullopt;
  if (same_person) previous_picture_pose_ = seen_.shopper->picture_pose;
  previous_time_ = seen_.time;
  seen_ = observation;
  has_picture_ = has_picture;
  fresh_ = true;
}

// The screen is a mirror, so a swipe to the left pushes the garment off to the left and brings the next.
void Kiosk::swipe(Swipe swipe) { pending_browse_ = swipe == Swipe::kLeft ? 1 : -1; }

void Kiosk::end_visit() {
  emit(Event::Kind::kLeft);
  visit_.reset();
  figure_.undress();
  pose_ = {};
  menu_ = {};
  requested_.reset();
  idle_seconds_ = opacity_ = 0;
}

void Kiosk::follow_visitor(const KioskInput& input) {
  const bool sensor_up = now_ - seen_.arrival < kSensorSilence;
  if (!sensor_up) seen_.shopper.reset();
  const std::optional<Shopper>& shopper = seen_.shopper;
  absent_seconds_ = shopper ? 0 : absent_seconds_ + input.seconds;
  if (visit_ && shopper && shopper->number != visit_->shopper().number) {
    const auto stature = [](const Shopper& someone) { return someone.rough_shape.metres[measure::kStature]; };
    const bool near = (shopper->pose.root - visit_->shopper().pose.root).norm() < 0.7F || visit_->may_put_coat_down();
    if (!near || std::abs(stature(*shopper) - stature(visit_->shopper())) > kSameStature) end_visit();
  }
  if (visit_ && absent_seconds_ >
                    std::max(shop_->settings.shop.grace_seconds, visit_->may_put_coat_down() ? kGraceToPutCoatDown : 0))
    end_visit();
  if (!visit_ && shopper) {
    visit_.emplace(*shop_, available_, *shopper);
    if (const auto scanned = std::exchange(scanned_, {})) visit_->wear_variant(scanned->garment, *scanned->variant);
    ++wearer_;
    figure_.undress();
    framing_.reset();
    requested_.reset();
    pose_ = shopper->pose;
    hands_ = {};
    reported_ = {};
    reported_measurings_ = 0;
    opacity_ = 0;
    emit(Event::Kind::kArrived);
  }
  if (visit_ && shopper && fresh_) {
    visit_->see(*shopper);
    const auto& cursor = shopper->cursor;
    grabbed_ = cursor && hands_[cursor->side] == HandState::kOpen && shopper->hands[cursor->side] == HandState::kClosed;
    hands_ = shopper->hands;
  }
  state_ = KioskState::kIdle;
  if (visit_)
    state_ = visit_->readiness() == 1
                 ? KioskState::kBrowsing
                 : (visit_->misplaced_seconds() > 0 ? KioskState::kGuiding : KioskState::kMeasuring);
  if (!sensor_up && (seen_.arrival > -1e8 || now_ - started_.value_or(now_) > kSensorWarmUp))
    state_ = KioskState::kSensorFault;
}

void Kiosk::take_barcode(std::uint64_t barcode) {
  constexpr double kSecondsToStepUp = 30;
  if (scanned_ && now_ - scanned_->time > kSecondsToStepUp) scanned_.reset();
  if (barcode == 0) return;
  for (int garment = 0; garment < std::ssize(shop_->garments); ++garment) {
    const std::vector<Variant>& variants = shop_->garments[garment].stock.variants;
    const auto variant = std::ranges::find(variants, barcode, &Variant::barcode);
    if (variant == variants.end() || !available_[garment]) continue;
    unknown_barcode_time_ = -1e9;
    // Someone who has gone to the scanner may not be the one who comes back.
    if (visit_) visit_->wear_variant(garment, *variant);
    if (!visit_ || absent_seconds_ > 0) scanned_ = {garment, &*variant, now_};
    if (!visit_) requested_.reset();
    return;
  }
  unknown_barcode_time_ = now_;
}

void Kiosk::request(DrapeRequest request) {
  request.shop = shop_;
  request.shop_id = shop_->id;
  drape_worker_.request(request);
  requested_ = request;
  request_age_ = 0;
}

void Kiosk::collect_dressed_body() {
  // The file may only have been in the middle of being copied.
  constexpr double kSecondsToRetry = 60;
  if (!visit_ && now_ - last_breakage_ > kSecondsToRetry) std::fill(available_.begin(), available_.end(), true);
  std::shared_ptr<const DressedBody> dressed = drape_worker_.take();
  if (!dressed || dressed->request.shop_id != shop_->id) return;
  if (dressed->broken_garment >= 0) {
    available_[dressed->broken_garment] = false;
    last_breakage_ = now_;
    if (visit_) visit_->replace_unavailable();
    requested_.reset();
  } else if (dressed->outfit && dressed->request.wearer == wearer_) {
    figure_.wear(std::move(dressed));
  }
}

void Kiosk::show_idle(const KioskInput& input, Scene& scene) {
  const auto count = static_cast<int>(shop_->garments.size());
  request_age_ += input.seconds;
  if (!requested_ || idle_seconds_ > catwalk_.duration() || request_age_ > 2 * catwalk_.duration()) {
    if (scanned_) idle_garment_ = scanned_->garment - 1;
    do {
      idle_garment_ = (idle_garment_ + 1) % count;
    } while (!available_[idle_garment_]);
    const Garment& garment = shop_->garments[idle_garment_];
    const bool own_model =
        shop_->model && (!garment.form || (garment.form == Form::kFemale) == (shop_->model->shape.femininity > 0.5F));
    const BodyShape& model =
        own_model ? shop_->model->shape : models_[static_cast<int>(garment.form.value_or(Form::kFemale))];
    Choice choice;
    const int colourway =
        scanned_ && scanned_->garment == idle_garment_ ? std::max(0, scanned_->variant->colourway) : 0;
    choice.wear(garment.category(),
                {idle_garment_, colourway, suggest_size(garment, model.metres, Measurements::Zero()).size});
    figure_.undress();
    request({++wearer_, choice, model, model, true, own_model});
    idle_seconds_ = opacity_ = 0;
  }
  if (figure_.dressed() != nullptr) {
    idle_seconds_ += input.seconds;
    figure_.step(catwalk_.act_at(idle_seconds_, figure_.avatar().body().skeleton).pose, input.seconds, input.quality,
                 shop_->settings.display.soft_body);
    opacity_ = faded(opacity_, idle_seconds_ < catwalk_.duration() - 3 * kFadeSeconds, input.seconds / 2);
  }
  aim_studio_camera(Vec3(0, 0, 0), 1.9F, scene);
  scene.view_centre.y() += input.aspect < 1 ? 0.035F * scene.view_height : 0;  // Clear of the invitation.
  figure_.show(scene, true, false);
}

/// Carries the last movement on for `lead` seconds, a little short so as not to overshoot when it stops.
Pose Kiosk::predicted_pose(const Shopper& shopper, bool in_studio, double lead) const {
  constexpr double kLongestLead = 0.06;
  constexpr double kCaution = 0.8;
  const Pose& pose = in_studio ? shopper.pose : shopper.picture_pose;
  if (!previous_pose_ || seen_.time <= previous_time_) return pose;
  return blend(in_studio ? *previous_pose_ : previous_picture_pose_, pose,
               static_cast<float>(1 + kCaution * std::clamp(lead, 0.0, kLongestLead) /
                                          std::max(0.02, seen_.time - previous_time_)));
}

std::span<const Button> Kiosk::take_input(Visit& visit, const KioskInput& input, const Vec2& screen) {
  const bool offers_mirror = has_picture_ && shop_->settings.display.view == ViewChoice::kMirror;
  std::optional<Pointer> pointer = input.mouse;
  if (!pointer && seen_.shopper && seen_.shopper->cursor)
    pointer = Pointer{seen_.shopper->cursor->position, std::exchange(grabbed_, false)};
  if (pointer) pointer->position = pointer->position.cwiseProduct(screen);
  if (const auto pressed = menu_.update(visit.buttons(screen, offers_mirror), pointer,
                                        shop_->settings.shop.dwell_seconds, input.seconds)) {
    visit.press(*pressed);
  }
  const int step = input.browse != 0 || menu_.in_use() ? input.browse : pending_browse_;
  if (step != 0 && visit.readiness() == 1) visit.browse(step > 0 ? 1 : -1);
  if (input.toggle_view) visit.toggle_view();
  return visit.buttons(screen, offers_mirror);
}

/// Asks for a new drape for a new choice at once, and for a better measurement now and then.
void Kiosk::keep_dressed(const Visit& visit, bool in_studio, float seconds) {
  constexpr float kRedrapeSeconds = 0.6F;
  constexpr float kNoticeableChange = 0.01F;
  constexpr float kReadyToRequest = 0.5F;
  request_age_ += seconds;
  // Until they have been in place, too little of them may show to make an avatar.
  if (in_studio ? visit.readiness() == 0 : visit.readiness() < kReadyToRequest) return;
  DrapeRequest wanted{wearer_, visit.choice(), visit.outer_shape(), visit.measured_shape(), in_studio};
  const auto moved = [&](const BodyShape& a, const BodyShape& b) {
    return (a.metres - b.metres).cwiseAbs().maxCoeff() > kNoticeableChange;
  };
  const bool settled = visit.readiness() == 1 || request_age_ > kRedrapeSeconds / 2;
  if (!requested_ || requested_->as_avatar != in_studio || (requested_->choice != wanted.choice && settled) ||
      (request_age_ > kRedrapeSeconds &&
       (moved(requested_->seen, wanted.seen) || moved(requested_->measured, wanted.measured)))) {
    wanted.neighbours = {visit.choice_after(1), visit.choice_after(-1)};
    request(wanted);
  }
}

/// A garment is reported when it is on the shopper, not when it is asked for.
void Kiosk::report_changes(const Visit& visit) {
  const int measurings = visit.estimate() ? visit.estimate()->measurings : 0;
  if (std::exchange(reported_measurings_, measurings) < measurings) emit(Event::Kind::kMeasured);
  if (visit.readiness() < 1 || figure_.dressed() == nullptr || figure_.dressed()->request.choice != visit.choice())
    return;
  const Piece& worn = visit.choice().focused();
  const bool new_garment = worn.garment != reported_.garment;
  if (new_garment && worn.garment >= 0) emit(Event::Kind::kGarment, &visit);
  if (!new_garment && worn.colourway != reported_.colourway) emit(Event::Kind::kColour, &visit);
  if ((new_garment || worn.size != reported_.size) && worn.garment >= 0) emit(Event::Kind::kSize, &visit);
  reported_ = worn;
}

void Kiosk::show_visit(Visit& visit, const KioskInput& input, Scene& scene) {
  const Vec2 screen = layout::screen_for(input.aspect);
  const Shopper& shopper = visit.shopper();
  const bool dressed =
      opacity_ == 1 && figure_.dressed() != nullptr && figure_.dressed()->request.choice == visit.choice();
  if (absent_seconds_ == 0) {
    visit.pass(input.seconds, dressed, input.mouse || shopper.cursor);
    scanned_.reset();
  }
  const std::span<const Button> buttons = take_input(visit, input, screen);
  const bool in_studio = !input.force_camera &&
                         (!has_picture_ || visit.wants_avatar() || shop_->settings.display.view == ViewChoice::kAvatar);
  keep_dressed(visit, in_studio, input.seconds);
  report_changes(visit);

  // Over the camera's picture the garment belongs to the picture's moment. The avatar has no picture to wait for.
  const double lead = in_studio ? now_ - seen_.arrival + kDisplayLatency : (fresh_ ? 0 : input.seconds);
  follow_sure_bones(pose_, predicted_pose(shopper, in_studio, lead), shopper.confidences);
  if (!in_studio) lower_unseen_arms(pose_, shopper.confidences, input.seconds);
  figure_.step(pose_, input.seconds, input.quality, shop_->settings.display.soft_body);
  const bool sure =
      absent_seconds_ == 0 && std::max(shopper.confidences[kPelvisJoint], shopper.confidences[kNeckJoint]) > 0.15F;
  opacity_ = faded(
      opacity_, figure_.dressed() != nullptr && (in_studio ? absent_seconds_ < 0.5F : sure && visit.readiness() == 1),
      input.seconds);
  if (in_studio) {
    framing_.frame_studio(pose_.root, figure_.avatar().body().shape.metres[measure::kStature], input.aspect,
                          input.seconds, scene);
  } else {
    framing_.frame_mirror(seen_, shopper, input.aspect, input.seconds, scene);
  }
  const JointPositions joints = shopper.skeleton.joints(pose_);
  if (visit.readiness() == 1) framing_.widen_for_arms(joints, input.aspect, input.seconds, scene);
  guidance_card_.update(joints, View(scene, input.aspect), screen, input.seconds);
  figure_.show(scene, in_studio, visit.shows_sizes());
  visit.looks().show(wearer_, scene);
  // Nothing of theirs stays up for the next person to read.
  if (absent_seconds_ <= 0.3F) paint_visit(visit, buttons, in_studio, screen, scene);
}

void Kiosk::paint_visit(const Visit& visit, std::span<const Button> buttons, bool in_studio, const Vec2& screen,
                        Scene& scene) {
  constexpr float kGuidanceDelay = 0.5F;  // Someone who is browsing is not nagged for a single step.
  const Shopper& shopper = visit.shopper();
  Hud hud(*shop_, scene.widgets, screen, static_cast<float>(std::fmod(now_, 3600)));
  if (const auto& browser = visit.browser();
      browser && std::exchange(requested_page_, browser->page()) != browser->page())
    drape_worker_.thumbnails().request(*shop_, browser->page());
  if (visit.shows_sheet()) return hud.paint_sheet(visit, buttons, menu_, drape_worker_.thumbnails().latest());
  if (visit.looks().is_taking()) return hud.paint_countdown(visit.looks());
  const bool browsing = visit.readiness() == 1;
  if (browsing) hud.paint_browsing(visit, figure_.dressed(), buttons, menu_, in_studio);
  if (shopper.guidance == Guidance::kNone)
    hud.paint_measuring(visit.readiness(), ramp(0.2F, 0, visit.browsing_seconds()));
  const float misplaced = visit.misplaced_seconds();
  const float shown = std::min(ramp(kGuidanceDelay, kGuidanceDelay + 0.3F, misplaced),
                               ramp(Visit::kGuidanceSeconds, Visit::kGuidanceSeconds - 0.3F, misplaced));
  hud.paint_guidance(shopper.guidance, guidance_card_, shopper.pose.root.x() > 0 ? 1 : -1, browsing ? shown : 1);
}

bool Kiosk::step(const KioskInput& input, Scene& scene) {
  now_ = input.now;
  started_ = started_.value_or(now_);
  take_barcode(input.barcode);
  follow_visitor(input);
  collect_dressed_body();
  scene.arrival = seen_.arrival;
  scene.widgets.clear();
  scene.looks = {};
  Hud hud(*shop_, scene.widgets, layout::screen_for(input.aspect), static_cast<float>(std::fmod(now_, 3600)));
  const bool nothing_to_try = std::ranges::count(available_, true) == 0;
  if (state_ == KioskState::kSensorFault || nothing_to_try) {
    aim_studio_camera(Vec3::Zero(), 1.9F, scene);
    for (Surface& surface : scene.surfaces) surface.mesh = nullptr;
    hud.paint_notice(state_ == KioskState::kSensorFault ? text::kBackSoon : text::kNothingToTry);
  } else if (visit_) {
    show_visit(*visit_, input, scene);
  } else {
    show_idle(input, scene);
    hud.paint_invitation(&shop_->garments[idle_garment_]);
  }
  hud.paint_toast(text::kUnknownBarcode, ramp(3, 2.6F, static_cast<float>(now_ - unknown_barcode_time_)));
  scene.figure_opacity = opacity_;
  pending_browse_ = 0;
  const bool stale = now_ - seen_.arrival > 0.1;
  return std::exchange(fresh_, false) || scene.in_studio || stale;
}

}  // namespace fitmirror
