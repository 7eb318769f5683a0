#pragma once

#include <cmath>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

/// Each command throws InputError for bad input, and any other exception for other failures.
#include "daemon/service/run.h"

namespace fitmirror {

/// To four decimals, for JSON.
inline double rounded(double value) { return std::round(value * 1e4) / 1e4; }

struct AnalyzeOptions {
  std::filesystem::path recording, masks, overlay, settings, calibration;
};
void analyze(const AnalyzeOptions& options);

struct TryOnOptions {
  std::filesystem::path recording, out, settings, calibration;
  std::vector<std::filesystem::path> garments;
  std::vector<std::string> sizes;  ///< In the order of the garments, as are the colourways.
  std::vector<int> colourways;
  std::string frames;
  double scale = 1;
};
void try_on(const TryOnOptions& options);

struct RecordOptions {
  SourceOptions source;
  std::filesystem::path folder, settings;
  double seconds = 0;
};
void record(const RecordOptions& options);

struct CalibrateOptions {
  SourceOptions source;
  std::filesystem::path settings, out;
  double seconds = 3;
  std::optional<double> wait;
};
void calibrate(const CalibrateOptions& options);

struct DoctorOptions {
  SourceOptions source;
  std::filesystem::path settings;
  bool json = false;
};
void doctor(const DoctorOptions& options);

struct DaemonOptions {
  int pid = 0;  ///< 0 for whichever is running.
  bool json = false;
};
void show_status(const DaemonOptions& options);
void reload_daemon(const DaemonOptions& options);

struct BenchOptions {
  RunOptions run;
  std::filesystem::path html, trace, save, compare, loopback_report;
  bool no_draw = false, json = false, loopback = false, strict = false;
  std::optional<double> simulated_delay_ms;
  double median_ms = 16, p99_ms = 25, missed_percent = 0.1;
};
void run_bench(const BenchOptions& options);

struct BodyOptions {
  std::vector<std::optional<std::string>> lengths;  ///< In the order of `measurement_names`.
  std::string size, form;
  std::filesystem::path out;
  std::optional<float> tape_tension;
  bool json = false;
};
struct GarmentOptions {
  std::filesystem::path source, body, out, clip;
  std::string style, fabric, name;
  std::string part;  ///< "upper" or "lower", of a file with two garments.
  int colourway = 1;
  bool json = false;
};
void import_garment(const GarmentOptions& options);
void preview_garment(const GarmentOptions& options);
void check_garment(const GarmentOptions& options);

/// Only the second program has these two.
struct PhotoOptions {
  std::filesystem::path front, back, sizes, out;
  std::string style, fabric, wearer, name, price, link;
};
void make_garment_from_photo(const PhotoOptions& options);

struct FeedOptions {
  std::filesystem::path feed, photos, charts, out;
  std::string currency, site, wearer, size_system;
  bool prune = false;
};
void import_catalogue(const FeedOptions& options);

struct MotionOptions {
  std::filesystem::path file;
  std::string script;
  double from = 0, seconds = 0;
  double rate = 30;  ///< Of control points.
};
struct MannequinOptions {
  std::filesystem::path source, out, garment, outlines;
  MotionOptions motion;
  std::vector<std::string> sizes;
  std::string rig, format, element = "rotating";
  float turn = 0, angle = 120;  ///< Degrees.
  bool json = false;
};
void mannequin_from_scan(const MannequinOptions& options);
void animate_mannequin(const MannequinOptions& options);
void convert_motion(const MannequinOptions& options);
void print_chain_end(const MannequinOptions& options);
void test_wear(const MannequinOptions& options);
void bend_knee(const MannequinOptions& options);

std::vector<std::string> measurement_names();
void make_body(const BodyOptions& options);

}  // namespace fitmirror
