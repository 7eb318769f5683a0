#pragma once

#include <cstdio>
#include <string>

namespace fitmirror {

/// One line to standard error, which systemd passes to the journal. Not safe in real time.
inline void log_line(const std::string& message) { std::fprintf(stderr, "fitmirror: %s\n", message.c_str()); }

}  // namespace fitmirror
