#include "daemon/studio/dressed_model.h"

#include <fmt/format.h>

#include "daemon/kiosk/looks.h"
#include "daemon/studio/studio.h"

namespace fitmirror {
namespace {
std::vector<std::shared_ptr<const Draped>> with_plain_clothes(const Garment& garment, int size, const Body& body,
                                                              bool free) {
  Draped subject = *drape(garment, size, body, body);
  for (Hold& hold : subject.holds) hold.freedom = free ? Hold{}.freedom : hold.freedom;
  std::vector garments{std::make_shared<const Draped>(std::move(subject))};
  if (garment.category() >= Category::kTops) garments.push_back(drape(Garment::basic(Style::kTrousers), 0, body, body));
  if (garment.category() == Category::kBottoms || garment.category() == Category::kCoats)
    garments.push_back(drape(Garment::basic(Style::kTShirt), 0, body, body));
  return garments;
}
}  // namespace

DressedModel::DressedModel(const Garment& garment, int size, int colourway, const Body& body, Cloth cloth)
    : avatar_(body), outfit_(with_plain_clothes(garment, size, body, cloth == Cloth::kFree), body) {
  constexpr int kThoroughSubsteps = 30;
  if (cloth == Cloth::kFree) quality_.substeps = kThoroughSubsteps;
  surfaces_[0] = mannequin_surface();
  for (std::size_t i = 0; i < outfit_.layers().size(); ++i) {
    const Draped& draped = *outfit_.layers()[i].draped;
    const bool is_subject = draped.garment.id == garment.id;
    surfaces_[i + 1].look = look_of(draped);
    surfaces_[i + 1].dye = dye_of(draped.garment.colourways[is_subject ? colourway : 0], draped.pattern.has_own_uvs);
    if (is_subject) subject_ = i;
  }
}

void DressedModel::play(double until, const Performance& performance) {
  for (; static_cast<double>(steps_) * kStep < until; ++steps_) {
    avatar_.pose(performance(static_cast<double>(steps_) * kStep, avatar_.body().skeleton).pose);
    outfit_.step(avatar_, kStep, quality_);
  }
}

Scene DressedModel::scene(const std::string& title, const std::string& caption, float stature) const {
  Scene scene = studio_scene(
      avatar_.capsules()[kUpperTrunkCapsule].b / 2 + avatar_.capsules()[of_side(kRight, kUpperTrunkCapsule)].b / 2,
      stature, title, caption);
  scene.surfaces = surfaces_;
  scene.surfaces[0].points = avatar_.positions();
  scene.surfaces[0].normals = avatar_.normals();
  for (std::size_t i = 0; i < outfit_.layers().size(); ++i) {
    scene.surfaces[i + 1].points = outfit_.layers()[i].points;
    scene.surfaces[i + 1].normals = outfit_.layers()[i].normals;
  }
  for (const Side side : kSides) scene.feet[side] = avatar_.capsules()[of_side(side, kFootCapsule)].a;
  return scene;
}

std::string DressedModel::verdict() const {
  const FitReport& fit = layer().draped->fit;
  const auto zone =
      std::ranges::max_element(fit.looseness, {}, [](float x) { return x < 0 ? -2 * x : x; }) - fit.looseness.begin();
  const Verdict verdict = fit.verdicts[zone];
  if (verdict == Verdict::kGood || verdict == Verdict::kNotCovered) return "";
  return fmt::format("{} at the {}", kVerdictNames[static_cast<int>(verdict)], kZoneNames[zone]);
}

}  // namespace fitmirror
