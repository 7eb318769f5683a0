#include <utility>

#include "hal/capture/live_sensor.h"

#include "config/text.h"
#include "hal/capture/raw_depth.h"
#include "hal/clock.h"
#include "tests/daemon/running.h"
#include "tests/staging.h"

namespace fitmirror {
namespace {
/// The simulated shopper in fakenect's format, with the device's counter wrapping part way through.
void write_fakenect_film(const TemporaryFolder& folder) {
  Staging staging = visit_of("stand 1");
  staging.camera = {kKinectWidth, kKinectHeight, kNominalInfraredFocalLength, kNominalInfraredFocalLength, 320, 240};
  staging.people[0].place.z() = -2.9F;
  SimulatedShopper sensor(staging);
  std::vector<std::uint16_t> millimetres;
  for (std::uint16_t raw = 0; raw_depth_to_millimetres(raw) != 0; ++raw)
    millimetres.push_back(raw_depth_to_millimetres(raw));
  std::string index;
  const auto add = [&](const std::string& name, const char* header, const auto& pixels) {
    folder.write(name,
                 header + std::string(reinterpret_cast<const char*>(pixels.data()), std::span(pixels).size_bytes()));
    index += name + "\n";
  };
  std::uint32_t ticks = UINT32_MAX - 20'000'000;
  for (Frame frame; sensor.read(frame) == ReadResult::kFrame; ticks += 2'000'000) {
    for (std::uint16_t& value : frame.depth.pixels)
      value = value == 0 ? 2047 : std::ranges::lower_bound(millimetres, value) - millimetres.begin();
    add(fmt::format("r-{:.6f}-{}.ppm", 100 + frame.time, ticks), "P6 640 480 255\n", frame.colour.pixels);
    add(fmt::format("d-{:.6f}-{}.pgm", 100 + frame.time, ticks), "P5 640 480 65535\n", frame.depth.pixels);
  }
  folder.write("INDEX.txt", index);
}

/// The film's last depth frame over and over, so that the stream ends only when the test ends it. Returns its name.
std::string write_endless_depth(const TemporaryFolder& film) {
  const std::string index = read_file(film / "INDEX.txt", kMebibyte);
  std::string last(words(index).back()), endless;
  for (int i = 0; i < 3000; ++i) {
    const std::string name = fmt::format("d-{:.6f}-{}.pgm", 200 + i / 30.0, std::uint32_t{2'000'000} * i);
    create_symlink(film / last, film / name);
    endless += name + "\n";
  }
  film.write("INDEX.txt", endless);
  return last;
}

std::vector<std::string> under_fakenect(const TemporaryFolder& film) {
  return {"/usr/bin/env", "LD_LIBRARY_PATH=" LIBRARY_FOLDER "/fakenect", "FAKENECT_PATH=" + film.path().string(),
          program_path(), "capture"};
}

/// Reads until the capture process has been started `starts` times, and gives up after a generous while.
template <class OnFrame>
void read_until_starts(LiveSensor& kinect, int starts, OnFrame on_frame) {
  const double deadline = monotonic_seconds() + 60;
  for (Frame frame; kinect.starts() < starts && monotonic_seconds() < deadline;) {
    const ReadResult result = kinect.read(frame);
    ASSERT_NE(result, ReadResult::kEnded);
    if (result == ReadResult::kFrame) on_frame(frame);
  }
  EXPECT_EQ(kinect.starts(), starts);
}
}  // namespace

TEST(Kinect, ConvertsRawDepth) {
  EXPECT_EQ(raw_depth_to_millimetres(2047), 0);
  EXPECT_NEAR(raw_depth_to_millimetres(744), 1000, 3);
  EXPECT_NEAR(raw_depth_to_millimetres(975) - raw_depth_to_millimetres(974), 26, 2);  // The step at 3 m.
}

TEST(Kinect, TimeRunsOnAcrossTheCountersWrapAndARestart) {
  DeviceClock clock;
  const double first = clock.seconds(UINT32_MAX - 1'000'000, 500);
  EXPECT_NEAR(clock.seconds(999'999, 500.04) - first, 1.0 / 30, 1e-6);
  EXPECT_NEAR(clock.seconds(7, 503.04) - first, 3 + 1.0 / 30, 1e-6);
}

TEST(Kinect, PairsDepthWithTheColourThatIsNearestInTime) {
  constexpr std::uint32_t kTicksPerMillisecond = 60'000, kStart = UINT32_MAX - 50 * kTicksPerMillisecond;
  FramePairer pairer;
  const auto depth = [&](std::uint32_t ms) { return pairer.on_depth(kStart + ms * kTicksPerMillisecond, ms / 1e3); };
  const auto colour = [&](std::uint32_t ms) { return pairer.on_colour(kStart + ms * kTicksPerMillisecond, ms / 1e3); };
  EXPECT_TRUE(depth(0)) << "with no colour, depth does not wait";
  EXPECT_FALSE(colour(23));
  EXPECT_TRUE(depth(33));
  EXPECT_NEAR(pairer.colour_delay(), -0.01, 1e-6);
  EXPECT_FALSE(colour(40));
  EXPECT_FALSE(depth(67)) << "the next colour will be nearer";
  EXPECT_TRUE(colour(73));
  EXPECT_NEAR(pairer.colour_delay(), 0.006, 1e-6);
  EXPECT_FALSE(depth(100));
  EXPECT_FALSE(pairer.on_idle(0.11));
  EXPECT_TRUE(pairer.on_idle(0.125)) << "the colour has stopped";
  EXPECT_TRUE(depth(133));
}

TEST(Kinect, TracksAShopperUnderFakenectAndStartsAgainAtTheEnd) {
  const TemporaryFolder film;
  write_fakenect_film(film);
  LiveSensor kinect(under_fakenect(film), {});
  const auto vision = std::make_unique<Vision>(Settings{}, kinect.format());
  std::optional<Shopper> shopper;
  double time = 0;
  read_until_starts(kinect, 3, [&](const Frame& frame) {
    EXPECT_GT(frame.time, std::exchange(time, frame.time));
    EXPECT_FALSE(frame.colour.empty());
    shopper = vision->process(frame).shopper;
  });
  EXPECT_NEAR(shopper.value().pose.root.z(), -2.9, 0.06);
  EXPECT_NEAR(shopper.value().rough_shape.metres[measure::kStature], 1.68, 0.03);
}

TEST(Kinect, TheDaemonOutlivesTheEndOfTheStream) {
  const TemporaryFolder film;
  write_fakenect_film(film);
  const Outcome run = shell(
      fmt::format("SDL_VIDEODRIVER=offscreen fakenect {0} '{1}' run --size 320x180 --seconds 4 --events {0}/events",
                  film.path().string(), program_path()));
  EXPECT_EQ(run.status, 0) << run.errors;
  EXPECT_THAT(run.errors, HasSubstr("its stream ended"));
  EXPECT_THAT(read_file(film / "events", kMebibyte), HasSubstr("arrived"));
}

TEST(Kinect, TheMirrorComesBackFromNoSensorAtBootAStallACrashAndAnUnplugging) {
  const TemporaryFolder film;
  write_fakenect_film(film);
  const std::string last = write_endless_depth(film);
  const std::string endless = read_file(film / "INDEX.txt", kMebibyte);
  film.write("INDEX.txt", "");
  const RunningMirror mirror("", "LD_LIBRARY_PATH=" LIBRARY_FOLDER "/fakenect FAKENECT_PATH=" + film.path().string());
  ASSERT_TRUE(mirror.comes_to("state", "sensor fault"));
  film.write("INDEX.txt", endless);
  ASSERT_TRUE(mirror.comes_to("state", "browsing"));
  const auto comes_back_from = [&](const char* signal) {
    const int reconnects = mirror.status()["reconnects"];
    shell(fmt::format("pkill -{} --parent {}", signal, mirror.pid()));
    return eventually([&] { return mirror.status()["reconnects"] > reconnects; }) &&
           mirror.comes_to("state", "browsing");
  };
  EXPECT_TRUE(comes_back_from("STOP"));
  EXPECT_TRUE(comes_back_from("KILL"));
  std::filesystem::rename(film / last, film / "unplugged");
  EXPECT_TRUE(mirror.comes_to("state", "sensor fault"));
  std::filesystem::rename(film / "unplugged", film / last);
  EXPECT_TRUE(mirror.comes_to("state", "browsing"));
  EXPECT_THAT(mirror.log(), AllOf(HasSubstr("sends no frames"), HasSubstr("died of signal 9")));
}

TEST(Kinect, DoesNotWaitOutAHungOpenOnceTheCameraIsPluggedInAgain) {
  int surveys = 0;
  LiveSensor kinect({"/bin/sleep", "100"}, {}, {.first_frame = 1000}, [&] {
    UsbSurvey bus;
    bus.camera.emplace().address = ++surveys < 3 ? 5 : 6;
    return bus;
  });
  read_until_starts(kinect, 2, [](const Frame&) {});
  EXPECT_EQ(surveys, 3);
}

TEST(Kinect, LeavesAModelThatOpeningResetsTimeToComeBack) {
  int surveys = 0;
  LiveSensor kinect({"/bin/sh", "-c", "exit 11"}, {}, {.first_retry = 0.001, .between_resets = 0.3}, [&] {
    UsbSurvey bus;
    bus.camera.emplace().resets_when_opened = true;
    bus.camera->address = ++surveys;
    return bus;
  });
  const double start = monotonic_seconds();
  read_until_starts(kinect, 3, [](const Frame&) {});
  EXPECT_GT(monotonic_seconds() - start, 0.3 + 0.6);
}

TEST(Kinect, AFailureToOpenIsBlamedOnItsOwnCause) {
  UsbSurvey bus;
  bus.camera.emplace().may_open = true;
  EXPECT_THAT(advice_for_failed_opening(bus, "Failed to claim camera interface: -6"), HasSubstr("another program"));
  EXPECT_THAT(advice_for_failed_opening(bus, "Could not open camera: -3"), HasSubstr("may not open"));
  EXPECT_EQ(advice_for_failed_opening(bus, "send_cmd: Bad magic 00 00"), "");
}

TEST(Kinect, ReportsColourThatHasStoppedAndOpensTheSensorAgain) {
  const TemporaryFolder film;
  write_fakenect_film(film);
  write_endless_depth(film);
  LiveSensor kinect(under_fakenect(film), {.rotation = 90, .calibration = {}},
                    {.next_frame = 60, .without_colour = 0.2});
  read_until_starts(kinect, 2, [&](const Frame& frame) { EXPECT_EQ(frame.depth.height, kinect.format().height); });
  EXPECT_EQ(kinect.format().height, kKinectWidth);
  EXPECT_TRUE(kinect.health().colour_stopped);
  EXPECT_EQ(kinect.health().fault, "");
}

TEST(Kinect, SoonGivesUpOnADeviceThatOpensAndSendsNothing) {
  LiveSensor kinect({"/bin/sh", "-c", "echo >&4; exec sleep 100"}, {}, {.first_frame = 1000, .after_opening = 0.1});
  read_until_starts(kinect, 2, [](const Frame&) {});
  EXPECT_EQ(kinect.health().fault, "it sends no frames");
}

TEST(Kinect, ReplacesACaptureProcessThatHangsOrCrashes) {
  for (const char* script : {"trap '' TERM; exec sleep 100", "kill -KILL $$"}) {
    LiveSensor kinect({"/bin/sh", "-c", script}, {}, {.first_frame = 0.2, .first_retry = 0.01});
    read_until_starts(kinect, 3, [](const Frame&) { ADD_FAILURE() << "a frame from nowhere"; });
  }
}

}  // namespace fitmirror
