#pragma once

#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace fitmirror {

/// Owns a file descriptor.
class Descriptor {
 public:
  /// Takes the result of `call`, and throws if that reports a failure.
  Descriptor(int descriptor, const char* call) : descriptor_(descriptor) {
    if (descriptor < 0) throw std::system_error(errno, std::generic_category(), call);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { close(descriptor_); }

  [[nodiscard]] int get() const { return descriptor_; }

 private:
  int descriptor_;
};

}  // namespace fitmirror
