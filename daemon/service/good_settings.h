#pragma once

#include <functional>

#include "config/settings.h"
#include "daemon/service/run.h"

namespace fitmirror {

/// The service keeps a copy of the last settings that worked, so that a mistake which a reload refused cannot stop the
/// mirror at its next start. Outside the service there is no copy.
class GoodSettings {
 public:
  /// It throws InputError if the settings, or the files that they name, will not do.
  using Trial = std::function<void(const Settings&)>;

  /// `options` must outlive it.
  explicit GoodSettings(const RunOptions& options);

  /// Reads the settings, with the flags over them, and keeps a copy if they pass. Throws InputError.
  void try_current(const Trial& trial) const;

  /// The same, but if they fail it tries the copy, and returns what was wrong with them.
  [[nodiscard]] std::string try_current_or_last(const Trial& trial) const;

 private:
  const RunOptions& options_;
  std::filesystem::path file_, copy_;
};

}  // namespace fitmirror
