#include "config/input_error.h"
#include "daemon/service/source.h"
#include "daemon/service/status_file.h"
#include "daemon/tools/catalogue/garment_trial.h"
#include "daemon/tools/commands/commands.h"
#include "daemon/tools/commands/doctor_checks.h"
#include "daemon/vision/vision.h"
#include "hal/photo_file.h"
#include "render/typesetter.h"

namespace fitmirror {
namespace {
using enum Finding::Verdict;

Settings check_settings(const std::filesystem::path& named, Findings& findings) {
  try {
    Settings settings = find_settings(named);
    const bool has_file = !named.empty() || std::filesystem::exists(kSystemSettings);
    findings.push_back(
        {"settings", kGood, has_file ? (named.empty() ? kSystemSettings : named.string()) : "the defaults"});
    return settings;
  } catch (const InputError& error) {
    findings.push_back({"settings", kFailure, error.what(),
                        "Mend that. Until then the service uses the last good settings, if it has any."});
    return {};
  }
}

void check_catalogue(const Settings& settings, Findings& findings) {
  constexpr const char* kAdvice = "Mend that, and try the folder with `fitmirror garment check`.";
  try {
    const ShopConfig shop = ShopConfig::load(settings);
    for (const std::string& problem : shop.problems) findings.push_back({"catalogue", kFailure, problem, kAdvice});
    std::string shown;
    for (const Garment& garment : shop.garments) {
      for (const Colourway& colourway : garment.colourways) {
        if (!colourway.picture.empty()) read_photo(colourway.picture, 1);
      }
      shown += shown_text_of(garment);
    }
    for (int id = 0; id < text::kCount; ++id) shown += shop.texts[id];
    if (const std::string missing = Typesetter(settings.display.font).missing_from(shown); !missing.empty())
      findings.push_back({"fonts", kWarning, "no installed font has " + missing, Typesetter::kFontAdvice});
    if (!shop.garments.empty())
      findings.push_back({"catalogue", kGood, fmt::format("{} garments", shop.garments.size())});
  } catch (const InputError& error) {
    findings.push_back({"catalogue", kFailure, error.what(), kAdvice});
  }
}

std::shared_ptr<const EmptyScene> check_calibration(const Settings& settings, const Sensor& sensor,
                                                    Findings& findings) {
  constexpr const char* kAdvice =
      "Run `sudo fitmirror calibrate`, so that a dummy or a rail is never taken for a shopper.";
  try {
    auto scene = load_empty_scene(settings.sensor, sensor);
    findings.push_back(scene ? Finding{"calibration", kGood, "the empty scene is stored"}
                             : Finding{"calibration", kWarning, "the empty scene is not stored", kAdvice});
    return scene;
  } catch (const InputError& error) {
    findings.push_back({"calibration", kFailure, error.what(), kAdvice});
    return nullptr;
  }
}

void check_frames(const Settings& settings, Sensor& sensor, const EmptyScene* empty, Findings& findings) {
  constexpr double kSeconds = 3;
  constexpr double kMinRate = 27;
  constexpr float kGoodDepthShare = 0.6F;
  const auto vision = std::make_unique<Vision>(settings, sensor.format());
  vision->configure(settings, empty);
  Observation seen;
  int frames = 0;
  std::string colour;
  read_frames(sensor, kSeconds, [&](const Frame& frame) {
    const ColourImage& finest = frame.finest_colour();
    if (!finest.empty()) colour = fmt::format("{} x {}", finest.width, finest.height);
    return seen = vision->process(frame), ++frames, true;
  });
  const std::string found =
      fmt::format("{:.0f} a second, with depth in {:.0f}% of the view", frames / kSeconds, 100 * seen.depth_share);
  if (frames == 0) {
    return findings.push_back({"frames", kFailure, "none arrive: " + sensor.health().fault,
                               "Unplug its power for ten seconds, and try again."});
  }
  if (sensor.live() && frames / kSeconds < kMinRate) {
    findings.push_back({"frames", kWarning, found, "Give the sensor a USB controller of its own, with no hub."});
  } else if (seen.depth_share < kGoodDepthShare) {
    findings.push_back(
        {"frames", kWarning, found, "Keep sunlight, halogen lamps, mirrors and other depth cameras out of its view."});
  } else {
    findings.push_back({"frames", kGood, found});
  }
  findings.push_back(colour.empty() ? Finding{"colour", kWarning, "none arrives, so shoppers see the avatar",
                                              "If the sensor has a colour camera, give it a USB controller of its own."}
                                    : Finding{"colour", kGood, colour});
  if (seen.knocked)
    findings.push_back({"aim", kWarning, "the sensor has moved since it was calibrated",
                        "Aim it, and run `sudo fitmirror calibrate`."});
  findings.push_back(seen.floor_seen
                         ? Finding{"floor", kGood, fmt::format("{:.2f} m below the sensor", seen.mounting.height)}
                         : Finding{"floor", kWarning, "none shows",
                                   "Aim the sensor lower, or lay a matt mat on a glossy or black floor."});
}

void check_source(const SourceOptions& source, const Settings& settings, bool mirror_runs, Findings& findings) {
  const auto failures = [&] { return std::ranges::count(findings, kFailure, &Finding::verdict); };
  const auto sensor = open_source(source, settings, Recording::AtEnd::kStop);
  const auto before_usb = failures();
  if (sensor->live()) check_usb(survey_usb(), findings);
  const bool can_look = !sensor->live() || (failures() == before_usb && !mirror_runs);
  const auto empty_scene = check_calibration(settings, *sensor, findings);
  try {
    if (can_look) check_frames(settings, *sensor, empty_scene.get(), findings);
  } catch (const InputError& error) {
    findings.push_back({"frames", kFailure, error.what(), "Record it again."});
  }
}

void check_mirror(const Health& mirror, Findings& findings) {
  if (!is_answering(mirror))
    return findings.push_back({"mirror", kFailure, "it has hung", "Run `sudo systemctl restart fitmirror`."});
  findings.push_back(mirror.problems.empty()
                         ? Finding{"mirror", kGood, mirror.headline()}
                         : Finding{"mirror", kWarning, mirror.headline(), "`fitmirror status` says more."});
}

void print_findings(const Findings& findings, bool as_json) {
  constexpr std::array kWords{"ok", "warning", "failure"};
  nlohmann::ordered_json checks;
  for (const auto& [subject, verdict, found, advice] : findings) {
    const char* word = kWords[static_cast<int>(verdict)];
    checks.push_back({{"check", subject}, {"verdict", word}, {"found", found}, {"advice", advice}});
    if (as_json) continue;
    fmt::print("{:<8} {:<12} {}\n", word, subject, found);
    if (!advice.empty()) fmt::print("{:<21} {}\n", "", advice);
  }
  if (as_json) fmt::print("{}", printable(nlohmann::ordered_json{{"checks", checks}}, 2));
}
}  // namespace

void doctor(const DoctorOptions& options) {
  Findings findings;
  const std::vector<Health> mirrors = running_mirrors();
  const auto mirror = mirrors.empty() ? std::nullopt : std::optional(mirrors.front());
  const Settings settings = check_settings(options.settings, findings);
  check_catalogue(settings, findings);
  check_source(options.source, settings, mirror.has_value(), findings);
  check_display(settings.display, mirror, findings);
  check_graphics(settings.display, findings);
  check_scheduling(mirror, findings);
  check_disk(std::filesystem::path(Calibration::kSystemFile).parent_path(), findings);
  if (mirror) check_mirror(*mirror, findings);
  print_findings(findings, options.json);
  std::fflush(stdout);
  const auto failures = std::ranges::count(findings, kFailure, &Finding::verdict);
  if (failures > 0) throw std::runtime_error(fmt::format("{} of the checks failed", failures));
}

}  // namespace fitmirror
