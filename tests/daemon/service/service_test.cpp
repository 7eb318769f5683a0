#include <fstream>

#include "daemon/service/metrics.h"
#include "daemon/service/presenter.h"
#include "hal/graphics_card.h"
#include "hal/log.h"
#include "render/gl.h"
#include "tests/daemon/mirror.h"
#include "tests/daemon/running.h"

namespace fitmirror {

TEST(Service, TakesUpAGoodReloadAndKeepsTheOldOverABadOne) {
  const TemporaryFolder shop;
  add_tee(shop, "a", "'A'");
  const std::string good = "[shop]\ncatalogue = 'garments'\n";
  RunningMirror mirror("--source simulated --settings " + shop.write("shop.toml", good).string());
  ASSERT_TRUE(mirror.comes_to("garments", 1));
  EXPECT_THAT(mirror.ask("status").out, AllOf(HasSubstr("1 garments"), HasSubstr("frame to scene")));

  add_tee(shop, "b", "'B'");
  EXPECT_EQ(mirror.ask("reload").out, "Reloaded, with 2 garments\n");

  add_tee(shop, "c", "'C'");
  for (const auto& [bad, reason] :
       {std::pair("[zone]\nnearest = 'x'", "shop.toml:4"), std::pair("[display]\nfont = 'shop.toml'", "as a font"),
        std::pair("logo = 'shop.toml'", "shop.toml")}) {
    shop.write("shop.toml", good + bad);
    const Outcome refused = mirror.ask("reload");
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.errors, HasSubstr(reason));
    EXPECT_EQ(mirror.status()["garments"], 2);
  }

  shop.write("shop.toml", good + "[display]\nrotation = 90");
  shop.write("garments/a/sizes.csv", "size,chest\nS,84\nM,wide\nL,100\n");
  kill(mirror.pid(), SIGHUP);
  ASSERT_TRUE(mirror.comes_to("garments", 3)) << "the broken one stays as it was";
  EXPECT_THAT(mirror.log(), HasSubstr("a/sizes.csv:3"));
  EXPECT_EQ(mirror.stop(), 0);
  EXPECT_EQ(mirror.ask("status").status, 1);
}

TEST(Service, AShopperStaysDressedThroughAReload) {
  const TemporaryFolder shop;
  add_tee(shop, "m", "'M'");
  Settings settings;
  settings.shop.catalogue = shop / "garments";
  TestMirror mirror(visit_of("stand 5"), settings);
  mirror.run_until(2);
  const auto reload_and_watch = [&] {
    mirror.pipeline->reload(std::make_shared<const ShopConfig>(ShopConfig::load(settings)));
    for (int step = 0; step < 20; ++step) {
      mirror.clock.step();
      EXPECT_TRUE(mirror.scene().surfaces[1].mesh && mirror.scene().figure_opacity == 1) << step;
    }
  };
  add_tee(shop, "a", "'A'");
  add_tee(shop, "m", "'Renamed'");
  reload_and_watch();
  EXPECT_TRUE(mirror.says("Renamed"));
  remove_all(shop / "garments/m");
  reload_and_watch();
  EXPECT_TRUE(mirror.says("A"));
  EXPECT_EQ(std::ranges::count(mirror.events, Event::Kind::kArrived, &Event::kind), 1);
}

TEST(Service, AReloadSaysWhichBrokenGarmentsStayAndWhichAreSkipped) {
  const TemporaryFolder shop;
  for (const char* id : {"a", "b"}) add_tee(shop, id, "'Tee'");
  Settings settings;
  settings.shop.catalogue = shop / "garments";
  const ShopConfig before = ShopConfig::load(settings);
  for (const char* id : {"b", "new"}) add_tee(shop, id, "'unclosed");
  const ShopConfig after = ShopConfig::load(settings, &before);
  EXPECT_NE(after.id, before.id);
  EXPECT_EQ(after.garments.size(), 2);
  EXPECT_THAT(after.problems, ElementsAre(AllOf(HasSubstr("as it was before"), HasSubstr("b/garment.toml")),
                                          AllOf(HasSubstr("skipping"), HasSubstr("new/garment.toml"))));
}

