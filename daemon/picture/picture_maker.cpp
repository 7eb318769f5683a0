#include "daemon/picture/picture_maker.h"

#include <utility>

#include "daemon/picture/colour_labels.h"
#include "sim/geometry/colour.h"

namespace fitmirror {
namespace {
/// An eye in the room would get used to a strong tint, which the camera shows in full. The garment takes on a mild
/// tint wholly, and a strong one in part, so that its own colour can still be told.
Vec3 tempered(const Vec3& white, float share) {
  constexpr float kMild = 0.6F, kBeyondMild = 0.5F;
  const Eigen::Array3f tint = (white / white.y()).array().log();
  const float strength = tint.matrix().norm();
  const float kept = strength > kMild ? mix(kMild, strength, kBeyondMild) / strength : 1;
  const Vec3 shown = (tint * kept * share).exp();
  return shown * (luminance(white) / luminance(shown));
}
}  // namespace

PictureMaker::PictureMaker(const Intrinsics& format) : labeller_(format), matte_(format), plate_(format) {
  samples_.reserve(static_cast<std::size_t>(format.width) * format.height / kPixelsPerBlock);
}

void PictureMaker::make(const Frame& frame, const Vision& vision, const Observation& seen,
                        const DisplaySettings& settings, LayeredPicture& layers) {
  constexpr float kLightSeconds = 0.5F;
  const auto seconds = static_cast<float>(std::clamp(seen.time - std::exchange(time_, seen.time), 0.01, 0.2));
  const Cutout& cutout = vision.features().cutout;
  CameraPicture& picture = layers.picture;
  picture.colour = frame.colour;
  picture.fine_colour = frame.fine_colour;
  layers.flatten();
  gauge_.watch(frame.colour, cutout, seconds);
  SeenBody body;
  if (seen.shopper && !cutout.box.empty()) {
    if (std::exchange(shopper_, seen.shopper->number) != seen.shopper->number) colours_ = {};
    body = SeenBody(vision.capsules(), vision.joints(), cutout.room_from_camera.inverse());
    labeller_.label(frame, cutout, body, colours_.clothes, nearest_int(gauge_.shift()), layers.labels);
    learn_colours(layers.labels, body, light_colour_.white(), samples_, colours_);
    const bool long_hair = label_hair(body, colours_, layers.labels);
    label_collar(body, colours_, long_hair, layers.labels);
    label_bare_arms(body, colours_, layers.labels);
    label_strap(body, layers.labels);
    matte_.make(layers.labels, body, colours_, picture);
    key_light_.watch(layers.labels, body, cutout.room_from_camera.rotation, seconds);
  }
  // Someone who is followed but hidden for a moment must not be learnt as the room.
  if (!seen.shopper || !picture.box.empty()) plate_.watch(frame, layers.labels);
  if (!picture.box.empty()) plate_.reveal(frame.colour, layers.labels, layers.room);
  light_colour_.watch(frame.colour, layers.labels, body.head, seconds);

  Lighting estimate{.colour = tempered(light_colour_.white(), settings.light_colour)};
  key_light_.describe(estimate);
  const Lighting before = lighting_.value_or(estimate);
  const float rate = approach(seconds, kLightSeconds);
  lighting_ =
      picture.lighting = {mix(before.direction, estimate.direction, rate).normalized(),
                          mix(before.key_share, estimate.key_share, rate), mix(before.colour, estimate.colour, rate)};
  picture.look = gauge_.look();
  picture.depth_offset = Vec2(gauge_.shift(), 0);
}

}  // namespace fitmirror
