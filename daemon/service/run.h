#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace fitmirror {

/// Where frames come from, as the command line says it.
struct SourceOptions {
  std::string name = "sensor";
  std::string script, situation, sensor_kind;
  std::filesystem::path clip, mannequin;
  std::uint32_t person = 0;
};

/// The flags of `fitmirror run`.
struct RunOptions {
  SourceOptions source;
  std::filesystem::path settings, catalogue, calibration, screenshot, pictures, events, metrics;
  std::string size, view, garment;
  double seconds = 0;
  double pictures_per_second = 1;
  bool virtual_clock = false;
  bool overlay = false;
  bool unattended = false;
};

/// Runs the mirror until it is asked to stop. Throws InputError for bad input, and any other exception for other
/// failures.
void run(const RunOptions& options);

}  // namespace fitmirror
