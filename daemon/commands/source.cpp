#include "daemon/commands/source.h"

#include "config/input_error.h"
#include "daemon/kiosk/demo_visit.h"
#include "hal/kinect/kinect.h"
#include "hal/log.h"
#include "sim/shopper/simulated_shopper.h"

namespace fitmirror {
namespace {
std::unique_ptr<Sensor> simulate(const SourceOptions& options, Recording::AtEnd at_end) {
  Staging staging{.camera = {}, .roles = {}, .repeat = at_end == Recording::AtEnd::kRepeat, .seed = options.person + 1};
  if (options.clip.empty()) {
    const Script script(options.script.empty() ? demo_visit() : options.script);
    staging.seconds = script.duration();
    staging.roles.push_back(simulated_person(options.person, perform(script)));
  } else {
    const Clip clip = Clip::load_bvh(options.clip);
    staging.seconds = std::max(clip.duration(), 0.1);
    staging.roles.push_back(simulated_person(options.person, perform(clip)));
  }
  return std::make_unique<SimulatedShopper>(std::move(staging));
}
}  // namespace

std::unique_ptr<Sensor> open_source(const SourceOptions& options, const Settings& settings, Recording::AtEnd at_end) {
  std::string name = options.name;
  if (name == "auto") {
    name = kinect_is_plugged_in() ? "kinect" : "simulated";
    if (name == "simulated") log_line("no Kinect is plugged in, so this is the simulated shopper");
  }
  if (name == "simulated") return simulate(options, at_end);
  if (!options.script.empty() || !options.clip.empty() || options.person != 0) {
    throw InputError("--script, --clip and --person need --source simulated");
  }
  if (name == "kinect")
    return std::make_unique<Kinect>(std::vector<std::string>{"/proc/self/exe", "capture"}, settings.sensor);
  return std::make_unique<Recording>(name, at_end);
}

}  // namespace fitmirror