TEST(Service, GoesOnWithAFullDiskAndSaysSo) {
  const RunningMirror mirror("--source simulated --script 'stand 60' --events /dev/full --metrics /dev/full");
  EXPECT_TRUE(mirror.comes_to("try_ons", 1));
  EXPECT_THAT(mirror.ask("status").out, HasSubstr("No space left"));
  EXPECT_THAT(mirror.log(), HasSubstr("events are being lost"));
}

TEST(Service, TakesNoNoticeWhenTheDateIsSet) {
  const TemporaryFolder folder;
  const std::string offset = folder.write("offset", "+0").string();
  const std::string faked = "LD_PRELOAD=" LIBRARY_FOLDER
                            "/faketime/libfaketimeMT.so.1 FAKETIME_DONT_FAKE_MONOTONIC=1 "
                            "FAKETIME_NO_CACHE=1 FAKETIME_TIMESTAMP_FILE=" +
                            offset;
  const RunningMirror mirror("--source simulated --script 'stand 600'", faked);
  ASSERT_TRUE(mirror.comes_to("state", "browsing"));
  for (const auto& [step, days] : {std::pair("-400d", -400), std::pair("+400d", 400)}) {
    folder.write("offset", step);
    ASSERT_NEAR(std::stod(shell(faked + " date +%s").out), static_cast<double>(std::time(nullptr) + days * 86400L),
                999);
    const double uptime = mirror.status()["uptime_seconds"];
    ASSERT_TRUE(eventually([&] { return mirror.status()["uptime_seconds"] > uptime + 1; }));
    EXPECT_LT(mirror.status()["uptime_seconds"], 300);
  }
  EXPECT_TRUE(mirror.comes_to("state", "browsing"));
}

TEST(Service, IsNotReadyOnADisplayThatNobodyAskedToBeInMemory) {
  if (std::filesystem::exists("/dev/dri")) GTEST_SKIP() << "SDL would find a real display";
  const Outcome run =
      shell(fmt::format("env -u DISPLAY -u WAYLAND_DISPLAY -u SDL_VIDEODRIVER NOTIFY_SOCKET=/no/such '{}' run "
                        "--source simulated --seconds 1",
                        program_path()));
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.errors, HasSubstr("no display"));
}

TEST(Service, WaitsForALostScreenAndDrawsAgainOnWhicheverCardHasIt) {
  const TemporaryFolder drm;
  drm.write("card0-DP-1/status", "disconnected\n");
  drm.write("card1-HDMI-A-1/status", "connected\n");
  EXPECT_THAT(connected_screens(drm.path()), ElementsAre(Connector{1, "HDMI-A-1"}));
  setenv("SDL_VIDEODRIVER", "offscreen", 1);
  Screen screen({.width = 160, .height = 120, .font = {}}, [&] { return connected_screens(drm.path()); });
  const ShopConfig shop = ShopConfig::load({});
  SimulatedShopper sensor({.camera = {160, 120, 131, 131, 80, 60}, .people = {}, .repeat = true});
  const auto pipeline = std::make_unique<Pipeline>(shop, sensor.format(), [](const Event&) {});
  PipelineThreads threads(sensor, *pipeline, PipelineThreads::Priority::kOrdinary);
  Presenter presenter(screen, *pipeline, threads);
  const StageTimings& drawing = pipeline->timings().drawing;

  drm.write("card1-HDMI-A-1/status", "disconnected\n");
  ASSERT_TRUE(eventually([&] { return presenter.turn(), !screen.is_open(); }));
  const auto [beats, pictures] = std::pair(drawing.beats.load(), drawing.work.count());
  presenter.turn();
  EXPECT_GT(drawing.beats, beats) << "a restart would not help, so the watchdog is fed";
  EXPECT_EQ(drawing.work.count(), pictures);

  drm.write("card0-DP-1/status", "connected\n");
  Rgb corner;
  ASSERT_TRUE(eventually([&, before = pictures] {
    return presenter.turn([&] { corner = screen.read()(3, 3); }), drawing.work.count() > before;
  }));
  EXPECT_NE(corner, Rgb{});
}

