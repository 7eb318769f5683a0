#include "hal/animation.h"

#include <zlib.h>

#include "config/files.h"
#include "hal/image_file.h"

namespace fitmirror {
namespace {
std::string big_endian(std::uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
          static_cast<char>(value)};
}

std::string png_chunk(const std::string& type, const std::string& data) {
  const std::string body = type + data;
  return big_endian(data.size()) + body +
         big_endian(crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}
}  // namespace

// libpng cannot write animations, so its chunks of each picture are wrapped anew.
void Animation::add(const ColourImage& picture) {
  constexpr std::size_t kSignature = 8;
  constexpr std::size_t kFraming = 12;
  const std::string png = png_of(picture);
  chunks_ += png_chunk("fcTL", big_endian(sequence_++) + big_endian(picture.width) + big_endian(picture.height) +
                                   big_endian(0) + big_endian(0) + big_endian(1U << 16 | rate_) + std::string(2, '\0'));
  for (std::size_t at = kSignature; at + kFraming <= png.size();) {
    std::size_t size = 0;
    for (const char byte : png.substr(at, 4)) size = size << 8 | static_cast<unsigned char>(byte);
    const std::string type = png.substr(at + 4, 4);
    const std::string data = png.substr(at + 8, size);
    at += size + kFraming;
    if (type == "IHDR") header_ = png.substr(0, at);
    if (type == "IDAT")
      chunks_ += pictures_ == 0 ? png_chunk(type, data) : png_chunk("fdAT", big_endian(sequence_++) + data);
  }
  ++pictures_;
}

void Animation::write(const std::filesystem::path& file) const {
  write_file(file,
             header_ + png_chunk("acTL", big_endian(pictures_) + big_endian(0)) + chunks_ + png_chunk("IEND", ""));
}

}  // namespace fitmirror
