#pragma once

#include <array>
#include <atomic>
#include <cstdint>

namespace fitmirror {

/// A wait-free channel from one writer to one reader that keeps only the newest value: a triple buffer.
/// It holds no pointers of its own, so it also works between processes in shared memory.
template <class T>
class LatestValue {
 public:
  /// For sizing the slots before the threads start.
  std::array<T, 3>& slots() { return slots_; }

  /// The writer's slot. It holds some older value, so the writer sets every part.
  T& write_slot() { return slots_[writing_]; }

  /// Returns false if this replaced a value that the reader never took.
  bool publish() {
    const std::uint8_t previous = spare_.exchange(writing_ | kFresh, std::memory_order_acq_rel);
    writing_ = previous & kIndex;
    return (previous & kFresh) == 0;
  }

  /// For a writer that must lose nothing, and so waits until this is true before it publishes again.
  [[nodiscard]] bool is_taken() const { return (spare_.load(std::memory_order_relaxed) & kFresh) == 0; }

  /// For the writer of a value that owns memory: lets go of the one that the reader has moved on from, which would
  /// otherwise stay until the next `publish`. The reader may then take an empty value.
  void release_stale() {
    write_slot() = T{};
    if (!is_taken()) return;
    publish();
    write_slot() = T{};
  }

  /// Moves `current` on to the newest value, if there is one that the reader has not seen.
  bool take() {
    if ((spare_.load(std::memory_order_relaxed) & kFresh) == 0) return false;
    reading_ = spare_.exchange(reading_, std::memory_order_acq_rel) & kIndex;
    return true;
  }

  /// The reader's slot, unchanged until the next `take`.
  [[nodiscard]] const T& current() const { return slots_[reading_]; }

 private:
  static constexpr std::uint8_t kIndex = 3;
  static constexpr std::uint8_t kFresh = 4;
  static_assert(std::atomic<std::uint8_t>::is_always_lock_free);

  std::array<T, 3> slots_{};
  std::uint8_t writing_ = 0;
  std::atomic<std::uint8_t> spare_ = 1;
  std::uint8_t reading_ = 2;
};

}  // namespace fitmirror
