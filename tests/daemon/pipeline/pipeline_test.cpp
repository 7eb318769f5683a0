#include <utility>

#include "daemon/kiosk/demo_visit.h"
#include "daemon/service/reporter.h"
#include "daemon/service/watchdog.h"
#include "tests/daemon/mirror.h"
#include "tests/daemon/running.h"

// The sanitizers have allocators of their own.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
namespace {
thread_local long heap_calls = 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name): glibc's own names.
extern "C" {
void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_realloc(void*, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);
void __libc_free(void*);

void* malloc(std::size_t size) noexcept { return ++heap_calls, __libc_malloc(size); }
void* calloc(std::size_t count, std::size_t size) noexcept { return ++heap_calls, __libc_calloc(count, size); }
void* realloc(void* old, std::size_t size) noexcept { return ++heap_calls, __libc_realloc(old, size); }
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  return ++heap_calls, __libc_memalign(alignment, size);
}
void free(void* memory) noexcept {
  heap_calls += memory != nullptr ? 1 : 0;
  __libc_free(memory);
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)

namespace fitmirror {
TEST(Pipeline, VisionAndSimulationNeverTouchTheHeapInAWholeVisit) {
  const ShopConfig shop = ShopConfig::load({});
  SimulatedShopper sensor(visit_of(demo_visit()));
  int events = 0;
  const auto pipeline = std::make_unique<Pipeline>(shop, sensor.format(), [&](const Event&) { ++events; });
  const auto calls_in = [](auto work) {
    const long before = heap_calls;
    work();
    return heap_calls - before;
  };
  long worker_calls = 0;
  for (Frame frame; sensor.read(frame) == ReadResult::kFrame;) {
    frame.arrival = frame.time;
    if (frame.time == 6) pipeline->control({.toggle_overlay = true}, 1);
    if (frame.time == 7) pipeline->control({.toggle_overlay = true, .toggle_view = true}, 16.0F / 9);
    if (frame.time == 8 || frame.time == 9 || frame.time == 10) {
      ShopConfig reloaded = ShopConfig::load({});
      reloaded.empty_scene =
          std::make_shared<const EmptyScene>(Calibration{"", true, 1, 0, 0, {}, 2, DepthImage(320, 240, 5000)});
      pipeline->reload(std::make_shared<const ShopConfig>(std::move(reloaded)));
    }
    ASSERT_EQ(calls_in([&] { pipeline->see(frame); }), 0) << "vision at " << frame.time;
    for (const double now : {frame.time, frame.time + Pipeline::kStepPeriod}) {
      ASSERT_EQ(calls_in([&] { pipeline->simulate(now); }), 0) << "simulation at " << now;
      worker_calls += calls_in([&] { pipeline->work(); });
      pipeline->scenes().take();
    }
  }
  EXPECT_GE(events, 6);
  EXPECT_GT(worker_calls, 1000) << "the counter counts";
}
}  // namespace fitmirror
#endif

