#include "daemon/tools/latency/report.h"

#include "config/files.h"
#include "config/input_error.h"
#include "config/text.h"
#include "daemon/pipeline/pipeline.h"
#include "hal/scheduling.h"

namespace fitmirror {
namespace {
using Figures = nlohmann::ordered_json;

/// Every distribution that a report can have, and where its JSON keeps it.
constexpr std::array<std::pair<const char*, const char*>, 11> kDistributions{{
    {"frame to scene", "/latency_ms"},
    {"frame to screen", "/screen_latency_ms"},
    {"vision", "/stages/vision/work_ms"},
    {"matting", "/stages/matting/work_ms"},
    {"simulation", "/stages/simulation/work_ms"},
    {"drawing", "/stages/drawing/work_ms"},
    {"fitting a garment", "/stages/fitting/work_ms"},
    {"garment change", "/garment_change_ms"},
    {"vision's wake-up jitter", "/stages/vision/wake_jitter_ms"},
    {"simulation's wake-up jitter", "/stages/simulation/wake_jitter_ms"},
    {"flash to its first frame", "/loopback/first_frame_ms"},
}};
constexpr std::array kRanks{"p50", "p99", "p999", "max"};

std::optional<double> figure_at(const Figures& json, const std::string& path) {
  const Figures::json_pointer pointer(path);
  if (!json.contains(pointer) || !json[pointer].is_number()) return std::nullopt;
  return json[pointer].get<double>();
}

/// Its x is the number of nines, so that the tail is not squeezed into the last pixel.
Plot::Line over_percentiles(std::string name, const TimeSamples& samples) {
  Plot::Line line{std::move(name), {}};
  const double most_nines = std::log10(static_cast<double>(samples.size() + 1));
  for (int i = 0; i <= 60; ++i) {
    const double nines = most_nines * i / 60;
    line.points.push_back({nines, 1000 * percentile_of(samples, 100 * (1 - std::pow(10, -nines)))});
  }
  return line;
}

/// Those that do not decide fail a run only under --strict.
void judge(Figures& json, const LatencyReport::Budgets& budgets) {
  struct Budget {
    const char* name;
    const char* path;
    double limit;
    bool decides;
  };
  constexpr double kNextToNone = 0.1;  // Percent.
  bool passed = true, all_met = true;
  for (const auto& [name, path, limit, decides] :
       {Budget{"frame to scene, median (ms)", "/latency_ms/p50", budgets.median_ms, true},
        Budget{"frame to scene, p99 (ms)", "/latency_ms/p99", budgets.p99_ms, true},
        Budget{"deadlines missed (%)", "/missed_deadlines_percent", budgets.missed_percent, true},
        Budget{"drawing, median (ms)", "/stages/drawing/work_ms/p50", 1000 * Pipeline::kFramePeriod, true},
        Budget{"resident memory (MB)", "/resident_megabytes", 300, true},
        Budget{"vision, median (ms)", "/stages/vision/work_ms/p50", 5, false},
        Budget{"vision, p99 (ms)", "/stages/vision/work_ms/p99", 10, false},
        Budget{"simulation, median (ms)", "/stages/simulation/work_ms/p50", 8, false},
        Budget{"fitting a garment, median (ms)", "/stages/fitting/work_ms/p50", 200, false},
        Budget{"garment change, p99 (ms)", "/garment_change_ms/p99", 200, false},
        Budget{"pictures late (%)", "/late_pictures_percent", budgets.missed_percent, false},
        Budget{"cloth below its top quality (% of the time)", "/quality/lowered_cloth_percent", kNextToNone, false},
        Budget{"drawing without shadows (% of the time)", "/quality/drawing_percent/0", kNextToNone, false},
        Budget{"start to first picture (s)", "/first_picture_seconds", 2, false}}) {
    const auto measured = figure_at(json, path);
    if (!measured) continue;
    passed &= !decides || *measured <= limit;
    all_met &= *measured <= limit;
    json["budgets"].push_back(
        {{"name", name}, {"limit", limit}, {"measured", *measured}, {"met", *measured <= limit}, {"decides", decides}});
  }
  json["passed"] = passed;
  json["passed_strictly"] = all_met;
}

double percent_of(double part, double whole) { return whole > 0 ? std::round(1e4 * part / whole) / 100 : 0; }

double to_milliseconds(double seconds) { return std::round(1e4 * seconds) / 10; }

void add_quality(const Timings& timings, Figures& json) {
  const auto total = [](const auto& seconds) { return seconds[0] + seconds[1] + seconds[2]; };
  const double cloth = total(timings.cloth_seconds), drawing = total(timings.drawing_seconds);
  Figures& quality = json["quality"];
  for (const double seconds : timings.cloth_seconds) quality["cloth_percent"].push_back(percent_of(seconds, cloth));
  quality["lowered_cloth_percent"] = percent_of(cloth - timings.cloth_seconds.back(), cloth);
  if (drawing == 0) return;
  for (const double seconds : timings.drawing_seconds)
    quality["drawing_percent"].push_back(percent_of(seconds, drawing));
  for (const auto& [lines, seconds] : timings.seconds_by_lines)
    quality["lines_percent"][std::to_string(lines)] = percent_of(seconds, drawing);
  const auto late = static_cast<double>(timings.drawing.missed);
  json["late_pictures_percent"] = percent_of(late, late + static_cast<double>(timings.drawing.work.count()));
}

Page::Section describe_quality(const Figures& quality) {
  Page::Section levels{"Time at each quality (%)", {}};
  const auto add = [&](const char* key, const char* before, const char* after) {
    const Figures shares = quality.value(key, Figures::object());
    for (const auto& [level, percent] : shares.items())
      levels.rows.push_back({before + level + after, fmt::format("{:.1f}", percent.get<double>())});
  };
  add("cloth_percent", "cloth ", " of 2");
  add("drawing_percent", "drawing ", " of 2");
  add("lines_percent", "drawn with ", " lines");
  return levels;
}

Page::Section describe_legs(const Figures& motion) {
  Page::Section legs{"Motion to photon, medians (ms)", {}};
  for (const auto& [leg, time] : motion["legs_ms"].items())
    legs.rows.push_back({replaced(leg, "_", " "), fmt::format("{:.1f}", time.get<double>())});
  for (const Figures& leg : motion["not_measured"]) legs.rows.push_back({replaced(leg, "_", " "), "not measured"});
  legs.rows.push_back({motion["not_measured"].empty() ? "motion to photon" : "motion to photon, without those",
                       fmt::format("{:.1f}", motion["ms"].get<double>())});
  return legs;
}

Page::Section describe_run(const Figures& json) {
  const Figures& hardware = json["hardware"];
  const auto text = [](const Figures& value) { return value.is_string() ? value.get<std::string>() : value.dump(); };
  Page::Section run{"Run", {}, false};
  run.rows = {{"source", fmt::format("{}, for {} s", text(json["source"]), text(json["seconds"]))},
              {"processor", fmt::format("{}, {} cores, {} GB", text(hardware["processor"]), text(hardware["cores"]),
                                        text(hardware["memory_gigabytes"]))},
              {"system", fmt::format("{}, Fitmirror {}", text(hardware["kernel"]), text(json["release"]))},
              {"display", hardware["display"].is_null() ? "none" : text(hardware["display"])}};
  if (!text(hardware["governor"]).empty()) run.rows.push_back({"governor", text(hardware["governor"])});
  if (!json.contains("frames")) return run;
  run.rows.push_back({"priority", json["real_time"] == true ? "real-time" : "ordinary"});
  run.rows.push_back(
      {"frames", fmt::format("{}, of which {} dropped", text(json["frames"]), text(json["dropped_frames"]))});
  run.rows.push_back(
      {"deadlines", fmt::format("{}, of which {} missed", text(json["deadlines"]), text(json["missed_deadlines"]))});
  if (const auto late = figure_at(json, "/stages/drawing/missed_deadlines"))
    run.rows.push_back({"drawing", fmt::format("{:.0f} deadlines missed", *late)});
  if (json.value("stolen_seconds", 0.0) > 0)
    run.rows.push_back(
        {"stolen", text(json["stolen_seconds"]) + " s of processor time, by the virtual machine's host"});
  for (const Figures& name : json.value("garments", Figures::array())) run.rows.push_back({"worn", text(name)});
  return run;
}

Page::Section compare_runs(const Figures& now, const Figures& earlier) {
  Page::Section changes{"Against the earlier run", {{"", "earlier", "now", "change"}}};
  const auto add = [&](const std::string& name, const std::string& path) {
    const auto was = figure_at(earlier, path);
    const auto is = figure_at(now, path);
    if (!was || !is) return;
    changes.rows.push_back({name, fmt::format("{:.2f}", *was), fmt::format("{:.2f}", *is),
                            *was > 0 ? fmt::format("{:+.0f}%", 100 * (*is / *was - 1)) : ""});
  };
  for (const auto& [name, path] : kDistributions) {
    for (const char* rank : {"p50", "p99"})
      add(fmt::format("{}, {} (ms)", name, rank), fmt::format("{}/{}", path, rank));
  }
  add("deadlines missed (%)", "/missed_deadlines_percent");
  add("motion to photon (ms)", "/motion_to_photon/ms");
  add("screen to camera (ms)", "/loopback/delay_ms");
  return changes;
}
}  // namespace

Plot::Line over_time(std::string name, const TimeSamples& samples, double start) {
  Plot::Line line{std::move(name), {}};
  for (const TimeSample& sample : samples) line.points.push_back({sample.time - start, 1000 * sample.seconds});
  return line;
}

LatencyReport::LatencyReport(const std::string& source, double seconds, const std::string& display) {
  const Hardware hardware = Hardware::here();
  json = {{"version", kVersion},
          {"release", FITMIRROR_VERSION},
          {"source", source},
          {"seconds", std::round(10 * seconds) / 10},
          {"hardware",
           {{"processor", hardware.processor},
            {"cores", hardware.cores},
            {"memory_gigabytes", std::round(hardware.memory_bytes / 1e8) / 10},
            {"kernel", hardware.kernel},
            {"governor", hardware.governor},
            {"display", display.empty() ? Figures() : Figures(display)}}}};
}

void LatencyReport::add_run(const Timings& timings, double start, double end, double stopped, const Budgets& budgets) {
  constexpr double kFrame = Pipeline::kFramePeriod;
  const std::vector<double> ticks = frame_ticks(timings.frames.spans, kFrame, end);
  const TimeSamples to_scene = waits_for(ticks, timings.scenes.spans, stopped);
  json["latency_ms"] = summary_of(to_scene);
  Plot history{"Latency of each frame",
               "seconds",
               "ms",
               {over_time("to its scene", to_scene, start)},
               {{budgets.median_ms, "median budget"}, {budgets.p99_ms, "p99 budget"}}};
  Plot tail{"Latency by percentile",
            "percent of frames",
            "ms",
            {over_percentiles("to its scene", to_scene)},
            history.limits,
            {{0, "0"}, {std::log10(2), "50"}, {1, "90"}, {2, "99"}, {3, "99.9"}, {4, "99.99"}}};
  if (!timings.drawing.trace.spans.empty()) {
    const TimeSamples to_screen = waits_for(ticks, timings.pictures.spans, stopped);
    json["screen_latency_ms"] = summary_of(to_screen);
    history.lines.push_back(over_time("to the screen", to_screen, start));
    tail.lines.push_back(over_percentiles("to the screen", to_screen));
  }
  Plot work{"Work of each stage", "seconds", "ms"};
  Plot jitter{"Wake-up jitter", "seconds", "ms"};
  for (const StageTimings* stage : {&timings.vision, &timings.matting, &timings.simulation, &timings.drawing}) {
    if (stage->trace.spans.empty()) continue;
    const double period = stage == &timings.simulation ? Pipeline::kStepPeriod : kFrame;
    const TimeSamples working = durations(stage->trace.spans, &Span::start, &Span::end, period);
    json["stages"][stage->name] = {{"work_ms", summary_of(working)}, {"missed_deadlines", stage->missed.load()}};
    work.lines.push_back(over_time(stage->name, working, start));
    if (stage == &timings.drawing || stage == &timings.matting) continue;  // They have no time to wake at.
    const TimeSamples waking = durations(stage->trace.spans, &Span::due, &Span::start, period);
    json["stages"][stage->name]["wake_jitter_ms"] = summary_of(waking);
    jitter.lines.push_back(over_time(stage->name, waking, start));
  }
  if (!timings.drapings.spans.empty())
    json["stages"]["fitting"]["work_ms"] = summary_of(durations(timings.drapings.spans, &Span::start, &Span::end, 1e9));
  if (!timings.new_drapes.spans.empty())
    json["garment_change_ms"] = summary_of(durations(timings.new_drapes.spans, &Span::start, &Span::end, 1e9));
  if (const auto lags = timings.pose_lag.lags())
    json["pose_lag_ms"] = {{"smoothing", to_milliseconds(lags->smoothed)},
                           {"prediction", to_milliseconds(lags->shown - lags->smoothed)}};
  add_quality(timings, json);
  plots = {history, tail, work, jitter};

  // A frame's deadline is the next frame, and a step's the next step.
  const std::uint64_t missed =
      std::ranges::count_if(to_scene, [](const TimeSample& wait) { return wait.seconds > kFrame; }) +
      timings.simulation.missed;
  const std::uint64_t deadlines = ticks.size() + timings.simulation.work.count() + timings.simulation.missed;
  json["frames"] = ticks.size();
  json["dropped_frames"] = std::ranges::count_if(
      ticks, [&](double tick) { return !std::ranges::binary_search(timings.scenes.spans, tick, {}, &Span::start); });
  json["deadlines"] = deadlines;
  json["missed_deadlines"] = missed;
  json["missed_deadlines_percent"] =
      std::round(1e6 * static_cast<double>(missed) / static_cast<double>(std::max<std::uint64_t>(deadlines, 1))) / 1e4;
  json["real_time"] = timings.real_time.load();
  judge(json, budgets);
}

void LatencyReport::add_motion_to_photon(std::optional<double> screen_to_camera_ms) {
  const auto to_scene = figure_at(json, "/latency_ms/p50"), to_screen = figure_at(json, "/screen_latency_ms/p50");
  const auto drawing = to_scene && to_screen ? std::optional(*to_screen - *to_scene) : std::nullopt;
  Figures motion{{"ms", 0}, {"legs_ms", Figures::object()}, {"not_measured", Figures::array()}};
  double sum = 0;
  for (const auto& [leg, time] :
       {std::pair("waiting_for_a_frame", std::optional(to_milliseconds(Pipeline::kFramePeriod / 2))),
        {"frame_to_scene", to_scene},
        {"smoothing", figure_at(json, "/pose_lag_ms/smoothing")},
        {"prediction", figure_at(json, "/pose_lag_ms/prediction")},
        {"scene_to_screen", drawing},
        {"display_and_camera", screen_to_camera_ms}}) {
    if (time) motion["legs_ms"][leg] = to_milliseconds(*time / 1000);
    if (!time) motion["not_measured"].push_back(leg);
    sum += time.value_or(0);
  }
  motion["ms"] = to_milliseconds(sum / 1000);
  json["motion_to_photon"] = motion;
}

std::vector<std::string> LatencyReport::missed_budgets() const {
  std::vector<std::string> names;
  for (const Figures& budget : json.value("budgets", Figures::array())) {
    if (budget["met"] == false) names.push_back(budget["name"]);
  }
  return names;
}

void LatencyReport::compare_with(const Figures& earlier) {
  json["earlier"] = earlier;
  json["earlier"].erase("earlier");
}

Page LatencyReport::page() const {
  Page page{"Fitmirror latency", "", {describe_run(json)}, plots};
  Page::Section times{"Times (ms)", {{"", "p50", "p99", "p99.9", "max", "count"}}};
  for (const auto& [name, path] : kDistributions) {
    const auto figure = [&, base = path](const char* key) { return figure_at(json, fmt::format("{}/{}", base, key)); };
    if (!figure("count")) continue;
    times.rows.push_back({name});
    for (const char* rank : kRanks) times.rows.back().push_back(fmt::format("{:.2f}", figure(rank).value()));
    times.rows.back().push_back(fmt::format("{:.0f}", figure("count").value()));
  }
  page.sections.push_back(times);
  if (json.contains("quality")) page.sections.push_back(describe_quality(json["quality"]));
  if (json.contains("motion_to_photon")) page.sections.push_back(describe_legs(json["motion_to_photon"]));
  if (json.contains("budgets")) {
    Page::Section budgets{"Budgets", {{"", "limit", "measured", ""}}};
    for (const Figures& budget : json["budgets"]) {
      const char* over = budget["decides"] == true ? "MISSED" : "missed (counts under --strict)";
      budgets.rows.push_back({budget["name"], fmt::format("{:.3g}", budget["limit"].get<double>()),
                              fmt::format("{:.2f}", budget["measured"].get<double>()),
                              budget["met"] == true ? "met" : over});
    }
    page.sections.push_back(budgets);
    page.verdict = missed_budgets().empty() ? "The budgets are met."
                                            : fmt::format("A budget is missed: {}.", fmt::join(missed_budgets(), "; "));
  } else {
    page.verdict =
        fmt::format("Screen to camera: {:.1f} ms, give or take {:.1f}.", figure_at(json, "/loopback/delay_ms").value(),
                    figure_at(json, "/loopback/margin_ms").value());
  }
  if (json.contains("earlier")) page.sections.push_back(compare_runs(json, json["earlier"]));
  return page;
}

Figures LatencyReport::load(const std::filesystem::path& file) {
  constexpr int kDeepest = 16;
  Figures earlier;
  try {
    earlier = Figures::parse(read_text_file(file, 16 * kMebibyte), [&](int depth, auto, const Figures&) {
      if (depth > kDeepest) throw InputError(file, "is not a report of `fitmirror bench`: it is nested too deeply");
      return true;
    });
  } catch (const Figures::exception& error) {
    throw InputError(file, fmt::format("is not the JSON of `fitmirror bench`: {}", error.what()));
  }
  if (figure_at(earlier, "/version").value_or(1) > kVersion)
    throw InputError(file, "is from a later release; upgrade Fitmirror");
  if (!figure_at(earlier, "/latency_ms/p50") && !figure_at(earlier, "/loopback/delay_ms"))
    throw InputError(file, "is not a report of `fitmirror bench`: it has no latency_ms");
  return earlier;
}

}  // namespace fitmirror
