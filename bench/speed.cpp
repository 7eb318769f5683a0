// Processor time of each stage on one core. A benchmark's time is its mean; "median_ms" and "p99_ms" are of its runs.
#include <benchmark/benchmark.h>

#include "bench/figures.h"
#include "bench/watch.h"
#include "config/files.h"
#include "daemon/pipeline/virtual_clock.h"
#include "daemon/vision/network/kernels.h"
#include "hal/clock.h"
#include "render/renderer.h"

namespace fitmirror::bench {
namespace {
/// `prepare` is not timed. `clock` is the thread's own unless the work is spread over threads.
template <class Prepare, class Work>
void time_each(benchmark::State& state, Prepare prepare, Work work, double (*clock)() = thread_seconds) {
  std::vector<double> milliseconds;
  while (state.KeepRunning()) {
    prepare();
    const double start = clock();
    work();
    milliseconds.push_back(1000 * (clock() - start));
    state.SetIterationTime(milliseconds.back() / 1000);
  }
  state.counters["median_ms"] = percentile(milliseconds, 50);
  state.counters["p99_ms"] = percentile(milliseconds, 99);
}

Staging staging_of(std::string_view steps) {
  const Script script(steps);
  return {.camera = {}, .people = {simulated_person(0, perform(script))}, .seconds = script.duration(), .repeat = true};
}

void vision(benchmark::State& state) {
  SimulatedShopper sensor(staging_of("stand 2, swipe_left, point 0.8 0.3, grab, wave, turn, swipe_right"));
  const auto stages = std::make_unique<Vision>(Settings{}, sensor.format());
  Frame frame;
  time_each(state, [&] { sensor.read(frame); }, [&] { stages->process(frame); });
}
BENCHMARK(vision)->Iterations(900)->UseManualTime()->Unit(benchmark::kMillisecond);

void outfit(benchmark::State& state, const char* inner, const char* outer) {
  const ShopConfig shop = ShopConfig::load({});
  const Body body = Mannequin::shared().build(simulated_person(0, {}).shape);
  std::vector<std::shared_ptr<const DrapedGarment>> garments;
  for (const std::string id : {inner, outer}) {
    const Garment& garment = *std::ranges::find(shop.garments, id, &Garment::id);
    garments.push_back(drape(garment, suggest_size(garment, body.shape.metres, Measurements::Zero()).size, body));
  }
  Avatar avatar(body);
  Outfit worn(garments, body);
  const Script script("walk_in, swipe_left, turn 2, wave");
  Pose pose;
  double time = 0;
  time_each(
      state, [&] { pose = script.act_at(time += Pipeline::kStepPeriod, body.skeleton).pose; },
      [&] {
        avatar.pose(pose, worn.contact_in_mirror());
        worn.step(avatar, Pipeline::kStepPeriod);
      });
}
BENCHMARK_CAPTURE(outfit, top_and_skirt, "midi-skirt", "breton-top")
    ->Iterations(600)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(outfit, top_and_jeans, "slim-jeans", "breton-top")
    ->Iterations(600)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(outfit, dress_and_coat, "day-dress", "tailored-coat")
    ->Iterations(600)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);

/// From the worker's taking a swipe's request to its answer, for each sample in turn on three bodies. Unless the
/// garment is `prepared`, each time includes a whole drape.
void garment_change(benchmark::State& state, bool as_avatar, bool prepared) {
  const ShopConfig shop = ShopConfig::load({});
  const auto count = static_cast<int>(shop.garments.size());
  const std::vector<Body> bodies = sample_bodies(shop.garments.front());
  DrapeWorker worker;
  DrapeRequest request{.choice = {}, .seen = {}, .measured = {}, .as_avatar = as_avatar, .shop = &shop};
  const auto wearing = [&](Choice choice, int index) {
    const Garment& garment = shop.garments[index % count];
    choice.wear(garment.category(),
                {index % count, 0, suggest_size(garment, request.measured.metres, Measurements::Zero()).size});
    return choice;
  };
  const auto ask = [&](int index) {
    request.choice = wearing(request.choice, index);
    if (prepared) request.neighbours[0] = wearing(request.choice, index + 1);
    worker.request(request);
  };
  int swipes = 0;
  time_each(
      state,
      [&] {
        if (swipes % count == 0) {
          request.seen = request.measured = bodies[++request.wearer % bodies.size()].shape;
          request.choice = {};
          ask(0);
        }
        while (worker.serve()) {
        }
        ask(++swipes);
      },
      [&] {
        worker.serve();
        if (!prepared && worker.take()->drapes == 0) state.SkipWithError("a garment was ready beforehand");
      });
}
BENCHMARK_CAPTURE(garment_change, mirror_draped, false, false)
    ->Iterations(150)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(garment_change, avatar_draped, true, false)
    ->Iterations(150)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(garment_change, mirror_prepared, false, true)
    ->Iterations(75)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);