TEST(Service, OpeningTheDisplayAgainLeavesNoGeneratedCodeBehind) {
  setenv("SDL_VIDEODRIVER", "offscreen", 1);
  const auto code_bytes_after_an_opening = [] {
    Screen({.width = 160, .height = 120, .font = {}}, nullptr).require_open();
    std::ifstream maps("/proc/self/maps");
    std::size_t bytes = 0;
    for (std::string line; std::getline(maps, line);) {
      if (line.find(" rwxp ") == std::string::npos) continue;
      bytes += std::stoul(line.substr(line.find('-') + 1), nullptr, 16) - std::stoul(line, nullptr, 16);
    }
    return bytes;
  };
  const std::size_t first = code_bytes_after_an_opening();
  EXPECT_EQ(code_bytes_after_an_opening(), first);
}

TEST(Service, SaysWhoHasTheScreenAndTakesItWhenItIsFree) {
  const std::string clients =
      "command pid dev master a uid magic\n Xorg 7 1 y y 0 0\n kodi 8 0 n y 0 0\n my player 412 0 y y 0 0\n";
  std::string holder = master_in(clients, 0);
  setenv("SDL_VIDEODRIVER", "offscreen", 1);
  Screen screen(
      {.width = 160, .height = 120, .font = {}, .connector = "dp-2"},
      [] { return std::vector<Connector>{{1, "DP-1"}, {0, "DP-2"}}; },
      [&](int card) { return card == 0 ? holder : "the wrong card"; });
  EXPECT_TRUE(!screen.tend() && screen.is_held());
  EXPECT_THAT(screen.fault(), HasSubstr("my player (process 412) has the screen"));
  holder.clear();
  ASSERT_TRUE(eventually([&] { return screen.tend(); }));
  EXPECT_EQ(screen.substitution(), "");
  EXPECT_FALSE(screen.is_held() || screen.display().was_reset());
  constexpr GLenum kResetStrategy = 0x8256, kLoseContext = 0x8252;
  GLint strategy = 0;
  glGetIntegerv(kResetStrategy, &strategy);
  EXPECT_EQ(strategy, kLoseContext) << "or a reset would never be signalled";
}

TEST(Service, ALargeScreenGivesUpLinesBeforeShadowsAndTheClothLast) {
  EXPECT_THAT(quality_ladder(2160, 2, 2),
              ElementsAre(Rung{0, 0, 720}, Rung{1, 0, 720}, Rung{2, 0, 720}, Rung{2, 1, 720}, Rung{2, 1, 1080},
                          Rung{2, 2, 1080}, Rung{2, 2, 1440}, Rung{2, 2, 2160}));
  EXPECT_THAT(quality_ladder(768, 1, 1), ElementsAre(Rung{0, 0, 768}, Rung{1, 0, 768}, Rung{1, 1, 768}));
  setenv("SDL_VIDEODRIVER", "offscreen", 1);
  TestMirror mirror(visit_of("stand 2"));
  mirror.run_until(1.8);
  for (const int rotation : {0, 90}) {
    Screen screen({.width = 640, .height = 360, .rotation = rotation, .font = {}}, nullptr);
    screen.draw(mirror.scene(), 1);
    const ColourImage whole = screen.read();
    screen.draw(mirror.scene(), 1, 240);
    const double difference =
        std::transform_reduce(whole.pixels.begin(), whole.pixels.end(), screen.read().pixels.begin(), 0.0, std::plus(),
                              [](Rgb a, Rgb b) { return std::abs(a.g - b.g); });
    EXPECT_THAT(difference / (640 * 360), AllOf(::testing::Gt(0.1), ::testing::Lt(5)));
  }
}

