#include "hal/capture/openni_stream.h"

#include <SDL_surface.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "config/text.h"

namespace fitmirror {
namespace {
constexpr int kFramesPerSecond = 30;

int pixels_of(const openni::VideoMode& mode) { return mode.getResolutionX() * mode.getResolutionY(); }

std::vector<openni::VideoMode> usable_modes(const openni::VideoStream& stream, openni::PixelFormat format) {
  std::vector<openni::VideoMode> modes;
  if (!stream.isValid()) return modes;
  const auto& offered = stream.getSensorInfo().getSupportedVideoModes();
  for (int i = 0; i < offered.getSize(); ++i) {
    if (offered[i].getPixelFormat() == format && offered[i].getFps() == kFramesPerSecond &&
        pixels_of(offered[i]) <= static_cast<int>(kMaxFinePixels))
      modes.push_back(offered[i]);
  }
  return modes;
}

/// With the field of view of `lens`, and a focal length of 0 if that has none.
Intrinsics camera_of(const openni::VideoFrameRef& frame, const OpenNiLens& lens) {
  const auto focal_length = [](int side, float angle) {
    return angle > 0.1F && angle < 3 ? static_cast<float>(side) / (2 * std::tan(angle / 2)) : 0;
  };
  const int width = frame.getVideoMode().getResolutionX(), height = frame.getVideoMode().getResolutionY();
  return {frame.getWidth(),
          frame.getHeight(),
          focal_length(width, lens.across),
          focal_length(height, lens.down),
          static_cast<float>(width - 1) / 2 - static_cast<float>(frame.getCropOriginX()),
          static_cast<float>(height - 1) / 2 - static_cast<float>(frame.getCropOriginY())};
}

bool has_square_pixels(const Intrinsics& camera) {
  return camera.fy > 0 && std::abs(camera.fx / camera.fy - 1) < 0.05F;
}

void require_whole(const openni::VideoFrameRef& frame, std::size_t most_pixels, int bytes_per_pixel) {
  constexpr int kSmallestSide = 32;
  const std::int64_t width = frame.getWidth(), height = frame.getHeight(), stride = frame.getStrideInBytes();
  if (std::min(width, height) < kSmallestSide || width * height > static_cast<std::int64_t>(most_pixels))
    throw std::runtime_error(
        fmt::format("it has pictures of {} x {}, and they may have from {} a side to {} pixels in all", width, height,
                    kSmallestSide, most_pixels));
  if (stride < width * bytes_per_pixel || frame.getDataSize() < stride * height)
    throw std::runtime_error(fmt::format("frame {} is cut short", frame.getFrameIndex()));
}

void pack_depth(const openni::VideoFrameRef& frame, CapturedFrame& slot) {
  const openni::PixelFormat format = frame.getVideoMode().getPixelFormat();
  const bool tenths = format == openni::PIXEL_FORMAT_DEPTH_100_UM;
  if (!tenths && format != openni::PIXEL_FORMAT_DEPTH_1_MM) throw std::runtime_error("its depth is not a distance");
  require_whole(frame, kMaxCapturedDepth, sizeof(std::uint16_t));
  std::uint16_t* out = slot.depth.data();
  for (std::ptrdiff_t y = 0; y < frame.getHeight(); ++y) {
    const auto* row = static_cast<const std::uint16_t*>(frame.getData()) + y * frame.getStrideInBytes() / 2;
    out =
        std::transform(row, row + frame.getWidth(), out, [&](int value) { return tenths ? (value + 5) / 10 : value; });
  }
}

/// Returns false for a kind of pixel that is not colour.
bool pack_colour(const openni::VideoFrameRef& frame, CapturedFrame& slot) {
  const openni::PixelFormat format = frame.getVideoMode().getPixelFormat();
  Uint32 layout = SDL_PIXELFORMAT_RGB24;
  if (format == openni::PIXEL_FORMAT_YUV422) {
    layout = SDL_PIXELFORMAT_UYVY;
  } else if (format == openni::PIXEL_FORMAT_YUYV) {
    layout = SDL_PIXELFORMAT_YUY2;
  } else if (format != openni::PIXEL_FORMAT_RGB888) {
    return false;
  }
  require_whole(frame, kMaxCapturedColour, layout == SDL_PIXELFORMAT_RGB24 ? 3 : 2);
  return SDL_ConvertPixels(frame.getWidth(), frame.getHeight(), layout, frame.getData(), frame.getStrideInBytes(),
                           SDL_PIXELFORMAT_RGB24, slot.colour.data(), 3 * frame.getWidth()) == 0;
}
}  // namespace

void check_openni(openni::Status status) {
  if (status == openni::STATUS_OK) return;
  const auto reason = words(openni::OpenNI::getExtendedError());
  throw std::runtime_error(reason.empty() ? "OpenNI2 gives no reason" : fmt::format("{}", fmt::join(reason, " ")));
}

std::uint32_t ticks_of(const openni::VideoFrameRef& frame) {
  constexpr auto kTicksPerMicrosecond = static_cast<std::uint64_t>(kTicksPerSecond / 1e6);
  return static_cast<std::uint32_t>(frame.getTimestamp() * kTicksPerMicrosecond);
}

OpenNiStreams::OpenNiStreams(openni::Device& device) : is_file_(device.isFile()) {
  if (!device.hasSensor(openni::SENSOR_DEPTH)) throw std::runtime_error("it has no depth");
  check_openni(depth.create(device, openni::SENSOR_DEPTH));
  if (device.hasSensor(openni::SENSOR_COLOR)) check_openni(colour.create(device, openni::SENSOR_COLOR));
  if (!is_file_) {
    choose_modes();
    // A driver may refuse any of these, and then the frames are taken as they come.
    depth.setMirroringEnabled(false);
    colour.setMirroringEnabled(false);
    if (colour.isValid()) device.setImageRegistrationMode(openni::IMAGE_REGISTRATION_DEPTH_TO_COLOR);
  }
  registered_ = colour.isValid() && device.getImageRegistrationMode() == openni::IMAGE_REGISTRATION_DEPTH_TO_COLOR;
}

/// Depth as near to vision's grid as there is, and the finest colour of the same shape, which drivers can register to.
void OpenNiStreams::choose_modes() {
  const auto colours = usable_modes(colour, openni::PIXEL_FORMAT_RGB888);
  const auto colour_for = [&](const openni::VideoMode& mode) {
    openni::VideoMode best;
    best.setResolution(0, 0);
    for (const openni::VideoMode& each : colours) {
      const int misfit = each.getResolutionX() * mode.getResolutionY() - each.getResolutionY() * mode.getResolutionX();
      if (misfit == 0 && pixels_of(each) > pixels_of(best)) best = each;
    }
    return best;
  };
  const auto depths = usable_modes(depth, openni::PIXEL_FORMAT_DEPTH_1_MM);
  if (depths.empty()) return;
  const openni::VideoMode chosen = std::ranges::min(depths, {}, [&](const openni::VideoMode& mode) {
    return std::pair(pixels_of(colour_for(mode)) == 0, std::abs(pixels_of(mode) - static_cast<int>(kKinectPixels)));
  });
  check_openni(depth.setVideoMode(chosen));
  if (const openni::VideoMode mode = colour_for(chosen); pixels_of(mode) > 0) check_openni(colour.setVideoMode(mode));
}

void OpenNiStreams::read_lenses() {
  for (const auto& [stream, lens] : {std::pair(&depth, &depth_lens_), std::pair(&colour, &colour_lens_)}) {
    if (stream->isValid())
      *lens = {stream->getHorizontalFieldOfView(), stream->getVerticalFieldOfView(), stream->getMirroringEnabled()};
  }
}

void OpenNiStreams::start() {
  if (is_file_) read_lenses();
  check_openni(depth.start());
  if (colour.isValid()) check_openni(colour.start());
  if (!is_file_) read_lenses();  // A driver may know them only once it runs.
}

std::optional<openni::VideoFrameRef> OpenNiStreams::read(int milliseconds) {
  std::array streams{&depth, &colour};
  int ready = 0;
  const auto status = openni::OpenNI::waitForAnyStream(streams.data(), colour.isValid() ? 2 : 1, &ready, milliseconds);
  if (status == openni::STATUS_TIME_OUT) return std::nullopt;
  check_openni(status);
  openni::VideoFrameRef frame;
  check_openni(streams.at(ready)->readFrame(&frame));
  return frame;
}

void OpenNiStreams::pack(const openni::VideoFrameRef& depth_frame, const openni::VideoFrameRef& colour_frame,
                         CapturedFrame& slot) const {
  constexpr float kUsualFocalLengthPerColumn = Intrinsics{}.fx / Intrinsics{}.width;
  pack_depth(depth_frame, slot);
  slot.device_ticks = ticks_of(depth_frame);
  slot.colour_expected = colour.isValid();
  slot.has_colour = colour_frame.isValid() && pack_colour(colour_frame, slot);
  // A driver that lays the colour on the depth's grid still reports the whole of its lens, with pixels that are not
  // square.
  const bool on_colours_grid = registered_ && has_square_pixels(camera_of(depth_frame, colour_lens_));
  const auto camera = [&](const openni::VideoFrameRef& frame, const OpenNiLens& own, const OpenNiLens& lens) {
    Intrinsics found = camera_of(frame, lens);
    if (found.fx == 0 || found.fy == 0)
      found.fx = found.fy = kUsualFocalLengthPerColumn * static_cast<float>(found.width);
    if (own.mirrored) found.fx = -found.fx;
    return found;
  };
  slot.depth_camera = camera(depth_frame, depth_lens_, on_colours_grid ? colour_lens_ : depth_lens_);
  slot.colour_delay = 0;
  if (!slot.has_colour) return;
  const bool own_lens = on_colours_grid || (!registered_ && has_square_pixels(camera_of(colour_frame, colour_lens_)));
  slot.colour_camera = camera(colour_frame, colour_lens_, own_lens ? colour_lens_ : depth_lens_);
  slot.colour_delay = static_cast<float>(seconds_between(slot.device_ticks, ticks_of(colour_frame)));
}

}  // namespace fitmirror
