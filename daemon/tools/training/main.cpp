// fitmirror_train makes the files in config/data/models. docs/tracking.md and docs/measuring.md give the commands.
#include <CLI/CLI.hpp>

#include "config/files.h"
#include "config/input_error.h"
#include "daemon/tools/training/films.h"
#include "daemon/tools/training/network_trainer.h"
#include "daemon/tools/training/regressor_trainer.h"
#include "daemon/tools/training/visits.h"
#include "hal/clock.h"
#include "hal/log.h"
#include "sim/body/body_file.h"
#include "sim/body/statistics.h"
#include "sim/offline/survey/ansur.h"
#include "sim/offline/survey/nhanes.h"

namespace fitmirror {
namespace {
std::vector<Measurements> training_rows(const std::string& file) {
  std::vector<Measurements> rows;
  std::size_t row = 0;
  for (const Measurements& person : read_ansur(file)) {
    if (!is_held_out_row(row++)) rows.push_back(person);
  }
  if (rows.size() < std::size_t{2} * measure::kCount) throw InputError(file, "has too few rows to fit");
  return rows;
}

/// Where the simulated people's bodies come from.
struct PopulationFiles {
  std::string women, men;
  std::vector<std::string> mannequins;

  void add_to(CLI::App& command) {
    command.add_option("women", women, "NHANES's CSV file of women")->required();
    command.add_option("men", men, "NHANES's CSV file of men")->required();
    command.add_option("mannequins", mannequins, "Folders from `fitmirror mannequin from-scan`");
  }

  [[nodiscard]] Population load() const {
    std::vector<Body> scans;
    scans.reserve(mannequins.size());
    for (const std::string& folder : mannequins) scans.push_back(load_body(folder));
    return {{read_nhanes(women), read_nhanes(men)}, scans};
  }
};

struct NetworkOptions {
  std::vector<std::string> clips;
  std::string start;
  int cast = 1500;
  NetworkPlan plan;
};

/// Writes the network as it goes, so that a long run can be tried early.
void train_pose_network(const Population& population, const NetworkOptions& options, const std::string& out) {
  const double start = monotonic_seconds();
  std::vector<Clip> clips;
  clips.reserve(options.clips.size());
  for (const std::string& file : options.clips) clips.push_back(Clip::load_bvh(file));
  const Network first = options.start.empty() ? random_network(options.plan.seed) : Network::load(options.start);
  const Cast cast(population, std::move(clips), options.cast, options.plan.seed);
  train_network(first, cast, options.plan, [&](int step, const Network& network, const TrainingScore& score) {
    log_line(fmt::format(
        "step {} after {:.0f} s: loss {:.3f}, parts {:.1f}% right, owners {:.2f}% wrong, arm joints {:.1f}% near", step,
        monotonic_seconds() - start, score.loss / score.examples, 100 * score.parts_right / score.own_sites,
        100 * score.owners_wrong / score.sites, 100 * score.arm_joints_near / score.arm_joints));
    write_file(out, network.to_bytes());
  });
}

std::string learn_from_visits(const std::vector<std::string>& files, const RegressorPlan& plan) {
  std::vector<ObservedPerson> people;
  for (const std::string& file : files) std::ranges::move(read_observed_people(file), std::back_inserter(people));
  return train_regressor(people, plan).to_json();
}

int train(int argc, char** argv) {
  CLI::App app("Makes Fitmirror's fitted models.");
  app.require_subcommand(1);
  std::string out;

  PopulationFiles population;
  NetworkOptions options;
  CLI::App* network = app.add_subcommand("network", "Train the pose network on simulated depth");
  population.add_to(*network);
  network->add_option("--clips", options.clips, "BVH files that add to the random poses");
  network->add_option("--from", options.start, "A network to go on from");
  network->add_option("--cast", options.cast, "People to dress")->check(CLI::Range(1, 20'000));
  network->add_option("--steps", options.plan.steps)->check(CLI::Range(1, 1'000'000));
  network->add_option("--rate", options.plan.rate, "The highest learning rate")->check(CLI::Range(0.0, 1.0));
  network->add_option("--seed", options.plan.seed);

  std::string women;
  std::string men;
  CLI::App* statistics = app.add_subcommand("statistics", "Fit the body statistics to ANSUR II");
  statistics->add_option("women", women, "The survey's CSV file of women")->required();
  statistics->add_option("men", men, "The survey's CSV file of men")->required();

  std::string table;
  std::string films;
  CLI::App* corrections = app.add_subcommand("corrections", "Fit the lengths' corrections to filmed bodies");
  corrections->add_option("table", table, "CSV with a body's name and its true measurements in each row")->required();
  corrections->add_option("films", films, "A folder with a recording of each body")->required();

  int people = 5000;
  std::uint32_t seed = 1;
  CLI::App* visits = app.add_subcommand("visits", "Simulate visits by dressed people, for `regressor` to learn from");
  population.add_to(*visits);
  visits->add_option("--people", people, "Each of them visits twice")->check(CLI::Range(1, 200'000));
  visits->add_option("--seed", seed);

  std::vector<std::string> visit_files;
  RegressorPlan plan;
  CLI::App* regressor = app.add_subcommand("regressor", "Learn the body under the clothes from simulated visits");
  regressor->add_option("visits", visit_files, "Files from `visits`")->required();
  regressor->add_option("--steps", plan.steps)->check(CLI::Range(1, 1'000'000));
  regressor->add_option("--seed", plan.seed);

  for (CLI::App* command : {visits, regressor, network, statistics, corrections})
    command->add_option("--out", out, "The file to write")->required();
  CLI11_PARSE(app, argc, argv);
  require_writable(out);
  if (*network) train_pose_network(population.load(), options, out);
  if (*visits) write_file(out, to_bytes(simulate_visits(population.load(), people, seed)));
  if (*regressor) write_file(out, learn_from_visits(visit_files, plan));
  if (*statistics) write_file(out, BodyStatistics::train(training_rows(women), training_rows(men)).to_json());
  if (*corrections)
    write_file(out, Corrections::train(measure_films(table, films, {&BodyRegressor::shipped()})).to_json());
  return 0;
}
}  // namespace
}  // namespace fitmirror

int main(int argc, char** argv) {
  try {
    return fitmirror::train(argc, argv);
  } catch (const std::exception& error) {
    fitmirror::log_line(error.what());
    return dynamic_cast<const fitmirror::InputError*>(&error) != nullptr ? 2 : 1;
  }
}