TEST(Service, StartsOnTheLastGoodSettingsAndSaysSo) {
  const TemporaryFolder shop, state;
  add_tee(shop, "a", "'A'");
  const std::string good = "[shop]\ncatalogue = 'garments'\n";
  const std::string flags = "--source simulated --settings " + shop.write("shop.toml", good).string();
  const std::string service = "STATE_DIRECTORY=" + state.path().string();
  ASSERT_TRUE(RunningMirror(flags, service).comes_to("garments", 1));
  for (const char* bad : {"[zone]\nnearest = 'x'", "[display]\nfont = 'shop.toml'"}) {
    shop.write("shop.toml", good + bad);
    EXPECT_EQ(fitmirror_command("run {} --seconds 0.1", flags).status, 2) << "by hand it is an error";
    const RunningMirror mirror(flags, service);
    ASSERT_TRUE(mirror.comes_to("garments", 1));
    EXPECT_THAT(mirror.ask("status").out,
                AllOf(HasSubstr("started on the last good settings"), HasSubstr("shop.toml")));
    shop.write("shop.toml", good);
    EXPECT_EQ(mirror.ask("reload").status, 0);
    EXPECT_EQ(mirror.status()["start_failure"], "");
  }
}

TEST(Service, MetricsCountEachTryOnOnceAndKeepNamesAsText) {
  Garment garment;
  garment.id = "caf\xE9";
  garment.name = "12\" \\ hem\"} 9\nfake_total 1";
  garment.chart.rows = {{"S", {}}, {"M", {}}};
  UsageCounters counters;
  for (int visit = 0; visit < 2; ++visit) {
    counters.count({Event::Kind::kArrived, 0, {}, {}, nullptr});
    for (const int size : {1, visit, 1}) counters.count({Event::Kind::kSize, 0, {0, 0, size}, {}, &garment});
    counters.count({Event::Kind::kLeft, 0, {}, {}, nullptr});
  }
  const auto timings = std::make_unique<Timings>();
  for (const double seconds : {0.01, 0.02, 0.5}) timings->to_scene.add(seconds);
  const std::string series = R"(fitmirror_try_ons_total{garment="café",name="12\" \\ hem\"} 9\nfake_total 1",size=)";
  EXPECT_THAT(counters.metrics({}, *timings),
              AllOf(HasSubstr("\nfitmirror_visits_total 2\n"), HasSubstr(series + "\"M\"} 2\n"),
                    HasSubstr(series + "\"S\"} 1\n"), HasSubstr("scene_latency_seconds_bucket{le=\"0.025\"} 2\n")));
}

TEST(Service, AFloodOnOneTopicIsCutShortAndCounted) {
  LogLimiter limiter;
  int admitted = 0;
  for (int i = 0; i < 1000; ++i) admitted += limiter.admit("sensor", 5 + i * 0.001) ? 1 : 0;
  EXPECT_EQ(admitted, LogLimiter::kBurst);
  EXPECT_EQ(limiter.admit("reload", 6), 0);
  EXPECT_EQ(limiter.admit("sensor", 70), 1000 - admitted);
}

TEST(Service, AThreadThatNeverRestsGivesUpRealTimeUntilItDoes) {
  if (!may_run_in_real_time()) GTEST_SKIP() << "real-time priority is not allowed here";
  std::jthread([] {
    ThreadPriority priority("test", 1);
    EXPECT_TRUE(priority.real_time());
    for (const double deadline = monotonic_seconds() + 30; priority.real_time() && monotonic_seconds() < deadline;)
      priority.review();
    EXPECT_EQ(sched_getscheduler(0), SCHED_OTHER);
    EXPECT_TRUE(eventually([&] { return priority.review(), sched_getscheduler(0) == SCHED_FIFO; }));
  }).join();
}

}  // namespace fitmirror
