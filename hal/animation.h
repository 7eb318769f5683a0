#pragma once

#include <filesystem>
#include <string>

#include "hal/image.h"

namespace fitmirror {

/// An animated PNG, which any browser plays and any other viewer shows the first picture of. It loops.
class Animation {
 public:
  explicit Animation(int pictures_per_second) : rate_(pictures_per_second) {}

  /// Every picture must have the first one's size.
  void add(const ColourImage& picture);

  /// Needs at least one picture.
  void write(const std::filesystem::path& file) const;

 private:
  int rate_;
  std::uint32_t pictures_ = 0, sequence_ = 0;
  std::string header_, chunks_;
};

}  // namespace fitmirror
