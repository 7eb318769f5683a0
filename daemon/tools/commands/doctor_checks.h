#pragma once

#include "config/settings.h"
#include "daemon/service/health.h"
#include "hal/capture/usb.h"
#include "hal/connectors.h"

/// The checks that `doctor` makes of the computer.
namespace fitmirror {

struct Finding {
  enum class Verdict : std::uint8_t { kGood, kWarning, kFailure };
  std::string subject;
  Verdict verdict = Verdict::kGood;
  std::string found;
  std::string advice{};  ///< What to do, unless it is good.
};
using Findings = std::vector<Finding>;

void check_usb(const UsbSurvey& bus, Findings& findings);
/// `mirror` is the one that is running, if any.
void check_display(const DisplaySettings& settings, const std::optional<Health>& mirror, Findings& findings);

/// Opens a context in memory, so it disturbs no mirror that is running.
void check_graphics(const DisplaySettings& settings, Findings& findings);

void check_scheduling(const std::optional<Health>& mirror, Findings& findings);
void check_disk(const std::filesystem::path& folder, Findings& findings);

}  // namespace fitmirror
