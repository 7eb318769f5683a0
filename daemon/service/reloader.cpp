#include "daemon/service/reloader.h"

#include <utility>

#include <fmt/format.h>

#include "hal/log.h"

namespace fitmirror {

Reloader::Reloader(const ShopConfig& first, std::string start_failure, Load load, Sensor& sensor, Pipeline& pipeline,
                   Screen& screen)
    : shop_(&first),
      load_(std::move(load)),
      sensor_(sensor),
      pipeline_(pipeline),
      screen_(screen),
      start_failure_(std::move(start_failure)) {}

void Reloader::turn(bool requested) {
  wanted_ |= requested;
  if (loading_.valid() && loading_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) finish();
  if (loading_.valid() || !std::exchange(wanted_, false)) return;
  loading_ = std::async(std::launch::async, load_, std::cref(*shop_));
}

void Reloader::finish() {
  ++attempts_;
  try {
    auto shop = std::make_shared<const ShopConfig>(loading_.get());
    screen_.configure(shop->settings.display);  // The last thing that can refuse, for its font.
    sensor_.configure(shop->settings.sensor);
    pipeline_.reload(shop);
    shop_ = shop.get();
    reloaded_ = std::move(shop);
    failure_.clear();
    start_failure_.clear();
    log_event(Severity::kInfo, "reload", fmt::format("reloaded, with {} garments", shop_->garments.size()),
              {{"GARMENTS", std::to_string(shop_->garments.size())}});
  } catch (const std::exception& error) {
    failure_ = error.what();
    log_event(Severity::kError, "reload", "the reload failed, so the old settings and garments stay: " + failure_,
              {{"REASON", failure_}});
  }
}

void Reloader::describe(Health& health) const {
  constexpr std::size_t kMaxNotes = 20;
  health.reloads = attempts_;
  health.reloading = wanted_ || loading_.valid();
  health.reload_failure = failure_;
  health.start_failure = start_failure_;
  health.garments = static_cast<int>(shop_->garments.size());
  health.calibrated = shop_->empty_scene != nullptr;
  const auto& problems = shop_->problems;
  health.catalogue_problems = static_cast<int>(problems.size());
  std::copy_n(problems.begin(), std::min(kMaxNotes, problems.size()), std::back_inserter(health.catalogue_notes));
}

}  // namespace fitmirror
