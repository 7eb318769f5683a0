#pragma once

#include <fmt/format.h>

#include <filesystem>
#include <stdexcept>
#include <string>

namespace fitmirror {

/// Something the user supplied is wrong. The program prints the message and exits with status 2.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& cause) : std::runtime_error(cause) {}
  InputError(const std::filesystem::path& file, const std::string& cause)
      : InputError(fmt::format("{}: {}", file.string(), cause)) {}
  InputError(const std::filesystem::path& file, std::size_t line, const std::string& cause)
      : InputError(fmt::format("{}:{}: {}", file.string(), line, cause)) {}
};

}  // namespace fitmirror
