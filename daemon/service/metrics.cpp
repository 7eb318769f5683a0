#include "daemon/service/metrics.h"

#include <fmt/format.h>

#include "config/text.h"

namespace fitmirror {
namespace {
/// One byte that is not UTF-8 would make node_exporter drop the whole file.
std::string label_value(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : decode_text(text)) {
    if (c == '\\' || c == '"' || c == '\n') quoted += '\\';
    quoted += c == '\n' ? 'n' : c;
  }
  return quoted + '"';
}

class Exposition {
 public:
  void family(std::string_view name, std::string_view type, std::string_view help) {
    name_ = name;
    text += fmt::format("# HELP fitmirror_{0} {1}\n# TYPE fitmirror_{0} {2}\n", name, help, type);
  }
  template <class Number>
  void sample(std::string_view suffix, Number value) {
    text += fmt::format("fitmirror_{}{} {}\n", name_, suffix, static_cast<double>(value));
  }
  template <class Number>
  void single(std::string_view name, Number value, std::string_view help) {
    family(name, name.ends_with("_total") ? "counter" : "gauge", help);
    sample("", value);
  }
  void histogram(std::string_view name, const Histogram& seconds, std::string_view help) {
    family(name, "histogram", help);
    for (const double edge : {0.008, 0.012, 0.016, 0.025, 0.033, 0.05, 0.075, 0.1, 0.25, 1.0})
      sample(fmt::format("_bucket{{le=\"{}\"}}", edge), seconds.count_up_to(edge));
    const std::uint64_t all = seconds.count_up_to(1e9);
    sample("_bucket{le=\"+Inf\"}", all);
    sample("_sum", seconds.sum());
    sample("_count", all);
  }

  std::string text;

 private:
  std::string_view name_;
};
}  // namespace

void UsageCounters::count(const Event& event) {
  const std::lock_guard lock(mutex_);
  visits_ += event.kind == Event::Kind::kArrived ? 1 : 0;
  if (event.kind == Event::Kind::kLeft) in_this_visit_.clear();
  if (event.kind != Event::Kind::kSize || event.garment == nullptr) return;
  const Item item(decode_text(event.garment->id), event.garment->size_label(event.piece.size));
  if (!in_this_visit_.insert(item).second) return;
  names_[item.first] = event.garment->name;
  ++try_ons_[item];
  ++all_try_ons_;
}

void UsageCounters::add_totals(Health& health) const {
  const std::lock_guard lock(mutex_);
  health.visits = visits_;
  health.try_ons = all_try_ons_;
}

std::string UsageCounters::metrics(const Health& health, const Timings& timings) const {
  Exposition out;
  out.family("build_info", "gauge", "The release.");
  out.sample(fmt::format("{{version={}}}", label_value(health.release)), 1);
  out.single("uptime_seconds", health.uptime_seconds, "Since the mirror started.");
  out.single("problems", health.problems.size(), "How many problems `fitmirror status` lists.");
  out.single("sensor_up", health.sensor_up, "Whether frames arrive.");
  out.single("sensor_reconnects_total", health.reconnects, "How often frames stopped and came back.");
  out.single("sensor_colour_stopped", health.colour_stopped, "Whether depth arrives with no colour.");
  out.single("sensor_calibrated", health.calibrated, "Whether the empty scene is stored.");
  out.single("sensor_knocked", health.knocked, "Whether the sensor has moved since it was calibrated.");
  out.single("sensor_valid_depth_ratio", health.depth_share, "The share of pixels with a depth.");
  out.single("display_up", health.display_up, "Whether a screen is open.");
  out.single("frames_total", timings.vision.work.count(), "Frames that went through vision.");
  out.single("frames_dropped_total", health.dropped_frames, "Frames that vision had no time for.");
  out.single("pictures_total", timings.drawing.work.count(), "Pictures shown.");
  out.family("deadlines_missed_total", "counter", "Periods by which a stage was late.");
  for (const StageTimings* stage : {&timings.vision, &timings.matting, &timings.simulation, &timings.drawing})
    out.sample(fmt::format("{{stage=\"{}\"}}", stage->name), stage->missed.load());
  out.histogram("scene_latency_seconds", timings.to_scene, "From a frame's arrival to its scene.");
  out.histogram("screen_latency_seconds", timings.to_screen, "From a frame's arrival to its picture.");
  out.single("cloth_quality", health.cloth_quality, "From 0 to 2, the best.");
  out.single("drawing_quality", health.drawing_quality, "From 0 to 2, the best.");
  out.single("drawing_lines", health.drawing_lines, "That the picture is drawn with, along its shorter side.");
  out.single("real_time", health.real_time, "Whether the stages have real-time priority.");
  out.single("resident_memory_bytes", health.resident_megabytes * 1e6, "Of the daemon.");
  out.single("garments", health.garments, "In the catalogue.");
  out.single("catalogue_problems", health.catalogue_problems, "Mostly garments that did not load.");
  out.single("last_reload_successful", health.reload_failure.empty() && health.start_failure.empty(),
             "0 while old settings stand in for bad ones.");

  const std::lock_guard lock(mutex_);
  out.single("visits_total", visits_, "Shoppers found.");
  out.family("try_ons_total", "counter", "Visits in which a garment was worn in a size.");
  for (const auto& [item, count] : try_ons_) {
    out.sample(fmt::format("{{garment={},name={},size={}}}", label_value(item.first),
                           label_value(names_.at(item.first)), label_value(item.second)),
               count);
  }
  return out.text;
}

}  // namespace fitmirror
