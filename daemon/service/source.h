#pragma once

#include <functional>
#include <memory>

#include "config/settings.h"
#include "daemon/kiosk/shop_config.h"
#include "daemon/service/run.h"
#include "hal/recording.h"

namespace fitmirror {

/// Throws InputError.
std::unique_ptr<Sensor> open_source(const SourceOptions& options, const Settings& settings, Recording::AtEnd at_end);

/// A folder or an .oni file. Throws InputError.
std::unique_ptr<Sensor> open_recording(const std::filesystem::path& path,
                                       Recording::AtEnd at_end = Recording::AtEnd::kStop);

/// "simulated", "recording", or "kinect" for any camera, as calibrations name them.
std::string kind_of_source(const Sensor& sensor);

/// Null if there is no calibration. The system's counts only for the kind of source that it was made with.
/// Throws InputError.
std::shared_ptr<const EmptyScene> load_empty_scene(const SensorSettings& settings, const Sensor& sensor);

/// The settings file with the flags over it. Throws InputError.
Settings settings_for(const RunOptions& options);
Settings with_flags(Settings settings, const RunOptions& options);

/// With its empty scene, and its problems logged. `before` is the shop that it replaces, if any. Throws InputError.
ShopConfig open_shop(const Settings& settings, const Sensor& sensor, const ShopConfig* before = nullptr);

/// Hands `take` the frames of the first `seconds`, or with 0 all of them, until it returns false, the source falls
/// silent or a signal asks to stop.
void read_frames(Sensor& sensor, double seconds, const std::function<bool(const Frame&)>& take);

}  // namespace fitmirror
