#include "daemon/kiosk/hud.h"

#include "daemon/kiosk/layout.h"
#include "daemon/kiosk/pictograms.h"

namespace fitmirror {
namespace {
/// Near enough to size a card round a line of text.
float text_width(std::string_view text, float height) {
  constexpr float kLetter = 0.58F;  // Ems. An East Asian one, whose first byte is this or more, takes a whole em.
  constexpr unsigned char kFirstWide = 0xE3;
  float ems = 0;
  for (const unsigned char byte : text) ems += byte >= kFirstWide ? 1 : ((byte & 0xC0) == 0x80 ? 0 : kLetter);
  return ems * height;
}
}  // namespace

Hud::Hud(const ShopConfig& shop, std::vector<Widget>& widgets, const Vec2& screen, float time)
    : shop_(shop),
      texts_(shop.texts),
      painter_(widgets),
      screen_(screen),
      scale_(layout::scale_for(screen)),
      portrait_(screen.y() > screen.x()),
      time_(time),
      accent_(Painter::colour_of(shop.settings.shop.accent)) {}

void Hud::paint_logo() {
  painter_.set_opacity(1);
  painter_.image({std::max(layout::kColumn * screen_.x(), 110.0F), 62 * scale_}, Vec2(180, 80 * scale_), shop_.logo,
                 false);
}

void Hud::paint_caption(const Vec2& centre, text::Id caption) {
  painter_.wrapped_text(centre, Vec2(290, 32) * scale_, Painter::white(), texts_[caption]);
}

void Hud::paint_title(const Garment& garment, const Piece* piece) {
  const Vec2 centre(screen_.x() / 2, 52 * scale_);
  const std::string_view shade = piece != nullptr ? std::string_view(garment.colourways[piece->colourway].name) : "";
  std::string_view price =
      piece != nullptr ? garment.price_for(piece->colourway, piece->size) : garment.price_for(0, Variant::kAny);
  if (piece != nullptr && !garment.stock.has(piece->colourway, piece->size))
    price = texts_[garment.stock.has(piece->colourway, Variant::kAny) ? text::kSizeSoldOut : text::kSoldOut];
  const float widest = portrait_ ? 540 : 640;
  const float width =
      std::min(widest, 70 + std::max(text_width(garment.name, 32 * scale_),
                                     text_width(shade, 22 * scale_) + text_width(price, 22 * scale_) + 50));
  const bool has_details = !shade.empty() || !price.empty();
  // The card grows downwards by a line for a name that will wrap.
  const float extra = text_width(garment.name, smallest_text(32 * scale_)) > widest - 40 ? 20 * scale_ : 0;
  painter_.card(centre + Vec2(0, extra / 2), {width, 84 * scale_ + extra}, 26, Painter::shade());
  const Vec2 name_centre = centre + Vec2(0, extra / 2 - (has_details ? 14 * scale_ : 0)),
             most(widest - 40, 32 * scale_);
  extra > 0 ? painter_.wrapped_text(name_centre, most, Painter::white(), garment.name)
            : painter_.text(name_centre, most, Painter::white(), "{}", garment.name);
  painter_.text(centre + Vec2(0, 21 * scale_ + extra), {widest - 40, 22 * scale_}, Painter::white(0.82F), "{}{}{}",
                shade, shade.empty() || price.empty() ? "" : "  ·  ", price);
}

void Hud::paint_notice(text::Id notice) {
  const Vec2 centre = screen_ / 2;
  painter_.card(centre, screen_ + Vec2(4, 4), 0, Painter::shade(0.8F));
  for (int i = -1; i <= 1; ++i) {
    painter_.set_opacity(0.6F + 0.4F * std::sin(2 * time_ - 0.7F * static_cast<float>(i)));
    painter_.disc(centre + Vec2(44.0F * static_cast<float>(i), -70), 11, accent_);
  }
  painter_.set_opacity(1);
  painter_.wrapped_text(centre + Vec2(0, 20), {900, 58}, Painter::white(), texts_[notice]);
  paint_logo();
}

void Hud::paint_toast(text::Id message, float opacity) {
  const Vec2 centre(screen_.x() / 2, 135 * scale_);
  painter_.set_opacity(opacity);
  painter_.card(centre, Vec2(400, 56) * scale_, 26, Painter::shade(0.8F));
  painter_.wrapped_text(centre, Vec2(370, 26) * scale_, Painter::white(), texts_[message]);
}

void Hud::paint_invitation(const Garment* garment) {
  if (garment != nullptr) paint_title(*garment, nullptr);
  const Vec2 centre = portrait_ ? Vec2(screen_.x() / 2, screen_.y() - 78) : Vec2(0.79F * screen_.x(), screen_.y() / 2);
  painter_.card(centre, portrait_ ? Vec2(760, 116) : Vec2(480, 400), 40, Painter::shade());
  pictogram::walking_guide(painter_, Guidance::kStepCloser, 0, centre + (portrait_ ? Vec2(-300, 0) : Vec2(0, -48)),
                           portrait_ ? 52 : 130, time_, accent_);
  painter_.wrapped_text(centre + (portrait_ ? Vec2(55, 0) : Vec2(0, 135)), portrait_ ? Vec2(570, 48) : Vec2(430, 40),
                        Painter::white(), texts_[text::kInvite]);
  paint_logo();
}

/// Beside the shopper where there is room, and otherwise before their feet.
Vec2 Hud::guide_centre() const {
  return portrait_ ? Vec2(screen_.x() / 2, 0.83F * screen_.y()) : Vec2(0.27F * screen_.x(), screen_.y() / 2);
}

void Hud::paint_guidance(Guidance guidance, const GuidanceCard& card, float towards, float opacity) {
  if (guidance == Guidance::kNone) return;
  painter_.set_opacity(opacity * card.opacity());
  const Vec2& centre = card.centre();
  const Vec2 icon = centre + (portrait_ ? Vec2(-200, 0) : Vec2(0, -32));
  painter_.card(centre, GuidanceCard::size_on(screen_), 32, Painter::shade(0.72F));
  pictogram::walking_guide(painter_, guidance, towards, icon, portrait_ ? 48 : 90, time_, accent_);
  painter_.wrapped_text(centre + (portrait_ ? Vec2(55, 0) : Vec2(0, 96)), portrait_ ? Vec2(390, 38) : Vec2(270, 32),
                        Painter::white(), texts_[text::kStepBack + static_cast<int>(guidance) - 1]);
}

void Hud::paint_measuring(float progress, float opacity) {
  const Vec2 centre = guide_centre() - Vec2(0, 32 * scale_);
  painter_.set_opacity(opacity);
  painter_.card(guide_centre(), Vec2(330, 340) * scale_, 40, Painter::shade(0.72F));
  painter_.ring(centre, 104 * scale_, 1, 12, Painter::white(0.18F));
  painter_.ring(centre, 104 * scale_, progress, 12, accent_);
  pictogram::person(painter_, centre, 76 * scale_, 0, 1, Painter::white());
  paint_caption(guide_centre() + Vec2(0, 124 * scale_), text::kHoldStill);
  paint_logo();
}

void Hud::paint_button(const Button& button, const Visit& visit, const DressedBody* dressed, bool hovered,
                       bool in_studio) {
  using enum Button::Kind;
  const Vec2& at = button.centre;
  const float r = button.radius;
  const bool current = visit.is_current(button);
  const Painter::Colour ink = current ? accent_ : Painter::white();
  const Vec2 icon = at - Vec2(0, 0.2F * r);
  const auto label = [&](text::Id id) {
    painter_.text(at + Vec2(0, 0.53F * r), Vec2(1.42F, 0.3F) * r, ink, "{}", texts_[id]);
  };
  painter_.disc(at, r * (hovered ? 1.08F : 1),
                visit.shows_sheet() ? Painter::white(hovered ? 0.3F : 0.14F) : Painter::shade(hovered ? 0.85F : 0.62F));
  if (button.kind == kCategory) {
    pictogram::category(painter_, static_cast<Category>(button.value), icon, 0.46F * r, ink);
    label(static_cast<text::Id>(text::kDresses + button.value));
    if (current && !visit.shows_sheet() && visit.count_in(static_cast<Category>(button.value)) > 1)
      pictogram::grid(painter_, at + Vec2(0.6F, -0.15F) * r, 0.15F * r, ink);
  } else if (button.kind == kLooks) {
    pictogram::heart(painter_, icon, 0.42F * r, visit.looks().count() > 0 ? accent_ : ink);
    if (visit.looks().count() > 0)
      painter_.text(icon, Vec2(0.5F, 0.42F) * r, Painter::shade(1), "{}", visit.looks().count());
    label(visit.looks().count() > 0 ? text::kLooks : text::kKeep);
  } else if (button.kind == kClose || button.kind == kDropLook) {
    pictogram::cross(painter_, button.kind == kClose ? icon : at, 0.36F * r, ink);
    if (button.kind == kClose) label(text::kClose);
  } else if (button.kind == kView) {
    pictogram::person(painter_, icon, 0.48F * r, 0, 1, ink);
    label(in_studio ? text::kMirror : text::kAvatar);
  } else if (button.kind == kColourway) {
    const Colourway& colourway = visit.garment()->colourways[button.value];
    const bool known =
        dressed != nullptr && dressed->request.choice.focused().garment == visit.choice().focused().garment;
    painter_.disc(at, 0.76F * r, Painter::colour_of(known ? dressed->swatches[button.value] : colourway.colour));
    for (int i = -1; i <= 1 && colourway.print != Print::kPlain; ++i) {
      const Vec2 middle = at + Vec2(colourway.print == Print::kStripes ? 0 : 0.3F * r * (i == 0 ? -1.0F : 0.6F),
                                    0.36F * r * static_cast<float>(i));
      const Vec2 half(colourway.print == Print::kStripes ? 0.5F * r : 0, 0);
      painter_.line(middle - half, middle + half, 0.09F * r, Painter::colour_of(colourway.print_colour));
    }
    if (current) painter_.ring(at, 0.93F * r, 1, 5, accent_);
  } else if (button.kind == kSizes) {
    painter_.card(icon, Vec2(0.95F, 0.34F) * r, 0.05F * r, visit.shows_sizes() ? accent_ : ink);
    for (int i = -2; i <= 2; ++i) {
      const Vec2 top = icon + r * Vec2(0.16F * static_cast<float>(i), -0.16F);
      painter_.line(top, top + Vec2(0, r * (i % 2 == 0 ? 0.18F : 0.1F)), 0.018F * r, Painter::shade(1));
    }
    label(visit.shows_sizes() ? text::kClose : text::kMySize);
  } else if (button.kind == kLarger || button.kind == kSmaller) {
    painter_.line(at - Vec2(0.4F * r, 0), at + Vec2(0.4F * r, 0), 0.07F * r, ink);
    if (button.kind == kLarger) painter_.line(at - Vec2(0, 0.4F * r), at + Vec2(0, 0.4F * r), 0.07F * r, ink);
  } else {
    pictogram::chevron(painter_, at,
                       button.kind == kMoreColourways ? Vec2(0, 1) : Vec2(button.kind == kNext ? 1 : -1, 0), 0.42F * r,
                       ink);
  }
}

void Hud::paint_size(const Visit& visit, const FitReport& fit) {
  constexpr float kNoticeableLength = 0.045F;
  const int size = visit.choice().focused().size;
  const Vec2 badge = Vec2(1 - layout::kColumn, (layout::kRightRows[0] + layout::kSmallerRow) / 2).cwiseProduct(screen_);
  const SizeAdvice advice = visit.advice();
  const bool in_two_minds = visit.estimate() && advice.close_second >= 0;
  const bool suggested = visit.estimate() && !in_two_minds && size == advice.size;
  painter_.card(badge, Vec2(146, 140) * scale_, 30, Painter::shade(0.72F));
  painter_.wrapped_text(badge - Vec2(0, suggested ? 16 * scale_ : 0), Vec2(126, 64) * scale_, Painter::white(),
                        visit.garment()->size_label(size));
  const text::Id advised = visit.garment()->chart_is_standard ? text::kEstimated : text::kSuggested;
  if (suggested) painter_.text(badge + Vec2(0, 42 * scale_), Vec2(130, 20) * scale_, accent_, "{}", texts_[advised]);
  const bool sold_out = !visit.garment()->stock.has(visit.choice().focused().colourway, size);
  if (sold_out) {
    const Vec2 middle = badge - Vec2(0, suggested ? 16 * scale_ : 0), half = Vec2(48, -26) * scale_;
    painter_.line(middle - half, middle + half, 3 * scale_, Painter::white());
  }

  Vec2 at = portrait_ ? Vec2(screen_.x() / 2, screen_.y() - 60) : Vec2(0.73F * screen_.x(), 0.34F * screen_.y());
  int lines = 0;
  const auto say = [&](std::string_view first, std::string_view second, const Painter::Colour& ink = Painter::white(),
                       std::string_view between = " ") {
    painter_.card(at, Vec2(350, 52) * scale_, 26, Painter::shade(0.72F));
    painter_.text(at, Vec2(320, 26) * scale_, ink, "{}{}{}", first, between, second);
    at.y() += (portrait_ ? -60.0F : 60.0F) * scale_;
    ++lines;
  };
  if (sold_out) say(texts_[text::kSizeSoldOut], "");
  if (in_two_minds) {
    const auto [smaller, larger] = std::minmax(advice.size, advice.close_second);
    std::array<char, 100> both{};
    fmt::format_to_n(both.data(), both.size() - 1, "{} {} {}", visit.garment()->size_label(smaller), texts_[text::kOr],
                     visit.garment()->size_label(larger));
    say(texts_[advised], both.data(), accent_, ": ");
  }
  lines = 0;
  for (const Verdict verdict : {Verdict::kTooTight, Verdict::kSnug, Verdict::kLoose}) {
    for (int zone = 0; zone < kZoneCount && lines < 3; ++zone) {
      if (fit.verdicts[zone] == verdict)
        say(texts_[text::kTooTightAt + static_cast<int>(verdict) - 1], texts_[text::kAtChest + zone]);
    }
  }
  if (std::abs(fit.sleeve_excess) > kNoticeableLength)
    say(texts_[fit.sleeve_excess > 0 ? text::kSleevesLong : text::kSleevesShort], "");
  if (std::abs(fit.leg_excess) > kNoticeableLength)
    say(texts_[fit.leg_excess > 0 ? text::kLegsLong : text::kLegsShort], "");
  if (lines == 0) say(texts_[text::kFitsWell], "");
  if (!shop_.settings.shop.show_measurements || !visit.estimate()) return;
  for (const auto& [name, id] : {std::pair(text::kHeight, measure::kStature), std::pair(text::kChest, measure::kChest),
                                 std::pair(text::kWaist, measure::kWaist), std::pair(text::kHip, measure::kHip)}) {
    std::array<char, 16> length{};
    fmt::format_to_n(length.data(), length.size() - 1, "{:.0f} cm", 100 * visit.measured_shape().metres[id]);
    say(texts_[name], length.data());
  }
}

/// First the coat, if they wear one, then how to browse, then the turn. Each goes away once it has been followed, or
/// has had its time.
Hud::Hint Hud::hint_for(const Visit& visit) const {
  constexpr float kSwipeHintStart = 1.2F, kTurnHintEnd = 24, kAsideHintStart = 2, kAsideHintEnd = 9;
  constexpr float kSeenAllRound = 0.55F;
  const auto during = [](float seconds, float from, float to) {
    return std::min(ramp(from, from + 0.4F, seconds), ramp(to, to - 0.4F, seconds));
  };
  if (visit.coat_hint_seconds() > 0)
    return {pictogram::coat_guide, text::kCoatHint, during(visit.coat_hint_seconds(), 0.3F, Visit::kCoatHintSeconds)};
  if (const float shown = during(visit.hidden_seconds(), kAsideHintStart, kAsideHintEnd); shown > 0)
    return {pictogram::coat_guide, text::kAsideHint, shown};
  const float seconds = visit.hint_seconds();
  if (!visit.has_browsed() && seconds < Visit::kSwipeHintSeconds && shop_.garments.size() > 1)
    return {pictogram::swiping_guide, text::kSwipeHint, during(seconds, kSwipeHintStart, Visit::kSwipeHintSeconds)};
  // A turn is no use to someone who cannot be measured, and may be beyond them.
  const bool helps = visit.estimate() && visit.estimate()->coverage <= kSeenAllRound;
  return {pictogram::turning_guide, text::kTurnHint,
          helps ? during(seconds, Visit::kSwipeHintSeconds, kTurnHintEnd) : 0};
}

void Hud::paint_hint(const Visit& visit) {
  const auto [guide, caption, opacity] = hint_for(visit);
  if (opacity == 0) return;
  painter_.set_opacity(opacity);
  const Vec2 centre =
      portrait_ ? Vec2(screen_.x() / 2, screen_.y() - 62) : Vec2(0.27F * screen_.x(), 0.8F * screen_.y());
  const Vec2 icon = centre + (portrait_ ? Vec2(-215, 0) : Vec2(0, -26));
  painter_.card(centre, portrait_ ? Vec2(570, 100) : Vec2(330, 190), 32, Painter::shade());
  guide(painter_, icon, portrait_ ? 42 : 56, time_, accent_);
  painter_.wrapped_text(centre + (portrait_ ? Vec2(55, 0) : Vec2(0, 62)), portrait_ ? Vec2(410, 32) : Vec2(295, 25),
                        Painter::white(), texts_[caption]);
}

void Hud::paint_cursor(std::span<const Button> buttons, const Menu& menu) {
  const auto& cursor = menu.cursor();
  if (!cursor) return;
  const auto hovered = std::ranges::find_if(buttons, [&](const Button& button) { return menu.is_over(button); });
  if (hovered != buttons.end()) {
    const bool round = hovered->size.x() == hovered->size.y();
    if (!round) painter_.ring(*cursor, 34 * scale_, 1, 14, Painter::shade(0.5F));
    painter_.ring(round ? hovered->centre : *cursor, round ? 1.08F * hovered->radius + 5 : 34 * scale_, menu.progress(),
                  10, accent_);
  }
  painter_.disc(*cursor, 21 * scale_, Painter::shade(0.35F));
  painter_.ring(*cursor, 17 * scale_, 1, 6, Painter::white());
}

void Hud::paint_browsing(const Visit& visit, const DressedBody* dressed, std::span<const Button> buttons,
                         const Menu& menu, bool in_studio) {
  const Garment* garment = visit.garment();
  if (garment == nullptr) return;
  const float opacity = ramp(0, 0.3F, visit.browsing_seconds());
  painter_.set_opacity(opacity);
  paint_title(*garment, &visit.choice().focused());
  for (const Button& button : buttons) paint_button(button, visit, dressed, menu.is_over(button), in_studio);
  // The arrow that a stroke will press fills as the hand moves, which teaches the swipe.
  const float stroke = menu.in_use() ? 0 : visit.shopper().swipe_progress;
  const auto arrow =
      std::ranges::find(buttons, stroke > 0 ? Button::Kind::kNext : Button::Kind::kPrevious, &Button::kind);
  if (arrow != buttons.end()) painter_.ring(arrow->centre, 1.08F * arrow->radius + 5, std::abs(stroke), 10, accent_);
  if (dressed != nullptr && dressed->request.choice == visit.choice()) {
    const Vec2 code = portrait_ ? Vec2(screen_.x() - 116, 116) : Vec2(0.73F * screen_.x(), 0.83F * screen_.y());
    if (dressed->qr_code) {
      painter_.card(code + Vec2(0, 14), {204, 232}, 16, Painter::white());
      painter_.image(code, {196, 196}, dressed->qr_code, true);
      painter_.text(code + Vec2(0, 108), {180, 21}, Painter::shade(1), "{}", texts_[text::kScan]);
    }
    if (visit.shows_sizes()) paint_size(visit, dressed->fit);
  }
  paint_cursor(buttons, menu);
  if (!(portrait_ && visit.shows_sizes()) && !visit.is_guided()) paint_hint(visit);
  paint_logo();
}

}  // namespace fitmirror
