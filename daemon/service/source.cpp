#include "daemon/service/source.h"

#include "config/input_error.h"
#include "config/text.h"
#include "daemon/kiosk/demo_visit.h"
#include "daemon/vision/shopper/foreground.h"
#include "hal/capture/live_sensor.h"
#include "hal/capture/oni_file.h"
#include "hal/clock.h"
#include "hal/log.h"
#include "hal/resampling.h"
#include "hal/signals.h"
#include "sim/body/body_file.h"
#include "sim/shopper/situations.h"

namespace fitmirror {
namespace {
std::vector<std::string> capture_command() { return {"/proc/self/exe", "capture"}; }

std::unique_ptr<Sensor> simulate(const SourceOptions& options, int rotation, Recording::AtEnd at_end) {
  Staging staging{.camera = turned({}, rotation),
                  .people = {},
                  .repeat = at_end == Recording::AtEnd::kRepeat,
                  .seed = options.person + 1};
  if (options.clip.empty()) {
    const Script script(options.script.empty() ? demo_visit() : options.script);
    staging.seconds = script.duration();
    staging.people.push_back(simulated_person(options.person, perform(script)));
  } else {
    const Clip clip = Clip::load_bvh(options.clip);
    staging.seconds = std::max(clip.duration(), 0.1);
    staging.people.push_back(simulated_person(options.person, perform(clip)));
  }
  if (!options.mannequin.empty()) staging.people.front().scanned = load_body(options.mannequin);
  if (const auto* kind = std::ranges::find(kSensorKindNames, options.sensor_kind); kind != kSensorKindNames.end())
    staging.quirks.kind = static_cast<SensorKind>(kind - kSensorKindNames.begin());
  if (const auto* name = std::ranges::find(kSituationNames, options.situation); name != kSituationNames.end())
    arrange(static_cast<Situation>(name - kSituationNames.begin()), staging);
  return std::make_unique<SimulatedShopper>(std::move(staging));
}

/// A bare word that names no file was probably not meant as a recording.
void refuse_mistyped_source(const std::string& name) {
  const std::vector<std::string> sources{"sensor", "kinect", "openni2", "simulated", "auto"};
  if (std::error_code error; name.find_first_of("/.") != std::string::npos || std::filesystem::exists(name, error))
    return;
  throw InputError(fmt::format("--source: there is no recording \"{}\", and the other sources are {}{}", name,
                               fmt::join(sources, ", "), typo_hint(name, sources)));
}
}  // namespace

std::unique_ptr<Sensor> open_source(const SourceOptions& options, const Settings& settings, Recording::AtEnd at_end) {
  std::string name = options.name;
  if (name == "auto") {
    name = survey_usb().camera ? "sensor" : "simulated";
    if (name == "simulated") log_line("no sensor is plugged in, so this is the simulated shopper");
  }
  if (name == "simulated") return simulate(options, settings.sensor.rotation, at_end);
  if (!options.script.empty() || !options.clip.empty() || !options.mannequin.empty() || options.person != 0) {
    throw InputError("--script, --clip, --mannequin and --person need --source simulated");
  }
  if (!options.situation.empty() || !options.sensor_kind.empty())
    throw InputError("--situation and --sensor-kind need --source simulated");
  std::optional<CaptureLibrary> library;
  if (name == "kinect") library = CaptureLibrary::kFreenect;
  if (name == "openni2") library = CaptureLibrary::kOpenNi;
  if (!library && name != "sensor") {
    refuse_mistyped_source(name);
    return open_recording(name, at_end);
  }
  return std::make_unique<LiveSensor>(capture_command(), settings.sensor, CapturePatience{}, survey_usb, library);
}

std::unique_ptr<Sensor> open_recording(const std::filesystem::path& path, Recording::AtEnd at_end) {
  if (is_oni_file(path)) return std::make_unique<OniFile>(capture_command(), path, at_end);
  return std::make_unique<Recording>(path, at_end);
}

std::string kind_of_source(const Sensor& sensor) {
  if (sensor.live()) return "kinect";
  return dynamic_cast<const SimulatedShopper*>(&sensor) != nullptr ? "simulated" : "recording";
}

std::shared_ptr<const EmptyScene> load_empty_scene(const SensorSettings& settings, const Sensor& sensor) {
  const bool named = !settings.calibration.empty();
  const std::filesystem::path file = named ? settings.calibration : Calibration::kSystemFile;
  if (std::error_code error; !std::filesystem::exists(file, error)) return nullptr;
  const Calibration calibration = Calibration::load(file);
  if (!named && calibration.source != kind_of_source(sensor)) return nullptr;
  auto scene = std::make_shared<const EmptyScene>(calibration);
  if (const Intrinsics format = sensor.format(); !scene->matches(format, grid_stride(format))) {
    throw InputError(file,
                     fmt::format("is for pictures of {} x {}, and these are {} x {}; run `fitmirror calibrate` again",
                                 calibration.camera.width, calibration.camera.height, format.width, format.height));
  }
  return scene;
}

Settings settings_for(const RunOptions& options) { return with_flags(find_settings(options.settings), options); }

Settings with_flags(Settings settings, const RunOptions& options) {
  if (!options.size.empty()) set_window_size(settings.display, options.size);
  if (!options.view.empty())
    settings.display.view = options.view == "avatar" ? ViewChoice::kAvatar : ViewChoice::kMirror;
  if (!options.catalogue.empty()) settings.shop.catalogue = options.catalogue;
  if (!options.garment.empty()) settings.shop.first_garment = options.garment;
  if (!options.calibration.empty()) settings.sensor.calibration = options.calibration;
  if (!options.metrics.empty()) settings.fleet.metrics = options.metrics;
  return settings;
}

ShopConfig open_shop(const Settings& settings, const Sensor& sensor, const ShopConfig* before) {
  ShopConfig shop = ShopConfig::load(settings, before);
  try {
    shop.empty_scene = load_empty_scene(settings.sensor, sensor);
    if (!shop.empty_scene && !settings.sensor.calibration.empty())
      shop.problems.push_back(settings.sensor.calibration.string() + " is missing; run `fitmirror calibrate`");
  } catch (const InputError& error) {
    // Nobody asked for the system's file by name, and a mirror without it is better than none.
    if (before != nullptr || !settings.sensor.calibration.empty()) throw;
    shop.problems.emplace_back(error.what());
  }
  for (const std::string& problem : shop.problems) log_event(Severity::kWarning, "catalogue", problem);
  return shop;
}

void read_frames(Sensor& sensor, double seconds, const std::function<bool(const Frame&)>& take) {
  constexpr double kPatienceForFirstFrame = 20;
  constexpr double kPatienceForNextFrame = 3;
  std::optional<double> first_time;
  double deadline = monotonic_seconds() + kPatienceForFirstFrame;
  for (Frame frame; !stop_requested() && monotonic_seconds() < deadline;) {
    const ReadResult result = sensor.read(frame);
    if (result == ReadResult::kEnded) break;
    if (result == ReadResult::kNothingYet) continue;
    first_time = first_time.value_or(frame.time);
    if ((seconds > 0 && frame.time - *first_time > seconds - 1e-3) || !take(frame)) break;
    deadline = monotonic_seconds() + kPatienceForNextFrame;
  }
}

}  // namespace fitmirror
