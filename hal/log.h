#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

/// Nothing here is safe in real time.
namespace fitmirror {

/// One line to standard error, for what a command tells whoever ran it.
void log_line(const std::string& message);

enum class Severity : std::uint8_t { kError = 3, kWarning = 4, kInfo = 6 };  // As syslog numbers them.
using LogFields = std::vector<std::pair<std::string, std::string>>;

/// For what happens to a running mirror. Under systemd it goes to the journal, with FITMIRROR_TOPIC and each field as
/// FITMIRROR_<name>; elsewhere it is a `log_line`. Each topic's rate is limited.
void log_event(Severity severity, const std::string& topic, std::string message, LogFields fields = {});

/// A token bucket for each topic.
class LogLimiter {
 public:
  static constexpr double kBurst = 20;
  static constexpr double kSecondsEach = 60;

  /// Nothing if the message must be dropped, and otherwise how many were dropped before it.
  std::optional<int> admit(const std::string& topic, double now);

 private:
  struct Bucket {
    double tokens = kBurst;
    double time = 0;
    int dropped = 0;
  };
  std::map<std::string, Bucket> buckets_;
};

}  // namespace fitmirror
