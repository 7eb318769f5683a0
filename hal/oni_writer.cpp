#include "hal/oni_writer.h"

#include <bit>
#include <cmath>

#include "config/files.h"
#include "config/input_error.h"
#include "hal/image_file.h"

namespace fitmirror {
namespace {
static_assert(std::endian::native == std::endian::little);

// The numbers of the format, version 1.0.1.
enum OniRecord : std::uint8_t {
  kWholeNumber = 3,
  kStructure = 6,
  kDataBegins = 8,
  kStateReady = 9,
  kData = 10,
  kEnd = 11,
  kNodeAdded = 13
};
enum OniNode : std::uint8_t { kNoNode = 0, kDepthNode = 2, kColourNode = 3 };  // Each is its type and its number.

template <class... Numbers>
std::string packed(Numbers... numbers) {
  return (std::string(reinterpret_cast<const char*>(&numbers), sizeof(numbers)) + ...);
}

std::string with_length(const std::string& bytes) { return packed(static_cast<std::uint32_t>(bytes.size())) + bytes; }

std::string oni_record(OniRecord type, OniNode node, const std::string& fields = {}, std::string_view payload = {}) {
  constexpr std::uint32_t kHeaderSize = 28;
  return (std::string("NIR") + '\0' +
          packed(std::uint32_t{type}, std::uint32_t{node}, kHeaderSize + static_cast<std::uint32_t>(fields.size()),
                 static_cast<std::uint32_t>(payload.size()), std::uint64_t{0}) +
          fields)
      .append(payload);
}
}  // namespace

OniWriter::OniWriter(std::filesystem::path file) : file_(std::move(file)) {
  if (std::error_code error; std::filesystem::exists(file_, error)) throw InputError(file_, "is there already");
  require_writable(file_);
}

std::string OniWriter::preamble() const {
  constexpr std::uint32_t kRate = 30;
  constexpr std::uint64_t kMillimetres = 100, kRgb = 200, kFarthest = UINT16_MAX;
  const auto angle = [](int side, float focal_length) { return 2 * std::atan(side / (2.0 * focal_length)); };
  std::string nodes, beginnings;
  const auto add = [&](OniNode node, int width, int height, std::uint32_t frames) {
    const bool depth = node == kDepthNode;
    const auto property = [&](OniRecord type, const std::string& name, const std::string& value) {
      nodes += oni_record(type, node, with_length(name + '\0') + with_length(value));
    };
    nodes +=
        oni_record(kNodeAdded, node,
                   with_length(std::string(depth ? "Depth" : "Image") + '\0') + packed(std::uint32_t{node}) +
                       (depth ? "NONE" : "JPEG") + packed(frames, std::uint64_t{0}, last_stamp_, std::uint64_t{0}));
    property(kStructure, "xnMapOutputMode", packed(width, height, kRate));
    property(kWholeNumber, "oniPixelFormat", packed(depth ? kMillimetres : kRgb));
    property(kStructure, "xnFOV", packed(angle(camera_.width, camera_.fx), angle(camera_.height, camera_.fy)));
    property(kStructure, "xnCropping", packed(std::uint32_t{0}, std::uint64_t{0}));  // The player insists on it.
    property(kWholeNumber, "xnMirror", packed(std::uint64_t{0}));
    if (depth) property(kWholeNumber, "xnDeviceMaxDepth", packed(kFarthest));
    nodes += oni_record(kStateReady, node);
    beginnings += oni_record(kDataBegins, node, packed(frames, last_stamp_));
  };
  add(kDepthNode, camera_.width, camera_.height, depth_frames_);
  if (colour_width_ > 0) add(kColourNode, colour_width_, colour_height_, colour_frames_);
  return "NI10" +
         packed(std::uint8_t{1}, std::uint8_t{0}, std::uint16_t{1}, std::uint32_t{0}, last_stamp_,
                std::uint32_t{kColourNode}) +
         nodes + beginnings;
}

void OniWriter::write(const Frame& frame) {
  const ColourImage& colour = frame.finest_colour();
  if (depth_frames_ == 0) {
    constexpr double kLead = 1;  // Seconds, so that a colour frame from before the first depth has a stamp too.
    std::tie(camera_, colour_width_, colour_height_) = std::tuple(frame.camera, colour.width, colour.height);
    first_time_ = frame.time - kLead;
    stream_.open(file_, std::ios::binary);
    stream_ << preamble();
    end_ = stream_.tellp();
  }
  const auto add = [&](OniNode node, double time, std::uint32_t& count, std::string_view payload) {
    const auto stamp = static_cast<std::uint64_t>(std::llround(1e6 * std::max(0.0, time - first_time_)));
    last_stamp_ = std::max(last_stamp_, stamp);
    stream_ << oni_record(kData, node, packed(stamp, ++count), payload);
  };
  stream_.seekp(end_);
  add(kDepthNode, frame.time, depth_frames_,
      {reinterpret_cast<const char*>(frame.depth.pixels.data()), frame.depth.pixels.size() * sizeof(std::uint16_t)});
  if (!colour.empty() && colour.width == colour_width_)
    add(kColourNode, frame.time + frame.colour_delay, colour_frames_, jpeg_of(colour));
  end_ = stream_.tellp();
  stream_ << oni_record(kEnd, kNoNode);
  stream_.seekp(0) << preamble() << std::flush;
  if (!stream_) throw std::runtime_error(fmt::format("{}: cannot be written", file_.string()));
}

}  // namespace fitmirror
