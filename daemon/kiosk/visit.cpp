#include "daemon/kiosk/visit.h"

#include <utility>

namespace fitmirror {
namespace {
// Someone who will not stand still is dressed after this long by what is known so far.
constexpr float kLongestMeasuring = 1.35F;
// So is someone who stays this long within a step of one spot, though it is not where they can be measured.
constexpr float kStayingSeconds = 1.8F, kStayingReach = 0.3F;
constexpr float kBrowserLingers = 8, kLooksLinger = 30;  // Seconds after the hand is lowered.
}  // namespace

Visit::Visit(const ShopConfig& shop, const std::vector<bool>& available, const Shopper& shopper)
    : shop_(&shop),
      available_(&available),
      shopper_(shopper),
      estimate_(shopper.estimate),
      best_guess_(shopper.estimate) {
  wear(next_available(shop.first_garment - 1, 1, std::nullopt));
}

const Garment* Visit::garment() const {
  const int index = choice_.focused().garment;
  return index < 0 ? nullptr : &shop_->garments[index];
}

SizeAdvice Visit::advice() const {
  constexpr float kUnmeasuredMargin = 0.15F;  // Of each value: the outside of the clothes is all that is known.
  if (garment() == nullptr) return {};
  const Measurements& metres = measured_shape().metres;
  return suggest_size(*garment(), metres, best_guess_ ? best_guess_->margin : Measurements(kUnmeasuredMargin * metres));
}

int Visit::size_for(const Garment& garment, float scale) const {
  const Measurements metres = scale * measured_shape().metres;
  const int advised = suggest_size(garment, metres, Measurements::Zero()).size;
  const auto& preferred = preferred_[static_cast<int>(garment.category())];
  if (!preferred) return advised;
  // From the middle of our size, so that one size up never rounds to two.
  return suggest_size(garment, as_wearer_of(garment, advised, metres).cwiseProduct(*preferred), Measurements::Zero())
      .size;
}

void Visit::pick_size(int size) {
  const auto slot = static_cast<int>(choice_.focus);
  choice_.of(choice_.focus).size = size;
  size_is_theirs_[slot] = true;
  const auto wearer_of = [&](int one) { return as_wearer_of(*garment(), one, measured_shape().metres); };
  preferred_[slot].reset();
  if (size != advice().size) preferred_[slot] = wearer_of(size).cwiseQuotient(wearer_of(advice().size));
}

float Visit::coat_hint_seconds() const {
  return wears_coat() && invited_seconds_ < kCoatHintSeconds ? invited_seconds_ : 0;
}

bool Visit::may_put_coat_down() const {
  constexpr float kSecondsToRespond = 15;
  return invited_seconds_ > 0 && invited_seconds_ < kSecondsToRespond;
}

int Visit::next_available(int from, int step, std::optional<Category> category) const {
  const auto count = static_cast<int>(shop_->garments.size());
  int out_of_view = -1;
  for (int i = 1; i <= count; ++i) {
    const int index = ((from + i * step) % count + count) % count;
    const Category kind = shop_->garments[index].category();
    if (!(*available_)[index] || kind != category.value_or(kind)) continue;
    if (category || shopper_.legs_in_view || kind == Category::kTops || kind == Category::kCoats) return index;
    if (out_of_view < 0) out_of_view = index;
  }
  return out_of_view;
}

void Visit::wear(int garment) {
  if (garment < 0) return;
  const Garment& chosen = shop_->garments[garment];
  const auto slot = static_cast<int>(chosen.category());
  last_worn_[static_cast<int>(choice_.focus)] = choice_.focused();
  const bool again = last_worn_[slot].garment == garment;
  if (!again) size_is_theirs_[slot] = false;
  choice_.wear(chosen.category(), again ? last_worn_[slot] : Piece{garment, 0, size_for(chosen)});
  first_colourway_ = 0;
}

/// The size follows the measurements as they improve, unless the shopper has picked one or it is a close call.
void Visit::follow_advice() {
  constexpr float kCloseCall = 0.012F;
  for (int slot = 0; slot < kCategoryCount; ++slot) {
    Piece& piece = choice_.pieces[slot];
    if (piece.garment < 0 || size_is_theirs_[slot]) continue;
    const Garment& worn = shop_->garments[piece.garment];
    const float slack = readiness_ < 1 ? 0 : kCloseCall;
    const int smallest = size_for(worn, 1 - slack);
    piece.size = std::clamp(piece.size, smallest, std::max(smallest, size_for(worn, 1 + slack)));
  }
}

void Visit::see(const Shopper& shopper) {
  const bool wore_coat = wears_coat();
  const bool had_legs_in_view = std::exchange(shopper_, shopper).legs_in_view;
  if (readiness_ < 1 && !is_scanned_ && had_legs_in_view != shopper.legs_in_view) {
    choice_ = {};
    wear(next_available(shop_->first_garment - 1, 1, std::nullopt));
  }
  if (shopper.estimate) estimate_ = shopper.estimate;
  // Someone who left in a coat and is back may have put it down, so even a first guess is better than the old answer.
  if (shopper.first_guess && wears_coat()) estimate_.reset();
  if (wore_coat && !wears_coat()) {
    preferred_ = {};  // They were corrections of an answer that no longer holds.
    hint_seconds_ = std::min(hint_seconds_, kSwipeHintSeconds);
  }
  if (estimate_ || shopper.first_guess) best_guess_ = estimate_ ? estimate_ : shopper.first_guess;
  follow_advice();
}

void Visit::pass(float seconds, bool dressed, bool pointing) {
  const bool placed = shopper_.guidance == Guidance::kNone;
  misplaced_seconds_ = placed ? 0 : misplaced_seconds_ + seconds;
  placed_seconds_ += placed ? seconds : 0;
  if ((shopper_.pose.root - spot_).norm() > kStayingReach)
    std::tie(spot_, stayed_seconds_) = std::pair(shopper_.pose.root, 0.0F);
  stayed_seconds_ += seconds;
  hidden_seconds_ = shopper_.trunk_hidden && !estimate_ ? hidden_seconds_ + seconds : 0;
  readiness_ = std::max({readiness_, shopper_.measuring_progress, std::min(1.0F, placed_seconds_ / kLongestMeasuring),
                         ramp(kStayingSeconds / 2, kStayingSeconds, stayed_seconds_)});
  browsing_seconds_ += readiness_ == 1 ? seconds : 0;
  if (placed && (invited_seconds_ > 0 || (readiness_ == 1 && wears_coat()))) invited_seconds_ += seconds;
  hint_seconds_ += readiness_ == 1 && coat_hint_seconds() == 0 && !is_guided() ? seconds : 0;
  sizes_seconds_ -= shopper_.cursor ? 0 : seconds;
  unattended_seconds_ = pointing || !shows_sheet() ? 0 : unattended_seconds_ + seconds;
  if (unattended_seconds_ > (browser_ ? kBrowserLingers : kLooksLinger)) close_sheets();
  if (looks_.pass(seconds, choice_, dressed)) shows_looks_ = true;
}

void Visit::close_sheets() {
  browser_.reset();
  shows_looks_ = false;
}

void Visit::wear_variant(int garment, const Variant& variant) {
  if (!(*available_)[garment]) return;
  close_sheets();
  is_scanned_ = true;
  wear(garment);
  Piece& piece = choice_.of(choice_.focus);
  if (variant.colourway != Variant::kAny) piece.colourway = variant.colourway;
  if (variant.size == Variant::kAny) return;
  piece.size = variant.size;
  size_is_theirs_[static_cast<int>(choice_.focus)] = true;
}

void Visit::browse(int step) {
  has_browsed_ = true;
  unattended_seconds_ = 0;
  if (browser_) return browser_->turn(step);
  if (looks_.is_taking() || std::exchange(shows_looks_, false)) return;
  wear(next_available(choice_.focused().garment, step, std::nullopt));
}

Choice Visit::choice_after(int step) const {
  Visit browsed = *this;
  browsed.wear(next_available(choice_.focused().garment, step, std::nullopt));
  return browsed.choice_;
}

void Visit::replace_unavailable() {
  const int focused = choice_.focused().garment;
  for (auto* pieces : {&choice_.pieces, &last_worn_}) {
    for (Piece& piece : *pieces) piece = piece.garment >= 0 && !(*available_)[piece.garment] ? Piece{} : piece;
  }
  if (choice_.focused().garment < 0) wear(next_available(focused, 1, std::nullopt));
}

void Visit::reconfigure(const ShopConfig& shop) {
  const auto carry_over = [&](std::array<Piece, kCategoryCount>& pieces) {
    for (Piece& piece : pieces) {
      if (piece.garment < 0) continue;
      const Garment& was = shop_->garments[piece.garment];
      const int index = shop.find(was.id);
      if (index < 0 || shop.garments[index].category() != was.category()) {
        piece = {};
        continue;
      }
      const Garment& now = shop.garments[index];
      const auto row = std::ranges::find(now.chart.rows, was.size_label(piece.size), &ChartRow::label);
      piece = {index, piece.colourway < std::ssize(now.colourways) ? piece.colourway : 0,
               row != now.chart.rows.end() ? static_cast<int>(row - now.chart.rows.begin()) : size_for(now)};
    }
  };
  carry_over(choice_.pieces);
  carry_over(last_worn_);
  for (Looks::Look& look : looks_.places()) {
    carry_over(look.choice.pieces);
    if (look.choice.focused().garment < 0) look = {};
  }
  browser_.reset();
  shop_ = &shop;
  first_colourway_ = 0;
  if (choice_.focused().garment < 0) wear(next_available(shop.first_garment - 1, 1, std::nullopt));
}

}  // namespace fitmirror
