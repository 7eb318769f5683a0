#include "hal/log.h"

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <fmt/format.h>
#include <sys/stat.h>
#include <systemd/sd-journal.h>
#include <unistd.h>

#include <algorithm>
#include <mutex>
#include <utility>

#include "hal/clock.h"

namespace fitmirror {
namespace {
/// The variable is inherited by programs whose output goes elsewhere, so it must name our own standard error.
bool errors_go_to_journal() {
  const char* stream = std::getenv("JOURNAL_STREAM");
  struct stat errors{};
  return stream != nullptr && fstat(STDERR_FILENO, &errors) == 0 &&
         stream == fmt::format("{}:{}", errors.st_dev, errors.st_ino);
}

bool send_to_journal(Severity severity, const std::string& message, const LogFields& fields) {
  std::vector<std::string> lines{"MESSAGE=" + message, fmt::format("PRIORITY={}", static_cast<int>(severity))};
  for (const auto& [name, value] : fields) lines.push_back(fmt::format("FITMIRROR_{}={}", name, value));
  std::vector<iovec> parts;
  for (std::string& line : lines) parts.push_back({line.data(), line.size()});
  return sd_journal_sendv(parts.data(), static_cast<int>(parts.size())) == 0;
}
}  // namespace

void log_line(const std::string& message) { std::fprintf(stderr, "fitmirror: %s\n", message.c_str()); }

std::optional<int> LogLimiter::admit(const std::string& topic, double now) {
  Bucket& bucket = buckets_[topic];
  bucket.tokens = std::min(kBurst, bucket.tokens + (now - std::exchange(bucket.time, now)) / kSecondsEach);
  if (bucket.tokens < 1) {
    ++bucket.dropped;
    return std::nullopt;
  }
  --bucket.tokens;
  return std::exchange(bucket.dropped, 0);
}

void log_event(Severity severity, const std::string& topic, std::string message, LogFields fields) {
  static std::mutex mutex;
  static LogLimiter limiter;
  static const bool journal = errors_go_to_journal();
  const std::lock_guard lock(mutex);
  const std::optional<int> dropped = limiter.admit(topic, monotonic_seconds());
  if (!dropped) return;
  if (*dropped > 0) message += fmt::format(" ({} earlier messages of this kind were left out)", *dropped);
  fields.emplace_back("TOPIC", topic);
  if (!journal || !send_to_journal(severity, message, fields)) log_line(message);
}

}  // namespace fitmirror
