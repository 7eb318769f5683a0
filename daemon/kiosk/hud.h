#pragma once

#include "daemon/kiosk/drape_worker.h"
#include "daemon/kiosk/guidance_card.h"
#include "daemon/kiosk/painter.h"
#include "daemon/kiosk/visit.h"

namespace fitmirror {

/// Paints what lies over the picture in each state. Safe in real time.
class Hud {
 public:
  /// `time` drives the animations.
  Hud(const ShopConfig& shop, std::vector<Widget>& widgets, const Vec2& screen, float time);

  void paint_notice(text::Id notice);
  void paint_invitation(const Garment* garment);

  /// `towards` is the side of the screen, -1 or 1, that the middle of the zone is on.
  void paint_guidance(Guidance guidance, const GuidanceCard& card, float towards, float opacity);
  void paint_measuring(float progress, float opacity);

  /// `dressed` is null until the garment is on.
  void paint_browsing(const Visit& visit, const DressedBody* dressed, std::span<const Button> buttons, const Menu& menu,
                      bool in_studio);
  void paint_sheet(const Visit& visit, std::span<const Button> buttons, const Menu& menu,
                   const ThumbnailPage& thumbnails);
  void paint_countdown(const Looks& looks);
  /// A short message under the title.
  void paint_toast(text::Id message, float opacity);

 private:
  struct Hint {
    void (*guide)(Painter&, const Vec2& centre, float size, float time, const Painter::Colour& accent);
    text::Id caption;
    float opacity;
  };

  [[nodiscard]] Hint hint_for(const Visit& visit) const;
  [[nodiscard]] Vec2 guide_centre() const;
  void paint_caption(const Vec2& centre, text::Id caption);
  void paint_title(const Garment& garment, const Piece* piece);
  void paint_cursor(std::span<const Button> buttons, const Menu& menu);
  void paint_tile(const Button& button, const Visit& visit, const ThumbnailPage& thumbnails);
  void paint_chip(const Button& button, bool current, bool hovered);
  void paint_look(const Button& button, const Visit& visit);
  void paint_button(const Button& button, const Visit& visit, const DressedBody* dressed, bool hovered, bool in_studio);
  void paint_size(const Visit& visit, const FitReport& fit);
  void paint_hint(const Visit& visit);
  void paint_logo();

  const ShopConfig& shop_;
  const Texts& texts_;
  Painter painter_;
  Vec2 screen_;
  float scale_;
  bool portrait_;
  float time_;
  Painter::Colour accent_;
};

}  // namespace fitmirror