namespace fitmirror {

TEST(PipelineThreads, DressAShopperAndChangeTheGarment) {
  const ShopConfig shop = ShopConfig::load({});
  Staging staging = visit_of("stand 5");
  staging.camera = {320, 240, 262, 262, 160, 120};
  staging.repeat = true;
  SimulatedShopper sensor(staging);
  std::atomic<int> garments = 0;
  const auto pipeline = std::make_unique<Pipeline>(
      shop, sensor.format(), [&](const Event& event) { garments += event.kind == Event::Kind::kGarment ? 1 : 0; });
  PipelineThreads threads(sensor, *pipeline, PipelineThreads::Priority::kOrdinary);
  float lowest = 9;
  bool asked = false;
  for (const double deadline = monotonic_seconds() + 200; garments < 2 && monotonic_seconds() < deadline;) {
    threads.wait_for_step(monotonic_seconds() + 0.1);
    threads.check();
    if (garments == 1 && !std::exchange(asked, true)) {
      pipeline->reload(std::make_shared<const ShopConfig>(ShopConfig::load({})));
      pipeline->control({.browse = 1}, 1);
    }
    if (!pipeline->scenes().take() || !pipeline->scenes().current().surfaces[1].mesh) continue;
    for (const Vec3& point : pipeline->scenes().current().surfaces[1].points) lowest = std::min(lowest, point.y());
  }
  EXPECT_EQ(garments, 2);
  EXPECT_LT(lowest, 0.6);
  EXPECT_EQ(StallJudge().laggard(threads.pulses()), "");
  EXPECT_GT(pipeline->timings().to_scene.count(), 0);
}

TEST(PipelineThreads, AStalledStageStopsTheProgressThatFeedsTheWatchdog) {
  class StallingSensor final : public Sensor {
   public:
    [[nodiscard]] Intrinsics format() const override { return {}; }
    ReadResult read(Frame& /*frame*/) override {
      stalled.wait(true);
      return ReadResult::kEnded;
    }
    std::atomic<bool> stalled = true;
  } sensor;
  const ShopConfig shop = ShopConfig::load({});
  const auto pipeline = std::make_unique<Pipeline>(shop, sensor.format(), [](const Event&) {});
  PipelineThreads threads(sensor, *pipeline, PipelineThreads::Priority::kOrdinary);
  const Watchdog watchdog(threads, pipeline->timings());
  const auto comes_to = [&](std::string_view stall) {
    return eventually([&] { return ++pipeline->timings().drawing.beats, watchdog.stall() == stall; });
  };
  EXPECT_TRUE(comes_to("the sensor stage has stalled"));
  sensor.stalled = false;
  sensor.stalled.notify_all();
  EXPECT_TRUE(comes_to(""));
}

TEST(Watchdog, ABusyStageIsAliveUntilItHasSpunForLongerThanAnyJob) {
  StallJudge judge;
  const auto laggard = [&](std::uint64_t beats, double busy) {
    return judge.laggard(std::array{Pulse{"worker", beats, busy}});
  };
  EXPECT_EQ(laggard(1, 500), "");
  EXPECT_EQ(laggard(1, 500), "worker");
  for (int seconds = 1; seconds < StallJudge::kLongestJob; ++seconds) ASSERT_EQ(laggard(1, 500 + seconds), "");
  EXPECT_EQ(laggard(1, 501 + StallJudge::kLongestJob), "worker");
  EXPECT_EQ(laggard(2, 501 + StallJudge::kLongestJob), "");
}

TEST(PipelineThreads, TheReporterWritesItsLastReportBeforeItGoes) {
  const TemporaryFolder folder;
  setenv("RUNTIME_DIRECTORY", folder.path().c_str(), 1);
  const auto timings = std::make_unique<Timings>();
  UsageCounters counters;
  {
    Reporter reporter(counters, *timings);
    for (int i = 0; i < 50; ++i) {
      counters.count({});
      reporter.report({}, folder / "metrics");
      EXPECT_EQ(reporter.fault(), "");
    }
  }
  EXPECT_THAT(read_file(folder / "metrics", kMebibyte), HasSubstr("\nfitmirror_visits_total 50\n"));
}

TEST(Pipeline, AStallMissesADeadlineForEveryPeriod) {
  StageTimings stage("test");
  for (int i = 0; i < 99; ++i) stage.record(0, 0, 0.004, 0.01);
  stage.record(0, 0.001, 0.035, 0.01);
  EXPECT_EQ(stage.missed, 3);
  EXPECT_NEAR(stage.work.percentile(99), 0.004, 0.0001);
  EXPECT_DOUBLE_EQ(stage.work.percentile(100), 0.034);
}

TEST(Pipeline, QualityStepsDownUnderLoadAndComesBack) {
  QualityGovernor governor(2);
  governor.record(30, 1.0 / 30);
  EXPECT_EQ(governor.level(), 2) << "one hitch";
  for (int i = 0; i < 90; ++i) governor.record(1.3, 1.0 / 30);
  EXPECT_EQ(governor.level(), 0);
  for (int i = 0; i < 300; ++i) governor.record(0.65, 1.0 / 30);
  EXPECT_EQ(governor.level(), 2) << "within ten seconds, on a computer that has a third of its time to spare";
  int tries = 0;
  for (int i = 0, before = 2; i < 30 * 600; ++i) {
    governor.record(governor.level() == 2 ? 1.3 : 0.5, 1.0 / 30);
    tries += governor.level() > std::exchange(before, governor.level()) ? 1 : 0;
  }
  EXPECT_LT(tries, 12) << "a level that is too dear is seldom tried";
}

}  // namespace fitmirror
