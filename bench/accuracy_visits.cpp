// Simulated visits by the people who really walk up, through the whole mirror but its screen.
#include "bench/figures.h"
#include "bench/report.h"
#include "bench/visits.h"
#include "daemon/tools/training/parallel.h"

namespace fitmirror::bench {
namespace {
constexpr int kVisitors = 20;

/// The most that a girth differs at the end from what the same movements give with an empty hand.
float girth_moved_by_garment(Situation situation, std::uint32_t person) {
  std::array<Measurements, 2> metres{Measurements::Zero(), Measurements::Ones()};
  for (const int holding : {0, 1}) {
    Staging staging = visit_in(situation, person, 2 * kSecondsInFront + 3.5);
    if (holding == 0) staging.people.front().props.clear();
    watch(staging, [&](const Observation& seen, const SimulatedShopper&) {
      if (seen.shopper && seen.shopper->estimate) metres[holding] = seen.shopper->estimate->shape.metres;
    });
  }
  return (metres[1] - metres[0]).segment<3>(measure::kChest).cwiseAbs().maxCoeff();
}
}  // namespace

void score_visits(Paths names, Report& report) {
  const auto named = [&](std::string_view name) { return std::ranges::count(names, name) > 0; };
  const auto sensor = std::ranges::find_if(kSensorKindNames, named);
  const bool all = std::ranges::none_of(kSituationNames, named);
  const ShopConfig shop = ShopConfig::load({});
  for (std::size_t i = 0; i < kSituationNames.size(); ++i) {
    const std::string name(kSituationNames[i]);
    if (!all && !named(name)) continue;
    const auto situation = static_cast<Situation>(i);
    std::vector<VisitOutcome> outcomes(kVisitors);
    for_each_in_parallel(kVisitors, [&](int person) {
      Staging staging = visit_in(situation, person, kSecondsToDress);
      if (sensor != kSensorKindNames.end())
        staging.quirks.kind = static_cast<SensorKind>(sensor - kSensorKindNames.begin());
      outcomes[person] = outcome_of(shop, staging);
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
    if (situation != Situation::kGarmentBeside && situation != Situation::kGarmentInFront) continue;
    std::vector<float> moves(kVisitors);
    for_each_in_parallel(kVisitors, [&](int person) { moves[person] = girth_moved_by_garment(situation, person); });
    report.note("  the garment moves a girth by, mean", 100 * mean(moves), "cm");
    report.at_most("  the garment moves a girth by, worst", 100 * std::ranges::max(moves), "cm", 3);
  }
}

}  // namespace fitmirror::bench