/// While the simulated shopper browses, at each quality.
void drawing(benchmark::State& state, ViewChoice view) {
  Settings settings;
  settings.display.view = view;
  const ShopConfig shop = ShopConfig::load(settings);
  SimulatedShopper sensor(staging_of("stand 2.5, swipe_left, point 0.9 0.3, turn"));
  const auto pipeline = std::make_unique<Pipeline>(shop, sensor.format(), [](const Event&) {});
  const Display display(settings.display, Display::Showing::kNever);
  Renderer renderer(0, {});
  VirtualClock clock(sensor, *pipeline);
  while (clock.now() < 2) clock.step();
  time_each(
      state,
      [&] {
        clock.step();
        clock.step();
        pipeline->scenes().take();
      },
      [&] {
        renderer.draw(pipeline->scenes().current(), display.width(), display.height(),
                      static_cast<int>(state.range(0)));
        Renderer::finish();
      },
      monotonic_seconds);
}
BENCHMARK_CAPTURE(drawing, mirror_1280x720, ViewChoice::kMirror)
    ->DenseRange(0, 2)
    ->Iterations(150)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(drawing, avatar_1280x720, ViewChoice::kAvatar)
    ->DenseRange(0, 2)
    ->Iterations(150)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);

// Each SIMD kernel beside its plain twin.
void skinning(benchmark::State& state, bool simd) {
  const Avatar avatar(Mannequin::shared().build(simulated_person(0, {}).shape));
  std::vector<Vec3> posed = avatar.positions();
  const SkinJob job{avatar.body().vertices, {}, posed, {}};
  const Skin& skin = Mannequin::shared().skin();
  while (state.KeepRunning()) simd ? skin.apply(avatar.motions(), job) : skin.apply_plain(avatar.motions(), job);
}
BENCHMARK_CAPTURE(skinning, simd, true)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(skinning, plain, false)->Unit(benchmark::kMicrosecond);

void matching(benchmark::State& state, decltype(match_points) kernel) {
  const auto network_output = std::make_unique<NetworkOutput>();
  network_output->point_count = NetworkOutput::kMaxPoints;
  const auto costs = std::make_unique<PartCosts>();
  const std::vector<IcpTarget> targets(700, {Vec3::Ones(), 0});
  std::array<int, NetworkOutput::kMaxPoints> matches{};
  while (state.KeepRunning()) kernel(*network_output, *costs, targets, matches);
}
BENCHMARK_CAPTURE(matching, simd, match_points)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(matching, plain, match_points_plain)->Unit(benchmark::kMicrosecond);

/// One block of a 3 x 3 convolution with 64 channels.
void convolution(benchmark::State& state, decltype(multiply_add) kernel) {
  constexpr int kChannels = 64, kFanIn = 9 * kChannels;
  const RowMatrix sites = RowMatrix::Ones(Activations::kBlock, kFanIn), weights = RowMatrix::Zero(kFanIn, kChannels);
  RowMatrix sums = RowMatrix::Zero(Activations::kBlock, kChannels);
  while (state.KeepRunning())
    kernel({sites.data(), kFanIn, 1, weights.data(), sums.data(), Activations::kBlock, kFanIn, kChannels});
}
BENCHMARK_CAPTURE(convolution, simd, multiply_add)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(convolution, plain, multiply_add_plain)->Unit(benchmark::kMicrosecond);

void soft_body(benchmark::State& state) {
  Body body = Mannequin::shared().build(simulated_person(0, {}).shape);
  Jiggle jiggle;
  while (state.KeepRunning()) jiggle.step(body.shape, Pipeline::kStepPeriod, body.vertices);
}
BENCHMARK(soft_body)->Unit(benchmark::kMicrosecond);

void gram(benchmark::State& state, decltype(gram_matrix) kernel) {
  constexpr std::size_t kWidth = 112;
  const std::vector<float> rows(700 * kWidth, 1);
  std::vector<float> product(kWidth * kWidth);
  while (state.KeepRunning()) kernel(rows, kWidth, product);
}
BENCHMARK_CAPTURE(gram, simd, gram_matrix)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(gram, plain, gram_matrix_plain)->Unit(benchmark::kMicrosecond);

/// On the sample T-shirt's mesh.
void constraints(benchmark::State& state, void (*kernel)(const SubstepJob&)) {
  const Garment garment = Garment::load(data_file("catalogue") / "crew-tee");
  const auto draped = drape(garment, 2, sample_bodies(garment)[1]);
  const ClothRest& rest = draped->rest;
  std::vector<Particle> particles(rest.padded_count());
  for (std::size_t v = 0; v < rest.masses.size(); ++v) particles[v] = {rest.mesh.vertices[v], 1 / rest.masses[v]};
  while (state.KeepRunning()) kernel({.rest = &rest, .particles = particles, .seconds = 1e-3F});
}
BENCHMARK_CAPTURE(constraints, hinges_simd, solve_hinges)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(constraints, hinges_plain, solve_hinges_plain)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(constraints, distances_simd, solve_distance_constraints)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(constraints, distances_plain, solve_distance_constraints_plain)->Unit(benchmark::kMicrosecond);
}  // namespace
}  // namespace fitmirror::bench

BENCHMARK_MAIN();
