#include "daemon/pipeline/config_channel.h"

#include <thread>

#include "daemon/pipeline/pipeline.h"
#include "tests/staging.h"
#include "tests/support.h"

namespace fitmirror {

TEST(ConfigChannel, KeepsTheOldOneThroughTwoReloadsThatComeWhileTheStageMovesOn) {
  const ShopConfig first;
  ConfigChannel channel(first);
  const auto send = [&](std::uint64_t id) {
    auto config = std::make_shared<ShopConfig>();
    config->id = id;
    channel.take_retired();
    channel.send(config);
    return std::weak_ptr(config);
  };
  const auto old = send(1);
  channel.receive([](const ShopConfig&) {});
  send(2);
  channel.receive([&](const ShopConfig& next) {
    send(3);
    send(4);
    ASSERT_FALSE(old.expired());
    EXPECT_EQ(channel.current().id, 1);
    EXPECT_EQ(next.id, 2);
  });
  channel.take_retired();
  EXPECT_TRUE(old.expired());
  channel.receive([](const ShopConfig&) {});
  EXPECT_EQ(channel.current().id, 4);
  EXPECT_EQ(channel.take_retired().size(), 2) << "the second, and the third, which the stage never saw";
}

// It is the sanitizers that judge this one.
TEST(ConfigChannelThreads, AShopperKeepsTheirVisitThroughAStormOfReloads) {
  // The sensor falls silent while their visit is held, so nobody is dressed and the worker has nothing else to do.
  constexpr double kAfterSilence = 10;
  Settings settings;
  settings.shop.grace_seconds = 1e9F;
  const ShopConfig shop = ShopConfig::load(settings);
  Staging staging = visit_of("stand 1");
  staging.camera = {320, 240, 262, 262, 160, 120};
  SimulatedShopper sensor(staging);
  const auto pipeline = std::make_unique<Pipeline>(shop, sensor.format(), [](const Event&) {});
  Frame frame;
  sensor.read(frame);
  pipeline->see(frame);
  pipeline->simulate(0);

  std::atomic<bool> done = false;
  const std::jthread worker([&] {
    for (std::uint64_t i = 1; i <= 300; ++i) {
      auto reloaded = std::make_shared<ShopConfig>(shop);
      reloaded->id += i;
      pipeline->reload(std::move(reloaded));
      pipeline->work();
    }
    done = true;
  });
  while (!done) pipeline->simulate(kAfterSilence);
  pipeline->simulate(kAfterSilence);
  EXPECT_EQ(pipeline->kiosk().visit().value().garment()->id, "day-dress");
}

}  // namespace fitmirror
