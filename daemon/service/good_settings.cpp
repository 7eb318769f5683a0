#include "daemon/service/good_settings.h"

#include "config/files.h"
#include "config/input_error.h"
#include "daemon/service/source.h"
#include "hal/log.h"

namespace fitmirror {
namespace {
std::string bytes_if_any(const std::filesystem::path& file) {
  std::error_code error;
  return std::filesystem::is_regular_file(file, error) ? read_file(file, kMebibyte) : "";
}
}  // namespace

GoodSettings::GoodSettings(const RunOptions& options)
    : options_(options), file_(options.settings.empty() ? kSystemSettings : options.settings) {
  if (const char* folder = std::getenv("STATE_DIRECTORY"))
    copy_ = std::filesystem::path(folder) / "last-good-settings.toml";
}

void GoodSettings::try_current(const Trial& trial) const {
  if (copy_.empty()) return trial(settings_for(options_));
  const std::string tried = bytes_if_any(file_);
  trial(settings_for(options_));
  try {
    // The file may have been saved again during the trial.
    if (tried == bytes_if_any(file_) && tried != bytes_if_any(copy_)) store_file(copy_, tried);
  } catch (const std::exception& error) {
    log_event(Severity::kWarning, "disk", error.what());
  }
}

std::string GoodSettings::try_current_or_last(const Trial& trial) const {
  try {
    try_current(trial);
    return {};
  } catch (const InputError& error) {
    if (std::error_code none; !std::filesystem::exists(copy_, none)) throw;
    try {
      trial(with_flags(load_settings(copy_, file_), options_));
    } catch (const InputError&) {
      throw InputError(error.what());
    }
    log_event(Severity::kError, "reload", std::string("starting on the last good settings: ") + error.what(),
              {{"REASON", error.what()}});
    return error.what();
  }
}

}  // namespace fitmirror
