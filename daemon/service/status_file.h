#pragma once

#include "daemon/service/health.h"

/// Each running mirror keeps its health in PID.json, in a folder that is in memory. Unlike a socket, a file still
/// answers when the mirror hangs.
namespace fitmirror {

/// Owns this process's file.
class StatusFile {
 public:
  StatusFile() = default;
  StatusFile(const StatusFile&) = delete;
  StatusFile& operator=(const StatusFile&) = delete;
  ~StatusFile();

  /// Throws if it cannot be written.
  void write(const Health& health);

 private:
  std::filesystem::path file_;
};

/// The service first, and then this user's own, newest first.
std::vector<Health> running_mirrors();

/// Whether it has reported in the last few seconds.
bool is_answering(const Health& health);

}  // namespace fitmirror
