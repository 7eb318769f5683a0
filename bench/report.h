#pragma once

#include <fmt/format.h>

#include <filesystem>
#include <span>
#include <string>

namespace fitmirror::bench {

/// Prints figures against their targets, and remembers whether any was missed.
class Report {
 public:
  void note(const std::string& name, double value, const char* unit) { line(name, value, unit, ""); }
  void at_most(const std::string& name, double value, const char* unit, double target) {
    judge(name, value, unit, fmt::format("<= {}", target), value <= target);
  }
  void at_least(const std::string& name, double value, const char* unit, double target) {
    judge(name, value, unit, fmt::format(">= {}", target), value >= target);
  }
  [[nodiscard]] bool missed() const { return missed_; }

 private:
  void judge(const std::string& name, double value, const char* unit, const std::string& target, bool met) {
    missed_ = missed_ || !met;
    line(name, value, unit, fmt::format("target {:<8} {}", target, met ? "ok" : "MISSED"));
  }
  void line(const std::string& name, double value, const char* unit, const std::string& verdict) {
    fmt::print(out_, "{:<62}{:9.3f} {:<3} {}\n", name, value, unit, verdict);
    std::fflush(out_);
  }

  std::FILE* out_ = stdout;
  bool missed_ = false;
};

using Paths = std::span<const std::filesystem::path>;

void score_recordings(Paths parents, Report& report);
void score_clips(Paths clips, Report& report);
void score_strokes(Paths, Report& report);
void score_behaviour(Paths words, Report& report);
void score_visits(Paths names, Report& report);
void score_hands(Paths folder, Report& report);
void score_clothed(Paths, Report& report);
void score_films(Paths table_and_films, Report& report);
void score_dressed(Paths table_and_films, Report& report);
void score_completion(Paths women_and_men, Report& report);
void score_wear(Paths clips, Report& report);
void score_cloth(Paths, Report& report);
void score_light(Paths, Report& report);
void score_lag(Paths, Report& report);
void score_sizes(Paths table_and_films, Report& report);
void score_scans(Paths folders, Report& report);
void score_formats(Paths paths, Report& report);
void score_squats(Paths paths, Report& report);
void score_knees(Paths meshes, Report& report);
void score_avatars(Paths table_and_picture, Report& report);

}  // namespace fitmirror::bench
