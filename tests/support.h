#pragma once

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>
#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <string>

#include "config/files.h"
#include "config/input_error.h"

namespace fitmirror {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

class TemporaryFolder {
 public:
  TemporaryFolder() {
    std::string name = (std::filesystem::temp_directory_path() / "fitmirror-test-XXXXXX").string();
    path_ = mkdtemp(name.data());
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

  // NOLINTNEXTLINE(modernize-use-nodiscard): often only the file is wanted.
  std::filesystem::path write(const std::string& name, std::string_view content) const {
    make_folder((path_ / name).parent_path());
    write_file(path_ / name, content);
    return path_ / name;
  }

 private:
  std::filesystem::path path_;
};

/// The message of the InputError that `action` throws, or "accepted".
template <class Action>
std::string refusal_of(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

inline std::string utf16_of(std::string_view latin1) {
  std::string bytes = "\xFF\xFE";
  for (const char c : latin1) bytes += {c, '\0'};
  return bytes;
}

/// A few bytes changed, dropped or cut off. It must be called inside a property.
inline std::string mutated(std::string text) {
  for (int edits = *rc::gen::inRange(1, 5); edits > 0 && !text.empty(); --edits) {
    const auto at = *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, text.size()));
    const int kind = *rc::gen::resize(100, rc::gen::inRange(0, 8));
    if (kind == 0) text.resize(at);
    if (kind == 1) text.erase(at, 3);
    if (kind > 1)
      text[at] = kind < 5 ? *rc::gen::elementOf(std::string("0912-.,;\"\n {}[]e")) : *rc::gen::arbitrary<char>();
  }
  return text;
}

inline std::string program_path() {
  return (std::filesystem::read_symlink("/proc/self/exe").parent_path() / "fitmirror").string();
}

struct Outcome {
  int status = 0;
  std::string out, errors;
};

inline Outcome shell(const std::string& command) {
  const TemporaryFolder folder;
  const int status = std::system(
      fmt::format("({}) >{} 2>{}", command, (folder / "out").string(), (folder / "errors").string()).c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(folder / "out", 64 * kMebibyte),
          read_file(folder / "errors", kMebibyte)};
}

template <class... Values>
Outcome fitmirror_command(fmt::format_string<Values...> arguments, Values&&... values) {
  return shell(fmt::format("SDL_VIDEODRIVER=offscreen '{}' {}", program_path(),
                           fmt::format(arguments, std::forward<Values>(values)...)));
}

}  // namespace fitmirror
