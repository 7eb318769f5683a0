#pragma once

#include <list>
#include <map>

#include "daemon/kiosk/choice.h"
#include "daemon/kiosk/looks.h"
#include "daemon/kiosk/shop.h"
#include "hal/latest_value.h"

namespace fitmirror {

struct Order {
  std::uint32_t wearer = 0;  ///< Changes with each visit.
  Choice choice;
  BodyShape seen;  ///< With the clothes that they came in, which the garment must cover.
  BodyShape measured;
  bool dress_fully = false;     ///< For the avatar: the measured body, with plain clothes for what is not chosen.
  bool on_shops_model = false;  ///< The shop's scanned body stands in for one drafted from the shapes.
  const Shop* shop = nullptr;   ///< That the choice is from. It must last until the order is served.
};

/// An order carried out. Only the simulation thread touches the outfit afterwards.
struct Fitting {
  Order order;
  int broken_garment = -1;  ///< If one could not be made, and then the rest of this is empty.
  Body body;
  std::shared_ptr<Outfit> outfit;
  std::array<Surface, Outfit::kMostLayers> surfaces;  ///< Of the outfit's layers, without their points.
  FitReport fit;                                      ///< Of the focused piece, as are the next two.
  std::shared_ptr<const RgbaImage> qr_code;
  std::array<Rgb, Garment::kMostColourways> swatches{};
};

/// Does the slow work of dressing, away from the simulation thread. It also keeps all that it hands out until nobody
/// else does, so that the simulation thread never frees memory.
class Fitter {
 public:
  /// For the simulation thread; both are wait-free. A newer order replaces one that has not been started.
  void order(const Order& order);
  std::shared_ptr<const Fitting> take();

  /// For the worker. Returns false if there was no order.
  bool serve();

  /// For the worker: holds `thing` until nobody else does.
  template <class T>
  std::shared_ptr<T> kept(std::shared_ptr<T> thing) {
    if (thing) kept_.push_back(thing);
    return thing;
  }

 private:
  struct Made {
    std::shared_ptr<const Draped> draped;
    std::shared_ptr<const Look> look;
    std::shared_ptr<const Dye> dye;
    int size = 0;
    int colourway = -1;
  };

  Made make(const Garment& garment, int size, const Body& seen, const Body& measured) const;
  void fill(Fitting& fitting);
  void describe_focus(const Garment& garment, const Made& made, const Body& measured, Fitting& fitting);

  const Shop* shop_ = nullptr;
  LatestValue<Order> orders_;
  LatestValue<std::shared_ptr<const Fitting>> fittings_;
  std::list<std::shared_ptr<const void>> kept_;
  std::uint32_t wearer_ = 0;
  bool for_avatar_ = false;
  std::vector<Made> made_;  ///< The layers of the last outfit.
  std::shared_ptr<Outfit> outfit_;
  std::map<std::string, decltype(Fitting::swatches)> swatches_;  ///< By garment, as pictures are slow to read.
};

}  // namespace fitmirror
