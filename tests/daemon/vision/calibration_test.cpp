#include "daemon/tools/commands/calibrator.h"
#include "tests/staging.h"

namespace fitmirror {
namespace {
/// A shop with a dummy in the zone, and with `steps` a shopper who comes to stand before it.
Staging shop_with_dummy(std::string_view steps = "") {
  Staging staging = visit_of(steps.empty() ? "stand 3.5" : steps);
  SimulatedPerson dummy =
      simulated_person(3, [](double, const Skeleton& skeleton) { return Script("stand 1").act_at(0, skeleton); });
  dummy.place = Vec3(0.35F, 0, -3.2F);
  if (steps.empty()) staging.people.clear();
  staging.people.push_back(dummy);
  staging.colour = false;
  return staging;
}

Calibrator::Result calibrated_on(Staging staging) {
  staging.seconds = 0.7;
  SimulatedShopper sensor(std::move(staging));
  Calibrator calibrator({}, sensor.format());
  for (Frame frame; sensor.read(frame) == ReadResult::kFrame;) calibrator.add(frame);
  return calibrator.result();
}

template <class Inspect>
void watch_calibrated(const Calibration& calibration, Staging staging, Inspect inspect) {
  const EmptyScene empty(calibration);
  staging.seed = 2;
  SimulatedShopper sensor(std::move(staging));
  const auto vision = std::make_unique<Vision>(Settings{}, sensor.format());
  vision->configure({}, &empty);
  for (Frame frame; sensor.read(frame) == ReadResult::kFrame;) inspect(vision->process(frame));
}
}  // namespace

TEST(Calibration, ADummyIsNeverTakenForAShopperButSomeoneBeforeItIs) {
  const auto [calibration, moving_share, has_figure] = calibrated_on(shop_with_dummy());
  ASSERT_TRUE(has_figure) << "without the calibration it is";
  EXPECT_LT(moving_share, 0.001);
  EXPECT_NEAR(calibration.height, 1.25, 0.02);
  watch_calibrated(calibration, shop_with_dummy(),
                   [](const Observation& seen) { ASSERT_FALSE(seen.shopper || seen.knocked); });
  Observation last;
  watch_calibrated(calibration, shop_with_dummy("stand 3"), [&](const Observation& seen) { last = seen; });
  EXPECT_FALSE(last.knocked);
  EXPECT_NEAR(last.shopper.value().pose.root.z(), -2.6, 0.05);
  EXPECT_NEAR(last.shopper.value().estimate.value().shape.metres[measure::kStature], 1.68, 0.015);
}

TEST(Calibration, NoticesATiltOrATurnButNotThatTheDummyHasGone) {
  const Calibration calibration = calibrated_on(shop_with_dummy()).calibration;
  Staging tilted = shop_with_dummy();
  tilted.mounting.pitch += radians(3);
  Staging bare = shop_with_dummy();
  bare.people.clear();
  for (const auto& [staging, knocked] : {std::pair(tilted, true), std::pair(bare, false)}) {
    bool noticed = false;
    watch_calibrated(calibration, staging, [&](const Observation& seen) { noticed = seen.knocked; });
    EXPECT_EQ(noticed, knocked);
  }
  const EmptyScene empty(calibration);
  for (const float turn : {-12.0F, -4.0F, 0.0F, 3.0F, 8.0F}) {
    Staging turned = shop_with_dummy("stand 1");
    turned.heading = radians(turn);
    Frame frame;
    SimulatedShopper(turned).read(frame);
    EXPECT_EQ(empty.has_moved(frame, empty.floor()), turn != 0) << turn;
  }
}

TEST(Calibration, TheDummyStaysIgnoredAfterAKnockAndAShopperIsFound) {
  const Calibration calibration = calibrated_on(shop_with_dummy()).calibration;
  for (const auto& [turn, tilt] : {std::pair(7.0F, 0.0F), std::pair(-4.0F, 3.0F), std::pair(0.0F, -4.0F)}) {
    for (Staging staging : {shop_with_dummy(), shop_with_dummy("stand 3.5")}) {
      staging.heading = radians(turn);
      staging.mounting.pitch += radians(tilt);
      staging.still_room = true;
      Observation last;
      watch_calibrated(calibration, staging, [&](const Observation& seen) {
        last = seen;
        ASSERT_TRUE(!seen.shopper || seen.shopper->pose.root.z() > -2.9) << turn << " at " << seen.time;
      });
      EXPECT_TRUE(last.knocked);
      EXPECT_EQ(last.shopper.has_value(), staging.people.size() == 2) << turn;
    }
  }
}

TEST(Calibration, TheCommandStoresWhatAnalyzeUsesAndLosesNothingOnFailure) {
  const TemporaryFolder folder;
  const std::string path = folder.path().string();
  ASSERT_EQ(fitmirror_command("record {}/film --source simulated --script 'stand 0.5'", path).status, 0);
  EXPECT_THAT(fitmirror_command("calibrate --source {0}/film --out {0}/c.json", path).out,
              HasSubstr("A figure stands in view"));
  EXPECT_THAT(fitmirror_command("analyze {0}/film --calibration {0}/c.json", path).out,
              AllOf(HasSubstr("\"person\":false"), Not(HasSubstr("\"person\":true"))));
  const std::string stored = read_file(folder / "c.json", kMebibyte);
  EXPECT_THAT(fitmirror_command("calibrate --source simulated --script walk_in --out {}/c.json", path).errors,
              HasSubstr("something moved"));
  const Outcome full = shell(fmt::format("ulimit -f 8; '{}' calibrate --source simulated --seconds 0.2 --out {}/c.json",
                                         program_path(), path));
  EXPECT_EQ(full.status, 1);
  EXPECT_THAT(full.errors, HasSubstr("c.json: cannot be written"));
  EXPECT_TRUE(read_file(folder / "c.json", kMebibyte) == stored);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(path), {}), 2) << "no part is left behind";
}

}  // namespace fitmirror
