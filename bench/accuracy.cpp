// Accuracy runs. The pages under docs/ give each command with its figures. Exits with 1 when a target is missed.
#include <array>
#include <vector>

#include "bench/report.h"

int main(int argc, char** argv) {
  using namespace fitmirror::bench;
  struct Run {
    std::string_view name, arguments;
    std::size_t fewest_paths;
    void (*score)(Paths, Report&);
  };
  const std::array runs{Run{"recordings", "DIR... (with a recording in each folder)", 1, score_recordings},
                        Run{"clips", "BVH... [SENSOR_KIND]", 1, score_clips},
                        Run{"strokes", "", 0, score_strokes},
                        Run{"behaviour", "[SENSOR_KIND]", 0, score_behaviour},
                        Run{"visits", "[SITUATION...] [SENSOR_KIND]", 0, score_visits},
                        Run{"hands", "DIR (with open/ and closed/)", 1, score_hands},
                        Run{"clothed", "", 0, score_clothed},
                        Run{"films", "MEASUREMENTS.csv FILMS_DIR", 2, score_films},
                        Run{"dressed", "MEASUREMENTS.csv FILMS_DIR", 2, score_dressed},
                        Run{"sizes", "MEASUREMENTS.csv FILMS_DIR", 2, score_sizes},
                        Run{"wear", "BVH...", 1, score_wear},
                        Run{"cloth", "", 0, score_cloth},
                        Run{"light", "", 0, score_light},
                        Run{"lag", "", 0, score_lag},
                        Run{"completion", "ANSUR_WOMEN.csv ANSUR_MEN.csv", 2, score_completion},
                        Run{"scans", "BODIES_DIR SCRATCH_DIR", 2, score_scans},
                        Run{"formats", "MESH SCRATCH_DIR BVH...", 3, score_formats},
                        Run{"squats", "TROUSERS_DIR MESH...", 2, score_squats},
                        Run{"knees", "MESH...", 1, score_knees},
                        Run{"avatars", "MEASUREMENTS.csv SHEET.png", 2, score_avatars}};
  const std::vector<std::filesystem::path> words(argv + 1, argv + argc);
  for (const Run& run : runs) {
    if (words.size() <= run.fewest_paths || words.front() != run.name) continue;
    try {
      Report report;
      run.score(std::span(words).subspan(1), report);
      return report.missed() ? 1 : 0;
    } catch (const std::exception& error) {
      fmt::print(stderr, "{}\n", error.what());
      return 2;
    }
  }
  for (const Run& run : runs) fmt::print(stderr, "usage: accuracy {} {}\n", run.name, run.arguments);
  return 2;
}
