#include "daemon/kiosk/drape_worker.h"

#include <malloc.h>

#include <utility>

#include "hal/log.h"
#include "sim/body/sculpt.h"
#include "sim/garment/prints.h"
#include "sim/garment/waistband.h"
#include "sim/geometry/colour.h"

namespace fitmirror {
namespace {
Rgb swatch_colour(const Colourway& colourway) {
  if (colourway.picture.empty() || !colourway.sheet.empty()) return colourway.colour;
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
/// Room for the shopper's own top, which the garment lies over. Depth sees little of the top of the shoulders.
Body with_margin(Body body) {
  constexpr float kAllRound = 0.005F;
  constexpr float kOnShoulders = 0.008F;
  const std::vector<Vec3> normals = normals_of(body.vertices, Mannequin::shared().triangles());
  const Measurements& metres = body.shape.metres;
  for (std::size_t v = 0; v < normals.size(); ++v) {
    Vec3& vertex = body.vertices[v];
    const float shoulder = ramp(metres[measure::kArmpitHeight] - 0.03F, metres[measure::kShoulderHeight], vertex.y()) *
                           mix(0.3F, 1.0F, ramp(0.06F, 0.13F, std::abs(vertex.x())));
    vertex += normals[v] * kAllRound + Vec3(0, kOnShoulders * shoulder, 0);
  }
  return body;
}
}  // namespace

void DrapeWorker::request(const DrapeRequest& request) {
  requests_.write_slot() = request;
  requests_.publish();
}

std::shared_ptr<const DressedBody> DrapeWorker::take() { return results_.take() ? results_.current() : nullptr; }

std::vector<DrapeWorker::Wanted> DrapeWorker::garments_of(const DrapeRequest& request, const Choice& choice) {
  std::vector<Wanted> wanted;
  for (int index = 0; index < kCategoryCount; ++index) {
    const auto category = static_cast<Category>(index);
    const Piece& piece = choice.of(category);
    const bool bare =
        choice.of(Category::kDresses).garment < 0 && (category == Category::kTops || category == Category::kBottoms);
    if (piece.garment >= 0) {
      wanted.push_back({request.shop->garments[piece.garment], piece});
    } else if (request.as_avatar && bare) {
      wanted.push_back({Garment::basic(category == Category::kTops ? Style::kTShirt : Style::kTrousers), piece});
    }
  }
  std::ranges::stable_sort(wanted, {}, [](const Wanted& each) { return layer_order(each.garment); });
  return wanted;
}

/// A garment that is on already stays on, unless the body has changed more than its bindings can follow, as when a coat
/// comes off.
const DrapeWorker::Layer* DrapeWorker::find_ready(const Wanted& wanted) const {
  constexpr float kMaxChangeWorn = 0.1F;
  constexpr float kMaxChangeSpare = 0.04F;
  for (const auto& [layers, max_change] : {std::pair(&layers_, kMaxChangeWorn), std::pair(&spares_, kMaxChangeSpare)}) {
    for (const Layer& layer : *layers) {
      if (layer.draped->garment.id == wanted.garment.id && layer.size == wanted.piece.size &&
          (layer.draped_on - body_.shape.metres).cwiseAbs().maxCoeff() < max_change)
        return &layer;
    }
  }
  return nullptr;
}

DrapeWorker::Layer DrapeWorker::make(const std::shared_ptr<const DrapedGarment>& draped, const Wanted& wanted) {
  ++drapes_;
  return {.draped = draped,
          .mesh = keep_alive(render_mesh_of(*draped)),
          .albedo = nullptr,
          .draped_on = body_.shape.metres,
          .size = wanted.piece.size};
}

void DrapeWorker::colour(Layer& layer, const Wanted& wanted) {
  if (std::exchange(layer.colourway, wanted.piece.colourway) == wanted.piece.colourway) return;
  layer.albedo =
      keep_alive(albedo_of(wanted.garment.colourways[wanted.piece.colourway], layer.draped->geometry.has_own_uvs));
}

/// Keeps the spares that a swipe could want, and lists what is missing.
void DrapeWorker::plan_ahead(const DrapeRequest& request) {
  std::vector<Layer> kept;
  // The avatar's plain clothes come back all the time.
  for (const Style style : {Style::kTShirt, Style::kTrousers}) {
    if (const Layer* ready = find_ready({Garment::basic(style), {}})) kept.push_back(*ready);
  }
  for (const Choice& choice : request.neighbours) {
    if (choice.focused().garment < 0) continue;
    for (Wanted& wanted : garments_of(request, choice)) {
      if (const Layer* ready = find_ready(wanted)) {
        kept.push_back(*ready);
      } else {
        ahead_.push_back(std::move(wanted));
      }
    }
  }
  spares_ = std::move(kept);
  for (Wanted& wanted : garments_of(request, {})) ahead_.push_back(std::move(wanted));
}

bool DrapeWorker::is_asked() { return request_waiting_ = request_waiting_ || requests_.take(); }

bool DrapeWorker::drape_ahead() {
  if (ahead_.empty()) return false;
  const Wanted wanted = std::move(ahead_.front());
  ahead_.erase(ahead_.begin());
  if (find_ready(wanted) != nullptr) return true;
  try {
    const auto draped = drape(wanted.garment, wanted.piece.size, body_, [this] { return is_asked(); });
    if (!draped) return true;
    Layer layer = make(draped, wanted);
    colour(layer, wanted);
    spares_.push_back(std::move(layer));
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): it is reported if the shopper asks for it.
  }
  malloc_trim(0);  // Gives back what the draping needed.
  return true;
}

void DrapeWorker::describe_focus(const Garment& garment, const Layer& layer, DressedBody& dressed) {
  const Piece& piece = dressed.request.choice.focused();
  dressed.fit = layer.fit;
  dressed.qr_code = keep_alive(qr_code_of(garment.link_for(piece.colourway, piece.size)));
  if (!swatches_.contains(garment.id)) {
    std::ranges::transform(garment.colourways, dressed.swatches.begin(), swatch_colour);
    swatches_[garment.id] = dressed.swatches;
  }
  dressed.swatches = swatches_[garment.id];
}

void DrapeWorker::fill(DressedBody& dressed) {
  const DrapeRequest& request = dressed.request;
  const Body measured = request.on_shops_model
                            ? request.shop->model.value()
                            : sculpted(Mannequin::shared().build(undressed(request.measured, request.seen)));
  body_ = dressed.body = request.as_avatar ? measured : with_margin(measured);
  std::vector<Layer> layers;
  for (const Wanted& wanted : garments_of(request, request.choice)) {
    const Garment& garment = wanted.garment;
    dressed.broken_garment = wanted.piece.garment;  // Until it is made.
    const Layer* ready = find_ready(wanted);
    dressed.drapes += ready == nullptr ? 1 : 0;
    Layer& layer =
        layers.emplace_back(ready != nullptr ? *ready : make(drape(garment, wanted.piece.size, body_), wanted));
    colour(layer, wanted);
    const FitReport fit = judge_fit(garment, layer.draped->cut, measured);
    if (std::exchange(layer.fit, fit) != fit || !layer.fit_map)
      layer.fit_map = keep_alive(std::make_shared<const std::vector<float>>(fit_map(*layer.draped, fit)));
    const bool focused = garment.category() == request.choice.focus;
    dressed.surfaces.at(layers.size() - 1) = {layer.mesh, layer.albedo,  {},
                                              {},         layer.fit_map, focused && !garment.chart.rows.empty()};
    if (focused) describe_focus(garment, layer, dressed);
    dressed.broken_garment = -1;
  }
  // With the same garments the cloth carries on moving, as it should for a new colour or a better measurement.
  if (!outfit_ || !std::ranges::equal(layers, layers_, {}, &Layer::draped, &Layer::draped)) {
    std::vector<std::shared_ptr<const DrapedGarment>> garments;
    for (const Layer& layer : layers) garments.push_back(layer.draped);
    outfit_ = std::make_shared<Outfit>(std::move(garments), dressed.body);
  }
  for (const Layer& layer : layers) {
    if (request.as_avatar && request.shop->settings.display.soft_body)
      yield_to_waistband(*layer.draped, layer.fit, dressed.body);
  }
  std::ranges::move(layers_, std::back_inserter(spares_));
  layers_ = std::move(layers);
  plan_ahead(request);
  dressed.outfit = outfit_;
}

bool DrapeWorker::serve() {
  results_.release_stale();
  // Freeing one thing can let go of others.
  while (kept_alive_.remove_if([](const auto& thing) { return thing.use_count() == 1; }) > 0) {
  }
  const bool asked = requests_.take() || request_waiting_;
  request_waiting_ = false;
  thumbnails_.take_request();
  if (!asked) return thumbnails_.serve([this] { return is_asked(); }) || drape_ahead();
  ahead_.clear();
  const auto dressed = keep_alive(std::make_shared<DressedBody>());
  dressed->request = requests_.current();
  const bool reconfigured = std::exchange(shop_id_, dressed->request.shop_id) != dressed->request.shop_id;
  constexpr std::size_t kMaxSwatches = 64;
  if (reconfigured || swatches_.size() > kMaxSwatches) swatches_.clear();
  if (reconfigured || wearer_ != dressed->request.wearer || for_avatar_ != dressed->request.as_avatar) {
    for_avatar_ = dressed->request.as_avatar;
    wearer_ = dressed->request.wearer;
    layers_.clear();
    spares_.clear();
    outfit_.reset();
    malloc_trim(0);  // The last wearer's garments leave holes all through the heap.
  }
  try {
    fill(*dressed);
  } catch (const std::exception& problem) {
    log_event(Severity::kWarning, "catalogue", std::string("skipping a garment: ") + problem.what());
  }
  results_.write_slot() = dressed;
  results_.publish();
  results_.write_slot() = nullptr;
  if (dressed->drapes > 0) malloc_trim(0);
  return true;
}

}  // namespace fitmirror
