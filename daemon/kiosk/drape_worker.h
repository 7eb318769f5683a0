#pragma once

// Drapes garments on the worker thread. The simulation thread posts a DrapeRequest, and later takes a DressedBody;
// neither call blocks or allocates.

#include <list>
#include <map>

#include "daemon/kiosk/choice.h"
#include "daemon/kiosk/drawables.h"
#include "daemon/kiosk/thumbnails.h"
#include "hal/latest_value.h"

namespace fitmirror {

/// Whom to dress, and in what.
struct DrapeRequest {
  std::uint32_t wearer = 0;  ///< Changes with each visit.
  Choice choice;
  BodyShape seen;  ///< With the clothes that they came in, which the garment must cover.
  BodyShape measured;
  bool as_avatar = false;            ///< For the avatar: the measured body, with plain clothes for what is not chosen.
  bool on_shops_model = false;       ///< The shop's scanned body stands in for one drafted from the shapes.
  const ShopConfig* shop = nullptr;  ///< That the choice is from. It must last until the request is served.
  std::uint64_t shop_id = 0;         ///< Tells configurations apart after that.
  std::array<Choice, 2> neighbours{};  ///< What a swipe each way would bring, which is draped ahead.
};

/// The answer to a request. Only the simulation thread touches the outfit afterwards.
struct DressedBody {
  DrapeRequest request;
  int broken_garment = -1;  ///< If one could not be made, and then the rest of this is empty.
  Body body;
  std::shared_ptr<Outfit> outfit;
  std::array<Surface, Outfit::kMaxLayers> surfaces;  ///< Of the outfit's layers, without their points.
  int drapes = 0;                                    ///< How many of its garments were not ready beforehand.
  FitReport fit;                                     ///< Of the focused piece, as are the next two.
  std::shared_ptr<const RgbaImage> qr_code;
  std::array<Rgb, Garment::kMaxColourways> swatches{};
};

/// Does the slow work of dressing, away from the simulation thread. It also keeps all that it hands out until nobody
/// else does, so that the simulation thread never frees memory.
class DrapeWorker {
 public:
  /// For the simulation thread; both are wait-free. A newer request replaces one that has not been started.
  void request(const DrapeRequest& request);
  std::shared_ptr<const DressedBody> take();
  ThumbnailWorker& thumbnails() { return thumbnails_; }

  /// For the worker: answers a request, or else makes a thumbnail, or else drapes one garment ahead. Returns false if
  /// there was nothing to do.
  bool serve();
  [[nodiscard]] std::uint64_t drapes() const { return drapes_; }

  /// For the worker: holds `thing` until nobody else does.
  template <class T>
  std::shared_ptr<T> keep_alive(std::shared_ptr<T> thing) {
    if (thing) kept_alive_.push_back(thing);
    return thing;
  }

 private:
  struct Layer {
    std::shared_ptr<const DrapedGarment> draped;
    std::shared_ptr<const RenderMesh> mesh;
    std::shared_ptr<const Albedo> albedo;
    std::shared_ptr<const std::vector<float>> fit_map{};
    FitReport fit{};  ///< That the fit map shows.
    Measurements draped_on = Measurements::Zero();
    int size = 0;
    int colourway = -1;
  };

  /// A garment of a choice, or a plain one for the avatar where nothing is chosen.
  struct Wanted {
    Garment garment;
    Piece piece;
  };

  static std::vector<Wanted> garments_of(const DrapeRequest& request, const Choice& choice);
  [[nodiscard]] const Layer* find_ready(const Wanted& wanted) const;
  Layer make(const std::shared_ptr<const DrapedGarment>& draped, const Wanted& wanted);
  void colour(Layer& layer, const Wanted& wanted);
  void plan_ahead(const DrapeRequest& request);
  bool is_asked();
  bool drape_ahead();
  void fill(DressedBody& dressed);
  void describe_focus(const Garment& garment, const Layer& layer, DressedBody& dressed);

  ThumbnailWorker thumbnails_;
  std::uint64_t shop_id_ = 0, drapes_ = 0;
  LatestValue<DrapeRequest> requests_;
  LatestValue<std::shared_ptr<const DressedBody>> results_;
  std::list<std::shared_ptr<const void>> kept_alive_;
  bool request_waiting_ = false;  ///< One was taken while draping ahead.
  std::uint32_t wearer_ = 0;
  bool for_avatar_ = false;
  std::vector<Layer> layers_;  ///< The layers of the last outfit.
  Body body_;                  ///< That it is on.
  std::vector<Layer> spares_;  ///< Draped ahead, or just taken off.
  std::vector<Wanted> ahead_;  ///< Still to be draped ahead.
  std::shared_ptr<Outfit> outfit_;
  std::map<std::string, decltype(DressedBody::swatches)> swatches_;  ///< By garment, as pictures are slow to read.
};

}  // namespace fitmirror
