#include "daemon/vision/pose/face_cue.h"

namespace fitmirror {
namespace {
constexpr float kSampleSpacing = 0.015F;

/// The logarithm of each channel, in which a change of light is a shift. The offset quiets the noise of dark pixels.
Vec3 log_colour(Rgb colour) {
  constexpr float kBlackLevel = 12;
  return (Vec3(colour.r, colour.g, colour.b).array() + kBlackLevel).log();
}

/// Skin of every tone is redder than it is green, and is neither scarlet nor purple.
float skin_hue(const Vec3& logs) {
  const float redness = logs.x() - logs.y();
  return ramp(0.06F, 0.14F, redness) * ramp(0.9F, 0.7F, redness) * ramp(0.1F, -0.05F, logs.z() - logs.x());
}

/// From 0 to 1, whatever their brightness.
float hue_gap(const Vec3& logs, const Vec3& other_logs) {
  const Vec3 gap = logs - other_logs;
  return ramp(0.2F, 0.45F, (gap.array() - gap.mean()).matrix().norm());
}
}  // namespace

Vec2 face_direction(const ColourImage& colour, const Cutout& cutout, const Vec3& head) {
  constexpr int kHalfColumns = 4;  // Of samples, which so stay inside the outline if the colour is a little off.
  constexpr float kFewestSamples = 8;
  if (colour.width != cutout.camera.width || colour.height != cutout.camera.height) return Vec2::Zero();
  const Rigid camera_from_room = cutout.room_from_camera.inverse();
  // Calls `visit(column, logs)` over the rows from `lowest` to `highest`, counted up from the head's centre.
  const auto sample = [&](int lowest, int highest, int half_columns, auto visit) {
    for (int row = lowest; row <= highest; ++row) {
      for (int column = -half_columns; column <= half_columns; ++column) {
        const Vec3 seen =
            camera_from_room * (head + kSampleSpacing * Vec3(static_cast<float>(column), static_cast<float>(row), 0));
        const Vec2 pixel = project(cutout.camera, seen);
        const int x = nearest_int(pixel.x()), y = nearest_int(pixel.y());
        // Dark hair often has no depth. A hand before the face has.
        if (colour.box().contains(x, y) && (cutout.at(x, y) == 0 || cutout.at(x, y) > seen.z() - 0.16F))
          visit(column, log_colour(colour(x, y)));
      }
    }
  };
  Vec3 crown = Vec3::Zero();
  float count = 0;
  sample(4, 6, 2, [&](int, const Vec3& logs) {
    crown += logs;
    ++count;
  });
  if (count < kFewestSamples) return Vec2::Zero();
  crown /= count;

  Vec2 sum = Vec2::Zero();
  count = 0;
  sample(-3, 1, kHalfColumns, [&](int column, const Vec3& logs) {
    // Grey hair can be as bright as the skin, and then only the hue tells them apart.
    const float unlike = std::max(ramp(0.35F, 0.8F, (logs - crown).norm()), hue_gap(logs, crown));
    const float face = unlike * skin_hue(logs) - (1 - unlike) * (1 - skin_hue(logs));
    sum += face * Vec2(1.5F * static_cast<float>(column) / kHalfColumns, 1);
    ++count;
  });
  return count < kFewestSamples ? Vec2::Zero() : Vec2(sum / count);
}

void weigh_in_face(const Vec2& direction, NetworkOutput& network_output) {
  constexpr float kLogOdds = 1.2F;  // A veil hides a face, so a sure network must still be able to overrule it.
  for (int sector = 0; sector < kHeadingSectors; ++sector) {
    const float heading = 2 * kPi * static_cast<float>(sector) / kHeadingSectors;
    network_output.heading_shares[sector] *=
        std::exp(kLogOdds * direction.dot(Vec2(std::sin(heading), std::cos(heading))));
  }
}

}  // namespace fitmirror
