#include "hal/capture/oni_file.h"
#include "hal/oni_writer.h"
#include "hal/resampling.h"
#include "tests/daemon/running.h"
#include "tests/staging.h"

namespace fitmirror {
namespace {
/// Its colour has twice the depth's resolution, and is darker in each frame.
Frame numbered_frame(int number) {
  Frame frame;
  frame.camera = {64, 48, 50, 52, 31.5F, 23.5F};
  frame.time = number / 30.0;
  frame.colour_delay = -0.004F;
  frame.depth.reset(64, 48, 2000);
  frame.depth(5, 7) = 1000 + number;
  const ColourImage colour(128, 96, {static_cast<std::uint8_t>(250 - 10 * number), 90, 40});
  set_colour(colour.pixels.data(), resized(frame.camera, 128, 96), frame);
  return frame;
}
}  // namespace

TEST(OpenNi, AFileGivesBackEveryFrameWithItsOwnFinerColour) {
  const TemporaryFolder folder;
  OniWriter writer(folder / "film.ONI");
  for (int number = 0; number < 20; ++number) writer.write(numbered_frame(number));
  ASSERT_EQ(fitmirror_command("record {0}/copy --source {0}/film.ONI", folder.path().string()).status, 0);
  OniFile file({program_path(), "capture"}, folder / "film.ONI", Recording::AtEnd::kStop);
  Recording copy(folder / "copy");
  for (Sensor* sensor : std::array<Sensor*, 2>{&file, &copy}) {
    EXPECT_NEAR(sensor->format().fy, 52, 1e-3);
    int number = 0;
    for (Frame frame; sensor->read(frame) == ReadResult::kFrame; ++number) {
      const Frame written = numbered_frame(number);
      EXPECT_TRUE(frame.depth == written.depth) << number;
      EXPECT_NEAR(frame.time, written.time, 1e-5);
      EXPECT_NEAR(frame.colour_delay, written.colour_delay, 1e-5);
      ASSERT_EQ(std::pair(frame.colour.width, frame.fine_colour.width), std::pair(64, 128));
      EXPECT_NEAR(frame.colour(9, 9).r, written.colour(9, 9).r, 3);
    }
    EXPECT_EQ(number, 20);
  }
}

TEST(OpenNi, ABadFileIsNamedAndWhatCameBeforeTheDamageIsKept) {
  const TemporaryFolder folder;
  OniWriter writer(folder / "whole.oni");
  for (int number = 0; number < 10; ++number) writer.write(numbered_frame(number));
  const std::string whole = read_file(folder / "whole.oni", kMebibyte), path = folder.path().string();
  folder.write("empty.oni", "");
  folder.write("cut.oni", whole.substr(0, whole.size() * 55 / 100));
  for (const char* name : {"empty", "cut", "missing"}) {
    const Outcome refused = fitmirror_command("record {0}/{1} --source {0}/{1}.oni", path, name);
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.errors, HasSubstr(name + std::string(".oni: ")));
  }
  EXPECT_EQ(Recording(folder / "cut").frame_count(), 5);
  EXPECT_EQ(fitmirror_command("record {}/whole.oni --source simulated", path).status, 2);
  EXPECT_TRUE(read_file(folder / "whole.oni", kMebibyte) == whole);
}

TEST(OpenNi, TryOnDrawsTheLastFrameOfAnOniFile) {
  const TemporaryFolder folder;
  OniWriter writer(folder / "film.oni");
  for (int number = 0; number < 3; ++number) writer.write(numbered_frame(number));
  const Outcome outcome = fitmirror_command("try-on {0}/film.oni --garment {1} --frames last --out {0}/out",
                                            folder.path().string(), data_file("catalogue/crew-tee").string());
  EXPECT_EQ(outcome.status, 0) << outcome.errors;
  EXPECT_TRUE(std::filesystem::exists(folder / "out/000002.png"));
}

TEST(OpenNi, ASimulatedVisitEndsDressedAndTheMirrorOutlivesItsCapture) {
  const TemporaryFolder folder;
  const std::string file = (folder / "visit.oni").string();
  ASSERT_EQ(fitmirror_command("record {} --source simulated --script 'stand 2'", file).status, 0);
  RunningMirror mirror("--source " + file);
  ASSERT_TRUE(mirror.comes_to("try_ons", 1));
  ASSERT_TRUE(eventually([&] {
    shell(fmt::format("pkill -KILL --parent {}", mirror.pid()));
    return mirror.status()["reconnects"] > 0;
  }));
  const double uptime = mirror.status()["uptime_seconds"];
  EXPECT_TRUE(eventually([&] { return mirror.status()["uptime_seconds"] > uptime + 2; }));
  EXPECT_TRUE(mirror.comes_to("state", "browsing"));
  EXPECT_THAT(mirror.log(), HasSubstr("died of signal 9"));
  EXPECT_EQ(mirror.stop(), 0);
}

TEST(OpenNi, WithNoDeviceTheMirrorWaitsAndSaysSo) {
  const RunningMirror mirror("--source openni2");
  EXPECT_TRUE(mirror.comes_to("problems", {"OpenNI2: none is connected; check its USB cable"})) << mirror.log();
}

RC_GTEST_PROP(Resampling, APointKeepsItsRayThroughMirroringCroppingAndTurning, ()) {
  const int width = *rc::gen::inRange(40, 90), height = *rc::gen::inRange(40, 90),
            degrees = 90 * *rc::gen::inRange(0, 4);
  const int x = width / 2 + *rc::gen::inRange(-8, 8), y = height / 2 + *rc::gen::inRange(-8, 8);
  const Intrinsics own{width,
                       height,
                       *rc::gen::element(60.0F, -60.0F),
                       60,
                       static_cast<float>(width - 1) / 2,
                       static_cast<float>(height - 1) / 2};
  DepthImage depth(width, height, 3000);
  depth(x, y) = 1000;
  Frame level, upright;
  level.camera = cropped_to(own, 128, 96);
  set_depth(depth.pixels.data(), own, level);
  turn_pictures(level, degrees, upright);
  const auto found = static_cast<int>(std::ranges::min_element(upright.depth.pixels) - upright.depth.pixels.begin());
  const Vec3 ray = unproject(upright.camera, found % upright.depth.width, found / upright.depth.width, 1);
  RC_ASSERT((ray - rotation_z(radians(static_cast<float>(degrees))) * unproject(own, x, y, 1)).norm() < 0.8F / 60);
}

TEST(Resampling, ASensorOnItsSideMeasuresSomeoneWhoIsTooNearForALevelOne) {
  for (const int degrees : {0, 90}) {
    Staging staging = visit_of("stand 1.3");
    staging.camera = turned({}, degrees);
    staging.mounting = {0.9F, radians(1), 0};
    staging.people[0].place.z() = -1.75F;
    std::optional<BodyEstimate> estimate;
    bench::watch(staging,
                 [&](const Observation& seen, const SimulatedShopper&) { estimate = seen.shopper.value().estimate; });
    ASSERT_EQ(estimate.has_value(), degrees == 90);
    if (estimate) {
      EXPECT_NEAR(estimate->shape.metres[measure::kStature], 1.68, 0.02);
    }
  }
}

}  // namespace fitmirror
