// Simulated visits by the people who really walk up, through the whole mirror but its screen.
#include "bench/figures.h"
#include "bench/report.h"
#include "bench/visits.h"
#include "daemon/tools/training/parallel.h"

namespace fitmirror::bench {
namespace {
constexpr int kVisitors = 20;

/// At the end of a visit in which the garment, or an empty hand in its place, has once been held aside.
Vec3 girths_after(SensorKind sensor, Situation situation, std::uint32_t person, bool holding) {
  constexpr double kSecondsAside = 3.5;
  const bool in_front = situation == Situation::kGarmentInFront;
  Staging staging = visit_in(situation, person, kSecondsAside + (in_front ? 2 * kSecondsInFront : 0));
  if (!holding) staging.people.front().props.clear();
  Vec3 girths = Vec3::Constant(holding ? 1 : 0);
  watch(filmed_by(sensor, staging), [&](const Observation& seen, const SimulatedShopper&) {
    if (seen.shopper && seen.shopper->estimate)
      girths = seen.shopper->estimate->shape.metres.segment<3>(measure::kChest);
  });
  return girths;
}

/// Someone with a garment is measured only while they hold it aside, so that is the pose of the empty hand too. An
/// empty hand that makes the same movements is also measured before the chest, which itself moves the girths.
void score_held_garment(SensorKind sensor, Situation situation, Report& report) {
  std::vector<float> same_pose(kVisitors), same_movements(kVisitors);
  for_each_in_parallel(kVisitors, [&](int person) {
    const Vec3 holding = girths_after(sensor, situation, person, true);
    const auto moved_from = [&](Situation empty) {
      return (holding - girths_after(sensor, empty, person, false)).cwiseAbs().maxCoeff();
    };
    same_pose[person] = moved_from(Situation::kGarmentBeside);
    if (situation == Situation::kGarmentInFront) same_movements[person] = moved_from(situation);
  });
  report.note("  the garment moves a girth by, mean", 100 * mean(same_pose), "cm");
  report.at_most("  the garment moves a girth by, worst", 100 * std::ranges::max(same_pose), "cm", 3);
  if (situation == Situation::kGarmentInFront)
    report.note("  the same against an empty hand before the chest, worst", 100 * std::ranges::max(same_movements),
                "cm");
}
}  // namespace

void score_visits(Paths names, Report& report) {
  const auto named = [&](std::string_view name) { return std::ranges::count(names, name) > 0; };
  const SensorKind sensor = sensor_named_in(names);
  const bool all = std::ranges::none_of(kSituationNames, named);
  const ShopConfig shop = ShopConfig::load({});
  for (std::size_t i = 0; i < kSituationNames.size(); ++i) {
    const std::string name(kSituationNames[i]);
    if (!all && !named(name)) continue;
    const auto situation = static_cast<Situation>(i);
    std::vector<VisitOutcome> outcomes(kVisitors);
    for_each_in_parallel(kVisitors, [&](int person) {
      outcomes[person] = outcome_of(shop, filmed_by(sensor, visit_in(situation, person, kSecondsToDress)));
    });
    const auto each = [&](float VisitOutcome::* figure) {
      std::vector<float> values(kVisitors);
      std::ranges::transform(outcomes, values.begin(), figure);
      return values;
    };
    report.at_least(name + ": dressed in 3 s with 85% overlap, of 20",
                    static_cast<double>(std::ranges::count_if(outcomes, &VisitOutcome::is_good)), "", kVisitors - 1);
    report.note("  seconds until dressed, worst", std::ranges::max(each(&VisitOutcome::dressed_after)), "s");
    report.note("  mask overlap (IoU), mean", 100 * mean(each(&VisitOutcome::overlap)), "%");
    report.note("  mask overlap (IoU), worst", 100 * std::ranges::min(each(&VisitOutcome::overlap)), "%");
    report.note("  joint error, mean", 100 * mean(each(&VisitOutcome::joint_error)), "cm");
    report.note("  error of the stature that is dressed, mean", 100 * mean(each(&VisitOutcome::stature_error)), "cm");
    report.note("  error of the girths that pick the size, mean", 100 * mean(each(&VisitOutcome::girth_error)), "cm");
    if (situation == Situation::kGarmentBeside || situation == Situation::kGarmentInFront)
      score_held_garment(sensor, situation, report);
  }
}

}  // namespace fitmirror::bench
