#include "daemon/kiosk/fitter.h"

#include "hal/log.h"
#include "sim/garment/prints.h"
#include "sim/garment/waistband.h"
#include "sim/geometry/colour.h"

namespace fitmirror {
namespace {
Rgb swatch_colour(const Colourway& colourway) {
  if (colourway.picture.empty()) return colourway.colour;
  const ColourImage tile = swatch_of(colourway);
  Vec3 sum = Vec3::Zero();
  for (const Rgb pixel : tile.pixels) sum += to_vector(pixel);
  return to_rgb(sum / static_cast<float>(tile.pixels.size()));
}
/// Hair, collars and sleeves thicken what the sensor sees. The trunk's girths say better what is under them.
BodyShape undressed(const BodyShape& measured, const BodyShape& seen) {
  SomeMeasurements given;
  for (int id = 0; measure::is_vertical(id); ++id) given[id] = seen.metres[id];  // The pose is for these bones.
  for (const int id : {measure::kChest, measure::kWaist, measure::kHip}) given[id] = measured.metres[id];
  given[measure::kShoulderWidth] = seen.metres[measure::kShoulderWidth];
  return BodyStatistics::shipped().complete(given);
}
/// The camera sees a wider outline than depth does, most of all on the shoulders, which the pattern only grazes.
Body with_margin(Body body) {
  constexpr float kAllRound = 0.005F;
  constexpr float kOnShoulders = 0.016F;
  const std::vector<Vec3> normals = normals_of(body.vertices, Mannequin::shared().triangles());
  const Measurements& metres = body.shape.metres;
  for (std::size_t v = 0; v < normals.size(); ++v) {
    Vec3& vertex = body.vertices[v];
    const float shoulder = ramp(metres[measure::kArmpitHeight] - 0.03F, metres[measure::kShoulderHeight], vertex.y()) *
                           mix(0.4F, 1.0F, ramp(0.06F, 0.13F, std::abs(vertex.x())));
    vertex += normals[v] * kAllRound + Vec3(0, kOnShoulders * shoulder, 0);
  }
  return body;
}
}  // namespace

void Fitter::order(const Order& order) {
  orders_.draft() = order;
  orders_.publish();
}

std::shared_ptr<const Fitting> Fitter::take() { return fittings_.take() ? fittings_.current() : nullptr; }

Fitter::Made Fitter::make(const Garment& garment, int size, const Body& seen, const Body& measured) const {
  for (const Made& made : made_) {
    if (made.draped->garment.id == garment.id && made.size == size) return made;
  }
  auto draped = drape(garment, size, seen, measured);
  return {draped, look_of(*draped), nullptr, size};
}

void Fitter::describe_focus(const Garment& garment, const Made& made, const Body& measured, Fitting& fitting) {
  const Piece& piece = fitting.order.choice.focused();
  if (!garment.chart.rows.empty()) fitting.fit = judge_fit(garment, made.draped->cut, measured);
  fitting.qr_code = kept(qr_code_of(garment.link_for(piece.colourway, piece.size)));
  if (!swatches_.contains(garment.id)) {
    std::ranges::transform(garment.colourways, fitting.swatches.begin(), swatch_colour);
    swatches_[garment.id] = fitting.swatches;
  }
  fitting.swatches = swatches_[garment.id];
}

void Fitter::fill(Fitting& fitting) {
  const Order& order = fitting.order;
  const Body measured =
      order.on_shops_model ? shop_->model.value() : Mannequin::shared().build(undressed(order.measured, order.seen));
  fitting.body = order.dress_fully ? measured : with_margin(Mannequin::shared().build(order.seen));
  std::vector<Made> layers;
  for (int index = 0; index < kCategoryCount; ++index) {
    const auto category = static_cast<Category>(index);
    const Piece& piece = order.choice.of(category);
    const bool bare = order.choice.of(Category::kDresses).garment < 0 &&
                      (category == Category::kTops || category == Category::kBottoms);
    if (piece.garment < 0 && !(order.dress_fully && bare)) continue;
    const Garment garment = piece.garment >= 0
                                ? shop_->garments[piece.garment]
                                : Garment::basic(category == Category::kTops ? Style::kTShirt : Style::kTrousers);
    fitting.broken_garment = piece.garment;  // Until it is made.
    Made made = make(garment, piece.size, fitting.body, measured);
    if (std::exchange(made.colourway, piece.colourway) != piece.colourway) {
      made.dye = kept(dye_of(garment.colourways[piece.colourway], made.draped->pattern.has_own_uvs));
    }
    Surface& surface = fitting.surfaces.at(layers.size());
    surface.look = made.look;
    surface.dye = made.dye;
    surface.shows_fit = category == order.choice.focus && !garment.chart.rows.empty();
    if (category == order.choice.focus) describe_focus(garment, made, measured, fitting);
    fitting.broken_garment = -1;
    layers.push_back(made);
  }
  // With the same garments the cloth carries on moving, as it should for a new colour or a better measurement.
  if (!outfit_ || !std::ranges::equal(layers, made_, {}, &Made::draped, &Made::draped)) {
    std::vector<std::shared_ptr<const Draped>> garments;
    for (const Made& made : layers) {
      garments.push_back(made.draped);
      if (std::ranges::count(made_, made.look, &Made::look) == 0) kept(made.look);
    }
    outfit_ = std::make_shared<Outfit>(std::move(garments), fitting.body);
  }
  for (const Made& made : layers) {
    if (order.dress_fully && shop_->settings.display.soft_body) yield_to_waistband(*made.draped, fitting.body);
  }
  made_ = std::move(layers);
  fitting.outfit = outfit_;
}

bool Fitter::serve() {
  kept_.remove_if([](const auto& thing) { return thing.use_count() == 1; });
  if (!orders_.take()) return false;
  const auto fitting = kept(std::make_shared<Fitting>());
  fitting->order = orders_.current();
  const bool restocked = std::exchange(shop_, fitting->order.shop) != fitting->order.shop;
  if (restocked) swatches_.clear();
  if (restocked || wearer_ != fitting->order.wearer || for_avatar_ != fitting->order.dress_fully) {
    for_avatar_ = fitting->order.dress_fully;
    wearer_ = fitting->order.wearer;
    made_.clear();
    outfit_.reset();
  }
  try {
    fill(*fitting);
  } catch (const std::exception& problem) {
    log_event(Severity::kWarning, "catalogue", std::string("skipping a garment: ") + problem.what());
  }
  fittings_.draft() = fitting;
  fittings_.publish();
  fittings_.draft() = nullptr;
  return true;
}

}  // namespace fitmirror
