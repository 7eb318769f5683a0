#include "bench/strokes.h"
#include "daemon/vision/network/kernels.h"
#include "daemon/vision/pose/face_cue.h"
#include "tests/staging.h"

namespace fitmirror {
namespace {
using bench::joint_error;
using bench::watch;

Observation last_of(Staging staging) {
  Observation last;
  watch(std::move(staging), [&](const Observation& seen, const SimulatedShopper&) { last = seen; });
  return last;
}

std::vector<Swipe> swipes_in(Staging staging) {
  std::vector<Swipe> swipes;
  watch(std::move(staging), [&](const Observation& seen, const SimulatedShopper&) {
    if (seen.swipe) swipes.push_back(*seen.swipe);
  });
  return swipes;
}
}  // namespace

TEST(Vision, FindsTheSensorsMountingAndNobodyInAnEmptyRoom) {
  for (const Mounting& mounting : {Mounting{0.7F, radians(-3), radians(2)}, Mounting{2.1F, radians(25), radians(-4)}}) {
    const Observation seen = last_of({.camera = {}, .mounting = mounting, .people = {}, .seconds = 0.4});
    EXPECT_TRUE(seen.floor_seen);
    EXPECT_FALSE(seen.shopper);
    EXPECT_NEAR(seen.mounting.height, mounting.height, 0.015);
    EXPECT_NEAR(degrees(seen.mounting.pitch), degrees(mounting.pitch), 0.3);
    EXPECT_NEAR(degrees(seen.mounting.roll), degrees(mounting.roll), 0.3);
  }
}

TEST(Vision, CutsOutTheShopperInTheFirstFrame) {
  Staging staging = visit_of("stand");
  staging.people.push_back(simulated_person(2, perform(Script("stand"))));
  staging.people.back().place = Vec3(0.8F, 0, -3.4F);
  SimulatedShopper scene(staging);
  const auto vision = std::make_unique<Vision>(Settings{}, scene.format());
  Frame frame;
  scene.read(frame);
  EXPECT_LT(joint_error(vision->process(frame), scene), 0.04);
  float both = 0;
  float either = 0;
  for (std::size_t i = 0; i < frame.depth.pixels.size(); ++i) {
    const int votes = (vision->features().cutout.depth.pixels[i] > 0 ? 1 : 0) + scene.true_mask().pixels[i];
    both += votes == 2 ? 1 : 0;
    either += votes > 0 ? 1 : 0;
  }
  EXPECT_GT(both / either, 0.92);
}

TEST(Vision, StandsOnTheFeetWhenNoFloorShows) {
  Staging staging = visit_of("stand 1.3");
  staging.mounting = {0.9F, 0, 0};
  SimulatedShopper scene(staging);
  const auto vision = std::make_unique<Vision>(Settings{}, scene.format());
  Observation seen;
  for (Frame frame; scene.read(frame) == ReadResult::kFrame; seen = vision->process(frame)) {
    for (std::size_t i = 0; i < frame.depth.pixels.size(); ++i) frame.depth.pixels[i] *= scene.true_mask().pixels[i];
  }
  EXPECT_FALSE(seen.floor_seen);
  EXPECT_NEAR(seen.mounting.height, 0.9, 0.03);
  EXPECT_NEAR(seen.shopper.value().estimate.value().shape.metres[measure::kStature], 1.68, 0.04);
}

TEST(Vision, TheFilterFillsHolesAndKeepsEdges) {
  const Intrinsics camera{64, 64, 525, 525, 32, 32};
  DepthImage raw(64, 64, 2000);
  raw.fill({32, 0, 64, 64}, 2300);
  raw.fill({10, 10, 14, 14}, 0);
  raw(20, 40) = 2020;
  Cutout cutout{camera, {}, Image<float>(64, 64), raw.box()};
  std::ranges::transform(raw.pixels, cutout.depth.pixels.begin(),
                         [](std::uint16_t mm) { return static_cast<float>(mm) / 1000; });
  DepthFilter(camera).apply(raw, cutout);
  EXPECT_NEAR(cutout.depth(12, 12), 2, 1e-4);
  EXPECT_NEAR(cutout.depth(20, 40), 2, 0.003);
  EXPECT_NEAR(cutout.depth(31, 30), 2, 1e-4);
  EXPECT_NEAR(cutout.depth(32, 30), 2.3, 1e-4);
}

TEST(Vision, FollowsAFullTurnAndMeasuresBetterForIt) {
  std::optional<BodyEstimate> front;
  std::optional<BodyEstimate> turned;
  Measurements truth;
  std::vector<float> forearms;
  watch(visit_of("stand 2, turn 4"), [&](const Observation& seen, const SimulatedShopper& scene) {
    ASSERT_LT(joint_error(seen, scene), 0.06) << seen.time;
    const Shopper& shopper = seen.shopper.value();
    if (seen.time < 0.9) {
      ASSERT_FALSE(shopper.estimate);
    }
    (seen.time < 1.2 ? front : turned) = shopper.estimate;
    truth = scene.true_body().shape.metres;
    const JointPositions joints = shopper.skeleton.joints(shopper.pose);
    if (seen.time > 2.2) forearms.push_back((joints[kWristJoint] - joints[kElbowJoint]).norm());
  });
  EXPECT_LT(std::ranges::max(forearms) - std::ranges::min(forearms), 0.003);
  EXPECT_NEAR(front.value().shape.metres[measure::kStature], truth[measure::kStature], 0.012);
  EXPECT_NEAR(front.value().shape.metres[measure::kArmLength], truth[measure::kArmLength], 0.03);
  EXPECT_GT(turned.value().coverage, 0.9);
  EXPECT_FALSE(turned.value().bulky_top || turned.value().wide_skirt);
  for (const GirthBand& band : kGirthBands) {
    EXPECT_NEAR(turned.value().shape.metres[band.id], truth[band.id], 0.05) << measure::kNames[band.id];
    EXPECT_LT(turned.value().margin[band.id], front.value().margin[band.id]) << measure::kNames[band.id];
  }
}

TEST(Vision, KeepsHoldOfTheShopperWhileOthersPass) {
  Staging staging = visit_of("stand 1, point 0.7 0.4 3");
  staging.people.insert(staging.people.end(), {passer_by(-1.8F), passer_by(-3.3F)});
  watch(staging, [&](const Observation& seen, const SimulatedShopper& scene) {
    ASSERT_EQ(seen.shopper.value().number, 1);
    if (seen.time > 3.7) {
      ASSERT_LT(joint_error(seen, scene), 0.04) << seen.time;
    }
  });
}

TEST(Vision, ForgetsTheShopperOverAnOutage) {
  SimulatedShopper scene(visit_of("stand 1.3"));
  const auto vision = std::make_unique<Vision>(Settings{}, scene.format());
  Frame frame;
  Observation seen;
  while (scene.read(frame) == ReadResult::kFrame) seen = vision->process(frame);
  EXPECT_TRUE(seen.shopper.value().estimate);
  frame.time += 600;
  seen = vision->process(frame);
  EXPECT_EQ(seen.shopper.value().number, 2);
  EXPECT_FALSE(seen.shopper.value().estimate);
}

TEST(Vision, SaysWhereToStandAndDoesNotMeasureUntilThen) {
  for (const auto& [place, guidance] :
       {std::pair(Vec3(0, 0, -1.4F), Guidance::kStepBack), std::pair(Vec3(0, 0, -3.85F), Guidance::kStepCloser),
        std::pair(Vec3(1.2F, 0, -3), Guidance::kStepToCentre)}) {
    Staging staging = visit_of("stand 1.2");
    staging.mounting.pitch = radians(3);
    staging.people[0].place = place;
    const Shopper shopper = last_of(staging).shopper.value();
    EXPECT_EQ(name_of(shopper.guidance), name_of(guidance));
    EXPECT_FALSE(shopper.estimate);
  }
}

TEST(Vision, AHeadInTheBlankRimOfTheDepthIsCutOff) {
  const auto guidance_with = [](int rows_above_crown) {
    Staging staging = visit_of("stand 0.5");
    staging.mounting.pitch = radians(3);
    SimulatedShopper scene(staging);
    const auto vision = std::make_unique<Vision>(Settings{}, scene.format());
    Observation seen;
    for (Frame frame; scene.read(frame) == ReadResult::kFrame;) {
      // The picture is moved up, as if the sensor pointed lower, until the crown is near the rim's edge.
      constexpr int kRim = 30;
      const auto crown = (std::ranges::find_if(scene.true_mask().pixels, [](auto on) { return on != 0; }) -
                          scene.true_mask().pixels.begin()) /
                         frame.depth.width;
      const auto shift = crown - kRim - rows_above_crown;
      std::shift_left(frame.depth.pixels.begin(), frame.depth.pixels.end(), shift * frame.depth.width);
      frame.camera.cy = scene.format().cy - static_cast<float>(shift);
      std::fill(frame.depth.pixels.end() - shift * frame.depth.width, frame.depth.pixels.end(), 0);
      frame.depth.fill({0, 0, frame.depth.width, kRim}, 0);
      seen = vision->process(frame);
    }
    return name_of(seen.shopper.value().guidance);
  };
  EXPECT_EQ(guidance_with(8), "");
  EXPECT_EQ(guidance_with(-5), "step_back");
}

TEST(Swipes, OneMovementIsOneGestureFromWindUpToReturn) {
  const Skeleton skeleton = usual_body().skeleton;
  for (std::size_t gesture = 0; gesture < bench::kGestureNames.size(); ++gesture)
    EXPECT_GE(bench::percent_read_rightly(static_cast<bench::Gesture>(gesture), skeleton, 100, 1), 80)
        << bench::kGestureNames[gesture];
}

TEST(Vision, SwipesCountOnceAndWavesNever) {
  EXPECT_THAT(swipes_in(visit_of("stand 0.5, swipe_left, wave, swipe_right, turn 3")),
              ElementsAre(Swipe::kLeft, Swipe::kRight));
  EXPECT_THAT(swipes_in(bench::scripted(2, "stand 0.5, swipe_right, swipe_right")),
              ElementsAre(Swipe::kRight, Swipe::kRight));
}

TEST(Vision, ARaisedHandIsACursorThatClosingDoesNotMove) {
  std::optional<Vec2> aim;
  std::vector<HandState> states;
  watch(visit_of("stand 1.5, point 0.75 0.4 1, grab 0.8"), [&](const Observation& seen, const SimulatedShopper&) {
    const Shopper& shopper = seen.shopper.value();
    if (seen.time < 1.5) {
      ASSERT_FALSE(shopper.cursor);
    }
    if (seen.time < 3.2) return;
    ASSERT_EQ(shopper.cursor.value().side, kRight);
    aim = aim.value_or(shopper.cursor.value().position);
    ASSERT_LT((shopper.cursor.value().position - *aim).norm(), 0.005);
    if (states.empty() || states.back() != shopper.hands[kRight]) states.push_back(shopper.hands[kRight]);
  });
  EXPECT_LT((aim.value() - Vec2(0.75F, 0.4F)).norm(), 0.06);
  ASSERT_GE(states.size(), 2);
  EXPECT_THAT(std::vector(states.begin(), states.begin() + 2), ElementsAre(HandState::kOpen, HandState::kClosed));
}

TEST(Vision, SpreadFingersAreOpenAndTooFewPixelsAreUnknown) {
  const auto classify = [](float focal_length) {
    const Intrinsics camera{200, 200, focal_length, focal_length, 100, 100};
    Cutout cutout{camera, {}, Image<float>(200, 200), {0, 0, 200, 200}};
    for (int i = 0; i < 200 * 200; ++i) {
      const Vec3 point = unproject(camera, i % 200, i / 200, 2);
      bool on_hand = Capsule{{0, 0.02F, 2}, {0, 0.2F, 2}, 0.04F, 0.025F}.distance(point) < 0;
      for (const float x : {-0.08F, -0.03F, 0.03F, 0.08F})
        on_hand = on_hand || Capsule{{0, 0.02F, 2}, {x, -0.1F, 2}, 0.012F, 0.009F}.distance(point) < 0;
      cutout.depth.pixels[i] = on_hand ? 2 : 0;
    }
    return HandShape().classify(cutout, {0, 0, 2}, -Vec3::UnitY());
  };
  EXPECT_EQ(classify(575), HandState::kOpen);
  EXPECT_EQ(classify(200), HandState::kUnknown);
}

TEST(Vision, TheSmootherIsStillAtRestAndKeepsUpWithAFastHand) {
  const Skeleton skeleton = usual_body().skeleton;
  const Script script("stand 1, swipe_left");
  Random random(1);
  PoseSmoother smoother;
  smoother.reset(skeleton, script.act_at(0, skeleton).pose);
  const Vec3 ankle = skeleton.joints(smoother.pose())[kAnkleJoint];
  for (int frame = 1; frame < 90; ++frame) {
    Pose pose = script.act_at(frame / 30.0, skeleton).pose;
    const JointPositions truth = skeleton.joints(pose);
    pose.root += random.normal3(0.004F);
    smoother.update(skeleton, pose, 1.0F / 30);
    const JointPositions joints = skeleton.joints(smoother.pose());
    EXPECT_LT((joints[kAnkleJoint] - ankle).head<1>().norm(), 0.001);
    EXPECT_LT((joints[of_side(kRight, kHandJoint)] - truth[of_side(kRight, kHandJoint)]).norm(), 0.035) << frame;
  }
}

TEST(Vision, TheKernelsAgreeWithTheirPlainTwins) {
  Random random(1);
  const auto network_output = std::make_unique<NetworkOutput>();
  const auto costs = std::make_unique<PartCosts>();
  network_output->point_count = 77;
  for (auto& axis : network_output->coordinates) std::ranges::generate(axis, [&] { return random.normal(); });
  for (auto& part : *costs) std::ranges::generate(part, [&] { return random.uniform(); });
  std::vector<IcpTarget> targets(50);
  std::ranges::generate(targets, [&] { return IcpTarget{random.normal3(), random.below(kPartCount)}; });
  std::array<std::array<int, NetworkOutput::kMaxPoints>, 2> matches{};
  match_points(*network_output, *costs, targets, matches[0]);
  match_points_plain(*network_output, *costs, targets, matches[1]);
  EXPECT_TRUE(std::equal(matches[0].begin(), matches[0].begin() + 77, matches[1].begin()));

  const std::span rows(network_output->coordinates[0]);
  std::array<std::vector<float>, 2> products{std::vector<float>(1024), std::vector<float>(1024)};
  gram_matrix(rows, 32, products[0]);
  gram_matrix_plain(rows, 32, products[1]);
  EXPECT_THAT(products[0], ::testing::Pointwise(::testing::FloatNear(1e-4), products[1]));

  const float* numbers = network_output->coordinates[1].data();
  for (const auto& [row_stride, column_stride] : {std::pair(9, 1), std::pair(1, 11)}) {
    multiply_add({numbers, row_stride, column_stride, rows.data(), products[0].data(), 11, 9, 48});
    multiply_add_plain({numbers, row_stride, column_stride, rows.data(), products[1].data(), 11, 9, 48});
    EXPECT_THAT(products[0], ::testing::Pointwise(::testing::FloatNear(1e-3), products[1]));
  }
}

TEST(Vision, AFaceOfAnyToneSaysFrontAndHairSaysBack) {
  const Intrinsics camera{200, 200, 525, 525, 100, 100};
  const Cutout cutout{camera, Mounting{1.6F, 0, 0}.room_from_camera(), Image<float>(200, 200, 1.92F), {0, 0, 200, 200}};
  const auto frontness = [&](Rgb hair, Rgb below) {
    ColourImage colour(200, 200, hair);
    colour.fill({0, 90, 200, 200}, below);
    return face_direction(colour, cutout, {0, 1.6F, -2}).y();
  };
  constexpr Rgb kBlack{22, 20, 20}, kGrey{130, 130, 134};
  for (const Rgb skin : {Rgb{238, 196, 172}, Rgb{176, 124, 88}, Rgb{84, 56, 42}}) {
    EXPECT_GT(frontness(kBlack, skin), 0.7) << int{skin.r};
    EXPECT_GT(frontness(kGrey, skin), 0.5) << int{skin.r};
    EXPECT_NEAR(frontness(skin, skin), 0, 0.1) << "a bald head says nothing";
  }
  EXPECT_LT(frontness(kBlack, kBlack), -0.7);
  EXPECT_EQ(face_direction({}, cutout, {0, 1.6F, -2}), Vec2::Zero());
}

}  // namespace fitmirror
