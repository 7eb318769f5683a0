#pragma once

#include <memory>

#include "config/settings.h"
#include "daemon/commands/commands.h"
#include "hal/recording.h"

namespace fitmirror {

/// Throws InputError.
std::unique_ptr<Sensor> open_source(const SourceOptions& options, const Settings& settings, Recording::AtEnd at_end);

}  // namespace fitmirror
