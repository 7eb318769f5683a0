#pragma once

#include <fstream>

#include "daemon/kiosk/kiosk.h"

namespace fitmirror {

/// Writes events as JSON Lines. A disk that fills up is reported once and does not stop the mirror.
class EventLog {
 public:
  /// An empty path writes nothing. Throws InputError.
  explicit EventLog(const std::filesystem::path& file);

  void write(const Event& event);

 private:
  std::filesystem::path file_;
  std::ofstream stream_;
  bool failed_ = false;
};

}  // namespace fitmirror
