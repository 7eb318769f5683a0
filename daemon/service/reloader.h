#pragma once

#include <future>

#include "daemon/pipeline/pipeline.h"
#include "daemon/service/health.h"
#include "daemon/service/screen.h"

namespace fitmirror {

/// Reads the settings and the catalogue again on another thread while the mirror runs on, and hands them out only if
/// they are sound.
class Reloader {
 public:
  using Load = std::function<ShopConfig(const ShopConfig& before)>;

  /// Everything that is passed by reference must outlive it. `start_failure` is as in Health.
  Reloader(const ShopConfig& first, std::string start_failure, Load load, Sensor& sensor, Pipeline& pipeline,
           Screen& screen);

  /// Call it in each turn of the render thread. `requested` starts a reload, after any that is under way.
  void turn(bool requested);

  [[nodiscard]] const ShopConfig& shop() const { return *shop_; }
  void describe(Health& health) const;

 private:
  void finish();

  const ShopConfig* shop_;
  std::shared_ptr<const ShopConfig> reloaded_;
  Load load_;
  Sensor& sensor_;
  Pipeline& pipeline_;
  Screen& screen_;
  bool wanted_ = false;
  int attempts_ = 0;
  std::string start_failure_, failure_;
  std::future<ShopConfig> loading_;
};

}  // namespace fitmirror
