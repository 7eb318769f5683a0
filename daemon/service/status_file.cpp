#include "daemon/service/status_file.h"

#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "config/files.h"
#include "config/input_error.h"
#include "hal/clock.h"

namespace fitmirror {
namespace {
constexpr const char* kServiceFolder = "/run/fitmirror";

std::filesystem::path own_status_folder() {
  if (const char* folder = std::getenv("RUNTIME_DIRECTORY")) return folder;
  if (const char* folder = std::getenv("XDG_RUNTIME_DIR")) return std::filesystem::path(folder) / "fitmirror";
  return fmt::format("/tmp/fitmirror-{}", geteuid());
}

/// Anyone can make a folder of that name in /tmp.
bool is_own_folder(const std::filesystem::path& folder) {
  struct stat found{};
  return lstat(folder.c_str(), &found) == 0 && S_ISDIR(found.st_mode) && found.st_uid == geteuid();
}

/// A mirror that was killed leaves its file behind, and its number may have gone to another program.
bool is_a_mirror(int pid) {
  if (pid <= 0 || (kill(pid, 0) != 0 && errno != EPERM)) return false;
  std::error_code error;
  const std::filesystem::path program = std::filesystem::read_symlink(fmt::format("/proc/{}/exe", pid), error);
  return error == std::errc::permission_denied || program.filename().string().starts_with("fitmirror") ||
         program == std::filesystem::read_symlink("/proc/self/exe");
}

std::vector<Health> mirrors_in(const std::filesystem::path& folder) {
  std::vector<Health> found;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    if (entry.path().extension() != ".json") continue;
    try {
      const Health health = nlohmann::json::parse(read_file(entry.path(), kMebibyte));
      is_a_mirror(health.pid) ? found.push_back(health) : void(std::filesystem::remove(entry.path(), error));
    } catch (const std::exception&) {
      continue;  // Its mirror has just stopped.
    }
  }
  std::ranges::sort(found, {}, &Health::uptime_seconds);
  return found;
}
}  // namespace

StatusFile::~StatusFile() {
  if (std::error_code ignored; !file_.empty()) std::filesystem::remove(file_, ignored);
}

void StatusFile::write(const Health& health) {
  const std::filesystem::path folder = own_status_folder();
  make_folder(folder);
  if (!is_own_folder(folder)) throw InputError(folder, "belongs to someone else");
  file_ = folder / fmt::format("{}.json", getpid());
  write_file(file_, printable(nlohmann::json(health)));
}

std::vector<Health> running_mirrors() {
  const std::filesystem::path own = own_status_folder();
  std::vector<Health> found = mirrors_in(kServiceFolder);
  if (own != kServiceFolder && is_own_folder(own)) std::ranges::copy(mirrors_in(own), std::back_inserter(found));
  return found;
}

bool is_answering(const Health& health) {
  constexpr double kLongestSilence = 5;
  return monotonic_seconds() - health.written < kLongestSilence;
}

}  // namespace fitmirror
