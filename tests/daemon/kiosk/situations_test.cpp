#include "bench/visits.h"
#include "sim/motion/postures.h"
#include "tests/daemon/mirror.h"

namespace fitmirror {
namespace {
Staging usual_visit_in(Situation situation, std::string_view steps) {
  Staging staging = visit_of(steps);
  staging.still_room = true;
  arrange(situation, staging);
  return staging;
}

/// Of the screen's width, from its middle to the farthest joint.
float widest_reach(TestMirror& mirror, float aspect) {
  const Shopper& shopper = mirror.pipeline->kiosk().visit().value().shopper();
  const View view(mirror.scene(), aspect);
  float reach = 0;
  for (const Vec3& joint : shopper.skeleton.joints(shopper.pose))
    reach = std::max(reach, std::abs(view.place_of(joint).x() - 0.5F));
  return reach;
}
}  // namespace

TEST(Situations, TheRightPersonIsCutOutAndDressedInEach) {
  const ShopConfig shop = ShopConfig::load({});
  for (std::size_t i = 1; i < kSituationNames.size(); ++i) {
    const auto outcome = bench::outcome_of(shop, bench::visit_in(static_cast<Situation>(i), 100, 1));
    EXPECT_TRUE(outcome.is_good()) << kSituationNames[i] << ": " << outcome.dressed_after << " s, " << outcome.overlap;
  }
}

TEST(Situations, SomeoneSeenToTheHipsBrowsesTopsAndCoats) {
  TestMirror mirror(usual_visit_in(Situation::kNear, "stand 4"));
  mirror.run_until(3);
  for (int key = 0; key < 4; ++key) {
    mirror.pipeline->control({.browse = 1}, 16.0F / 9);
    mirror.run_until(mirror.clock.now() + 0.2);
  }
  int worn = 0;
  for (const Event& event : mirror.events) {
    EXPECT_NE(event.kind, Event::Kind::kMeasured);
    if (event.kind != Event::Kind::kGarment) continue;
    EXPECT_THAT(mirror.shop.garments[event.piece.garment].category(),
                ::testing::AnyOf(Category::kTops, Category::kCoats));
    ++worn;
  }
  EXPECT_EQ(worn, 5);
}

TEST(Situations, ASeatedShopperReachesTheButtonsInEveryCorner) {
  for (const float x : {layout::kColumn, 1 - layout::kColumn}) {
    for (const float y : {layout::kLeftRows[0], layout::kArrowRow}) {
      Vec2 aim = Vec2::Zero();
      bench::watch(usual_visit_in(Situation::kWheelchair, fmt::format("stand 0.5, point {} {} 1", x, y)),
                   [&](const Observation& seen, const SimulatedShopper&) {
                     if (seen.shopper && seen.shopper->cursor) aim = seen.shopper->cursor->position;
                   });
      EXPECT_LT((aim - Vec2(x, y)).norm(), 0.08) << x << ' ' << y << ": " << aim.transpose();
    }
  }
}

TEST(Situations, AHandThatHoldsAGarmentUpIsNoCursor) {
  bench::watch(usual_visit_in(Situation::kGarmentBeside, "stand 2"),
               [](const Observation& seen, const SimulatedShopper&) {
                 if (seen.time > 0.5) {
                   ASSERT_FALSE(seen.shopper.value().cursor) << seen.time;
                 }
               });
}

TEST(Situations, APortraitPictureWidensBeforeAnArmGoesBehindTheButtons) {
  constexpr float kPortrait = 9.0F / 16;
  Staging staging = visit_of("stand 4");
  staging.people[0].performance = [stand = Script("stand")](double time, const Skeleton& skeleton) {
    Act act = stand.act_at(0, skeleton);
    const Vec3 shoulder = skeleton.joints(act.pose)[kShoulderJoint];
    const float angle = mix(0.2F, kPi / 2, smoothstep(2.2F, 3.2F, static_cast<float>(time)));
    reach_to(skeleton, act.pose, kLeft, shoulder + skeleton.arm_length() * Vec3(std::sin(angle), -std::cos(angle), 0));
    return act;
  };
  TestMirror mirror(staging);
  mirror.pipeline->control({}, kPortrait);
  mirror.run_until(2.1);
  const float before = mirror.scene().view_height;
  while (mirror.clock.now() < 3.9) {
    mirror.clock.step();
    ASSERT_LT(widest_reach(mirror, kPortrait), 0.5F - layout::kColumn - 0.05F) << mirror.clock.now();
  }
  EXPECT_GT(mirror.scene().view_height, 1.3F * before);
}

TEST(Situations, TheGuidanceCardShowsAndIsNeverOnTheShopper) {
  for (const float aspect : {16.0F / 9, 9.0F / 16}) {
    for (const Vec3& place : {Vec3(1.2F, 0, -3), Vec3(-1.2F, 0, -3), Vec3(0, 0, -1.4F), Vec3(0.3F, 0, -3.85F)}) {
      Staging staging = visit_of("stand 1.2");
      staging.mounting.pitch = radians(3);
      staging.people[0].place = place;
      staging.still_room = true;
      TestMirror mirror(staging);
      mirror.pipeline->control({}, aspect);
      mirror.run_until(1);
      const GuidanceCard& card = mirror.pipeline->kiosk().guidance_card();
      EXPECT_EQ(card.opacity(), 1) << aspect << ": " << place.transpose();
      const View view(mirror.scene(), aspect);
      const Vec2 screen = layout::screen_for(aspect);
      const MaskImage& mask = mirror.sensor.true_mask();
      int covered = 0;
      for (int i = 0; i < std::ssize(mask.pixels); ++i) {
        const Vec2 off = view.place_of_pixel(Vec2(i % mask.width, i / mask.width)).cwiseProduct(screen) - card.centre();
        covered += (off.cwiseAbs() - GuidanceCard::size_on(screen) / 2).maxCoeff() < 0 ? mask.pixels[i] : 0;
      }
      EXPECT_EQ(covered, 0) << aspect << ": " << place.transpose();
    }
  }
}

}  // namespace fitmirror
