#pragma once

#include <atomic>
#include <thread>

namespace fitmirror {

/// Keeps every keyboard from the console, so that nobody can log in, switch consoles or reboot, and reads barcodes from
/// them. Keyboards that are plugged in later are taken too. Whatever it may not open it leaves alone.
class ConsoleLock {
 public:
  ConsoleLock() = default;
  ConsoleLock(const ConsoleLock&) = delete;
  ConsoleLock& operator=(const ConsoleLock&) = delete;
  /// Also frees a console that a crash has left locked.
  ~ConsoleLock();

  /// It starts unheld.
  void hold(bool held);

  /// The last one since the last call, or 0.
  std::uint64_t take_barcode() { return barcode_.exchange(0); }

 private:
  void read_keyboards(const std::stop_token& stop);

  std::atomic<std::uint64_t> barcode_ = 0;
  std::jthread reader_;
};

}  // namespace fitmirror
