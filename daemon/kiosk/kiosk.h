#pragma once

// The mirror's state machine. It takes observations and gestures, and gives scenes and events.

#include "daemon/kiosk/figure.h"
#include "daemon/kiosk/framing.h"
#include "daemon/kiosk/guidance_card.h"
#include "daemon/kiosk/queue.h"
#include "daemon/kiosk/visit.h"
#include "sim/motion/script.h"

namespace fitmirror {

/// Something that happened, with nothing about the shopper's body in it.
struct Event {
  enum class Kind : std::uint8_t { kArrived, kMeasured, kGarment, kColour, kSize, kLeft };
  Kind kind = Kind::kArrived;
  double time = 0;
  Piece piece;
  SizeAdvice advice;
  const Garment* garment = nullptr;  ///< Of the piece. It lasts only while the event is being handled.
};
using EventQueue = Queue<Event>;

enum class KioskState : std::uint8_t { kIdle, kGuiding, kMeasuring, kBrowsing, kSensorFault };
inline constexpr std::array<std::string_view, 5> kKioskStateNames{"idle", "guiding", "measuring", "browsing",
                                                                  "sensor fault"};

/// What the kiosk is told in one step, besides observations.
struct KioskInput {
  double now = 0;  ///< On the clock of `Observation::arrival`.
  float seconds = 1.0F / 60;
  float aspect = 16.0F / 9;
  std::optional<Pointer> mouse;  ///< As shares of the screen.
  int browse = 0;
  std::uint64_t barcode = 0;
  bool toggle_view = false;
  bool force_camera = false;  ///< For the engineer's overlay.
  ClothQuality quality;
};

/// The mirror's behaviour: who is there, what they wear, and what the screen shows. It has no thread and no clock,
/// and everything but the constructor is safe in real time.
class Kiosk {
 public:
  Kiosk(const ShopConfig& shop, DrapeWorker& drape_worker, EventQueue& events);

  /// Takes up other settings and garments. A shopper keeps their measurements, and what they wear if it is still sold.
  void reconfigure(const ShopConfig& shop);

  void observe(const Observation& observation, bool has_picture);
  void swipe(Swipe swipe);

  /// Fills all of the scene but its picture. Returns false if the scene should not be shown, as it has moved on
  /// from the camera's picture.
  bool step(const KioskInput& input, Scene& scene);

  [[nodiscard]] KioskState state() const { return state_; }
  [[nodiscard]] const Figure& figure() const { return figure_; }
  /// That the shopper's figure has.
  [[nodiscard]] const Pose& shown_pose() const { return pose_; }
  [[nodiscard]] const GuidanceCard& guidance_card() const { return guidance_card_; }
  [[nodiscard]] const std::optional<Visit>& visit() const { return visit_; }

 private:
  void follow_visitor(const KioskInput& input);
  void end_visit();
  void collect_dressed_body();
  void request(DrapeRequest request);
  void show_idle(const KioskInput& input, Scene& scene);
  void show_visit(Visit& visit, const KioskInput& input, Scene& scene);
  std::span<const Button> take_input(Visit& visit, const KioskInput& input, const Vec2& screen);
  void keep_dressed(const Visit& visit, bool in_studio, float seconds);
  void take_barcode(std::uint64_t barcode);
  void paint_visit(const Visit& visit, std::span<const Button> buttons, bool in_studio, const Vec2& screen,
                   Scene& scene);
  void report_changes(const Visit& visit);
  [[nodiscard]] Pose predicted_pose(const Shopper& shopper, bool in_studio, double lead) const;
  void emit(Event::Kind kind, const Visit* visit = nullptr);

  const ShopConfig* shop_;
  DrapeWorker& drape_worker_;
  EventQueue& events_;
  std::vector<bool> available_;
  double last_breakage_ = 0;
  Script catwalk_;
  std::array<BodyShape, 2> models_;
  Figure figure_;
  Framing framing_;
  GuidanceCard guidance_card_;
  KioskState state_ = KioskState::kIdle;
  double now_ = 0;
  std::optional<double> started_;

  Observation seen_;
  bool fresh_ = false;
  bool has_picture_ = false;
  std::optional<Pose> previous_pose_;
  Pose previous_picture_pose_;
  double previous_time_ = 0;
  int pending_browse_ = 0;

  std::optional<Visit> visit_;
  Menu menu_;
  Pose pose_;
  std::array<HandState, 2> hands_{};
  bool grabbed_ = false;
  int reported_measurings_ = 0;
  Piece reported_;
  float absent_seconds_ = 0;
  float opacity_ = 0;

  /// What was scanned while nobody was there. The idle model wears it, and then the next shopper.
  struct Scanned {
    int garment = 0;
    const Variant* variant = nullptr;
    double time = 0;
  };
  std::optional<Scanned> scanned_;
  double unknown_barcode_time_ = -1e9;
  Browser::Page requested_page_{-1};

  std::uint32_t wearer_ = 0;
  std::optional<DrapeRequest> requested_;
  float request_age_ = 0;
  int idle_garment_ = -1;
  float idle_seconds_ = 0;
};

}  // namespace fitmirror
