#pragma once

#include "daemon/kiosk/browser.h"
#include "daemon/kiosk/looks.h"
#include "daemon/vision/observation.h"
#include "sim/garment/sizing.h"

namespace fitmirror {

/// All that is known about one shopper, and what they have chosen. Destroying it forgets them. Safe in real time.
class Visit {
 public:
  static constexpr float kCoatHintSeconds = 7, kSwipeHintSeconds = 8;
  /// Someone who is dressed and still out of place after this long cannot or will not move, and is left in peace.
  static constexpr float kGuidanceSeconds = 8;

  /// `available` says which of the shop's garments can be made, and must outlive the visit.
  Visit(const ShopConfig& shop, const std::vector<bool>& available, const Shopper& shopper);

  void see(const Shopper& shopper);
  /// `dressed` says whether what they have chosen is on them, and `pointing` whether a hand or the mouse is in use.
  void pass(float seconds, bool dressed = true, bool pointing = false);

  /// The next garment, or with -1 the one before. It turns the browser's page instead, if that is open.
  void browse(int step);
  /// What `browse` would choose.
  [[nodiscard]] Choice choice_after(int step) const;
  void press(const Button& button);
  /// Puts on what a barcode stands for.
  void wear_variant(int garment, const Variant& variant);
  void toggle_view() { wants_avatar_ = !wants_avatar_; }

  /// Takes off whatever has turned out not to be available.
  void replace_unavailable();

  /// Carries the choice over to another catalogue, by the garments' folder names.
  void reconfigure(const ShopConfig& shop);

  /// Lays out the buttons for now. `has_camera` says whether there is a mirror view to offer.
  std::span<const Button> buttons(const Vec2& screen, bool has_camera);

  [[nodiscard]] const Shopper& shopper() const { return shopper_; }
  /// The best that is known so far of the body, and of the outside of its clothes.
  [[nodiscard]] const BodyShape& measured_shape() const {
    return best_guess_ ? best_guess_->shape : shopper_.rough_shape;
  }
  [[nodiscard]] const BodyShape& outer_shape() const {
    return best_guess_ ? best_guess_->outer_shape : shopper_.rough_shape;
  }
  /// Nothing until they have been measured.
  [[nodiscard]] const std::optional<BodyEstimate>& estimate() const { return estimate_; }
  [[nodiscard]] const Choice& choice() const { return choice_; }
  [[nodiscard]] const Garment* garment() const;
  [[nodiscard]] SizeAdvice advice() const;

  /// From 0 to 1, when the first garment goes on.
  [[nodiscard]] float readiness() const { return readiness_; }
  [[nodiscard]] float browsing_seconds() const { return browsing_seconds_; }
  [[nodiscard]] float misplaced_seconds() const { return misplaced_seconds_; }
  [[nodiscard]] bool is_guided() const {
    return misplaced_seconds_ > 0 && (readiness_ < 1 || misplaced_seconds_ < kGuidanceSeconds);
  }
  /// For how long something that they hold has kept them from being measured.
  [[nodiscard]] float hidden_seconds() const { return hidden_seconds_; }
  /// For how long the invitation to take off their coat has been up, or 0 if it is not.
  [[nodiscard]] float coat_hint_seconds() const;
  /// The invitation was so recent that they may step away to put the coat down.
  [[nodiscard]] bool may_put_coat_down() const;
  /// The clock of the other hints. It waits for the invitation, and goes back for a new turn after a coat.
  [[nodiscard]] float hint_seconds() const { return hint_seconds_; }
  [[nodiscard]] bool has_browsed() const { return has_browsed_; }
  [[nodiscard]] bool shows_sizes() const { return sizes_seconds_ > 0; }
  [[nodiscard]] bool wants_avatar() const { return wants_avatar_; }
  [[nodiscard]] const std::optional<Browser>& browser() const { return browser_; }
  [[nodiscard]] const Looks& looks() const { return looks_; }
  /// The browser or the looks cover the picture.
  [[nodiscard]] bool shows_sheet() const { return browser_ || shows_looks_; }
  [[nodiscard]] bool is_current(const Button& button) const;
  /// How many of the shop's garments are in it.
  [[nodiscard]] int count_in(Category category) const;

 private:
  /// With no category, someone who is seen only to the hips gets tops and coats, if the shop has any.
  [[nodiscard]] int next_available(int from, int step, std::optional<Category> category) const;
  /// Our advice, or what they have chosen before among garments of this kind. `scale` multiplies the measurements.
  [[nodiscard]] int size_for(const Garment& garment, float scale = 1) const;
  [[nodiscard]] bool wears_coat() const { return estimate_ && estimate_->bulky_top; }
  void pick_size(int size);
  void wear(int garment);
  void follow_advice();
  void add_garment_buttons(const Garment& garment, const Vec2& screen);
  void press_category(Category category);
  void close_sheets();

  const ShopConfig* shop_;
  const std::vector<bool>* available_;
  Shopper shopper_;
  std::optional<BodyEstimate> estimate_, best_guess_;
  Choice choice_;
  std::array<Piece, kCategoryCount> last_worn_;
  /// For each category in which they have picked a size other than ours, the measurements that theirs is meant for over
  /// those that ours is.
  std::array<std::optional<Measurements>, kCategoryCount> preferred_;
  std::array<bool, kCategoryCount> size_is_theirs_{};
  Buttons buttons_;
  std::optional<Browser> browser_;
  Looks looks_;
  bool shows_looks_ = false;
  float unattended_seconds_ = 0;  ///< Since the hand was lowered or the page was turned.
  int first_colourway_ = 0;
  float readiness_ = 0;
  float placed_seconds_ = 0;
  Vec3 spot_ = Vec3::Zero();
  float stayed_seconds_ = 0;
  float misplaced_seconds_ = 0;
  float hidden_seconds_ = 0;
  float browsing_seconds_ = 0;
  float sizes_seconds_ = 0;
  float invited_seconds_ = 0;  ///< That they have been in view since the invitation to take off their coat.
  float hint_seconds_ = 0;
  bool has_browsed_ = false;
  bool is_scanned_ = false;  ///< A barcode has chosen for them.
  bool wants_avatar_ = false;
};

}  // namespace fitmirror
