#include <utility>

#include "daemon/tools/latency/loopback.h"
#include "daemon/tools/latency/report.h"
#include "tests/daemon/running.h"

namespace fitmirror {
namespace {
constexpr double kTick = 1.0 / 30;

/// Ten seconds of frames that take 8 ms, of which `lost` after the first hundred never arrive or never get through.
nlohmann::ordered_json report_with_gap(int lost, bool arrive) {
  const auto timings = std::make_unique<Timings>();
  timings->trace_for(10);
  double expected = 0;
  for (int i = 0; i < 300; ++i) {
    const double time = i * kTick;
    const bool in_gap = i >= 100 && i < 100 + lost;
    if (!in_gap || arrive) timings->frames.add({std::exchange(expected, time + kTick), time, time});
    if (!in_gap) timings->scenes.add({time, time, time + 0.008});
  }
  LatencyReport report("test", 10, "");
  report.add_run(*timings, 0, 10, 10.2, {16, 25, 0.1});
  return report.json;
}

LoopbackResult loop_back(double delay, bool sees_screen = true) {
  SimulatedCamera camera(delay);
  std::vector<double> flashes;
  for (int i = 0; i < 40; ++i) {
    flashes.push_back(1 + i * kFlashInterval);
    if (sees_screen) camera.show(flashes.back(), i % 2 == 0 ? 1 : 0);
  }
  std::vector<BrightnessGrid> grids;
  ColourImage colour;
  for (int i = 0; i * kTick < flashes.back(); ++i) {
    camera.film(i * kTick, colour);
    grids.emplace_back(i * kTick, colour);
  }
  return time_flashes(flashes, grids);
}
}  // namespace

TEST(Latency, AStallCountsAgainstEveryTickThatItDelays) {
  EXPECT_EQ(report_with_gap(0, true)["passed"], true);
  for (const bool arrive : {true, false}) {
    const auto report = report_with_gap(15, arrive);
    EXPECT_EQ(report["frames"], 300);
    EXPECT_EQ(report["dropped_frames"], 15);
    EXPECT_EQ(report["missed_deadlines"], 15);
    EXPECT_NEAR(report["latency_ms"]["p50"], 8, 0.01);
    EXPECT_NEAR(report["latency_ms"]["p99"], 408, 0.1) << "counted once, it would not show here";
    EXPECT_NEAR(report["latency_ms"]["max"], 508, 0.1);
    EXPECT_EQ(report["passed"], false);
  }
  const std::array spans{Span{0, 0.05, 0.051}};
  EXPECT_EQ(durations(spans, &Span::due, &Span::start, 0.016).size(), 4);
}

TEST(Latency, TheLastLineNamesLoweredClothLatePicturesAndASlowDrape) {
  const auto timings = std::make_unique<Timings>();
  timings->trace_for(1);
  timings->frames.add({0, 0, 0});
  timings->scenes.add({0, 0, 0.01});
  timings->pictures.add({0, 0, 0.03});
  for (const double seconds : {0.01, 0.01, 0.04}) timings->drawing.record(0, 0, seconds, 1.0 / 30);
  for (const double seconds : {0.1, 0.1, 0.3}) timings->new_drapes.add({0, 0, seconds});
  timings->cloth_seconds = {3, 0, 1};
  timings->drawing_seconds = {1, 1, 0};
  for (int frame = 0; frame < 30; ++frame) {
    const auto wrists = [&](double late) {
      return filled<Vec3, 2>(Vec3(static_cast<float>(std::sin(frame / 30.0 - late)), 1, 0));
    };
    timings->pose_lag.add({frame / 30.0, wrists(0), wrists(0.04), wrists(0.01)});
  }
  LatencyReport report("simulated", 1, "a screen");
  report.add_run(*timings, 0, 0.02, 1, {16, 25, 0.1});
  report.add_motion_to_photon(50);
  EXPECT_TRUE(report.json["passed"] == true && report.json["passed_strictly"] == false);
  EXPECT_EQ(report.json["quality"]["lowered_cloth_percent"], 75);
  EXPECT_THAT(report.page().verdict, AllOf(HasSubstr("cloth below"), HasSubstr("without shadows"),
                                           HasSubstr("pictures late"), HasSubstr("garment change")));
  EXPECT_NEAR(report.json["pose_lag_ms"]["smoothing"], 40, 1);
  EXPECT_NEAR(report.json["motion_to_photon"]["ms"], 16.7 + 30 + 10 + 50, 1);
}

TEST(Latency, LoopbackFindsAKnownDelayAndNoneWhereThereIsNoScreen) {
  for (const double delay : {0.0, 0.047, 0.12, 0.4}) EXPECT_NEAR(loop_back(delay).delay, delay, 0.002);
  EXPECT_THROW(loop_back(0.1, false), std::runtime_error);
}

TEST(Latency, LoopbackWorksThroughTheCommand) {
  const Outcome run =
      fitmirror_command("bench --loopback --source simulated --simulated-delay 200 --seconds 5 --size 160x120 --json");
  ASSERT_EQ(run.status, 0) << run.errors;
  EXPECT_GE(nlohmann::json::parse(run.out).at("loopback").at("first_frame_ms").at("p50"), 200)
      << "load can only add to it";
}

TEST(Latency, BenchWritesItsReportsComparesAndFailsOnAMissedBudget) {
  const TemporaryFolder folder;
  add_tee(folder, "a", "'<script>&\"'");
  const std::string path = folder.path().string();
  const Outcome first = fitmirror_command(
      "bench --source simulated --script 'stand 9' --seconds 4 --size 160x120 --catalogue {0}/garments --json --html "
      "{0}/page "
      "--trace {0}/trace --budget-median 1e5 --budget-p99 1e5 --budget-missed 100",
      path);
  const auto report = nlohmann::json::parse(first.out);
  EXPECT_EQ(first.status, report.at("passed") == true ? 0 : 1);
  EXPECT_GT(report.at("screen_latency_ms").at("p50"), report.at("stages").at("vision").at("work_ms").at("p50"));
  EXPECT_TRUE(report.at("stages").at("simulation").at("wake_jitter_ms").contains("p999") &&
              report.at("hardware").at("cores") > 0);
  EXPECT_THAT(read_file(folder / "page", kMebibyte), AllOf(HasSubstr("<polyline"), Not(HasSubstr("<script"))));
  EXPECT_GT(nlohmann::json::parse(read_file(folder / "trace", kMebibyte)).at("traceEvents").size(), 30);

  folder.write("first.json", first.out);
  const Outcome second = fitmirror_command(
      "bench --source simulated --no-draw --seconds 0.5 --compare {}/first.json --budget-median 0", path);
  EXPECT_EQ(second.status, 1);
  EXPECT_THAT(second.out, AllOf(HasSubstr("MISSED"), HasSubstr("Against the earlier run")));
  EXPECT_EQ(fitmirror_command("bench --source simulated --compare {}/trace", path).status, 2);
}

TEST(Latency, APageShowsNamesAsText) {
  const Page page{"", "", {{"Run", {{"worn", "<b>&\"caf\xE9"}}, false}}};
  EXPECT_THAT(page.html(), HasSubstr("<td>&#60;b&#62;&#38;&#34;café</td>"));
}

}  // namespace fitmirror
