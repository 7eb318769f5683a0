
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "config/files.h"
#include "daemon/service/source.h"
#include "daemon/tools/commands/commands.h"
#include "daemon/vision/overlay.h"
#include "daemon/vision/vision.h"
#include "hal/image_file.h"
#include "hal/recording.h"

namespace fitmirror {
namespace {
using Json = nlohmann::ordered_json;

void add_measurements(const BodyEstimate& estimate, Json& json) {
  const Measurements& metres = estimate.shape.metres;
  const auto add = [&](std::string_view name, float value, float margin) {
    json["measurements"][name] = rounded(value);
    json["intervals"][name] = {rounded(value - margin), rounded(value + margin)};
  };
  for (int id = 0; id < measure::kCount; ++id) add(measure::kNames[id], metres[id], estimate.margin[id]);
  const auto add_sum = [&](std::string_view name, int first, int second, float sign) {
    add(name, metres[first] + sign * metres[second], std::hypot(estimate.margin[first], estimate.margin[second]));
  };
  add_sum("head_height", measure::kStature, measure::kNeckHeight, -1);
  add_sum("torso_height", measure::kShoulderHeight, measure::kHipHeight, -1);
  add_sum("elbow_to_fingertip", measure::kForearmLength, measure::kHandLength, 1);
  for (int joint = 0; joint < kJointCount; ++joint) json["radii"][joint_name(joint)] = rounded(estimate.radii[joint]);
  json["seen_around"] = rounded(estimate.coverage);
  json["clothing"] = Json::array();
  if (estimate.bulky_top) json["clothing"].push_back("bulky_top");
  if (estimate.wide_skirt) json["clothing"].push_back("wide_skirt");
}

void add_shopper(const Shopper& shopper, const Rigid& camera_from_room, Json& json) {
  json["shopper"] = shopper.number;
  if (shopper.guidance != Guidance::kNone) json["guidance"] = name_of(shopper.guidance);
  const BoneFrames frames = shopper.skeleton.frames(shopper.pose);
  const JointPositions joints = shopper.skeleton.joints(frames);
  for (int joint = 0; joint < kJointCount; ++joint) {
    const Vec3 at = camera_from_room * joints[joint];
    json["joints"][joint_name(joint)] = {rounded(at.x()), rounded(at.y()), rounded(at.z()),
                                         rounded(shopper.confidences[joint])};
  }
  for (int bone = 0; bone < kBoneCount; ++bone) {
    const Quat turn(camera_from_room.rotation * frames[bone].rotation);
    json["bones"][bone_name(bone)] = {rounded(turn.x()), rounded(turn.y()), rounded(turn.z()), rounded(turn.w())};
  }
  json["hands"] = {{"left", name_of(shopper.hands[kLeft])}, {"right", name_of(shopper.hands[kRight])}};
  if (const auto& cursor = shopper.cursor) {
    json["cursor"] = {{"hand", cursor->side == kLeft ? "left" : "right"},
                      {"x", rounded(cursor->position.x())},
                      {"y", rounded(cursor->position.y())}};
  }
  if (shopper.estimate) add_measurements(*shopper.estimate, json);
}

Json to_json(long frame, const Observation& observation) {
  const Mounting& mounting = observation.mounting;
  Json json{{"frame", frame},
            {"time", observation.time},
            {"person", observation.shopper.has_value()},
            {"guidance", nullptr},
            {"joints", Json::object()},
            {"hands", {{"left", "unknown"}, {"right", "unknown"}}},
            {"cursor", nullptr},
            {"events", Json::array()},
            {"measurements", nullptr},
            {"sensor",
             {{"floor_seen", observation.floor_seen},
              {"knocked", observation.knocked},
              {"depth_share", rounded(observation.depth_share)},
              {"height", rounded(mounting.height)},
              {"pitch_degrees", rounded(degrees(mounting.pitch))},
              {"roll_degrees", rounded(degrees(mounting.roll))}}}};
  if (observation.swipe) json["events"].push_back(*observation.swipe == Swipe::kLeft ? "swipe_left" : "swipe_right");
  if (observation.shopper) add_shopper(*observation.shopper, mounting.room_from_camera().inverse(), json);
  return json;
}

MaskImage mask_of(const Cutout& cutout, const Intrinsics& format) {
  MaskImage mask(format.width, format.height);
  std::ranges::transform(cutout.depth.pixels, mask.pixels.begin(), [](float depth) { return depth > 0 ? 255 : 0; });
  return mask;
}
}  // namespace

void analyze(const AnalyzeOptions& options) {
  Settings settings = find_settings(options.settings);
  if (!options.calibration.empty()) settings.sensor.calibration = options.calibration;
  const auto source = open_recording(options.recording);
  Sensor& recording = *source;
  for (const auto& folder : {options.masks, options.overlay}) {
    if (!folder.empty()) make_folder(folder);
  }
  const auto vision = std::make_unique<Vision>(settings, recording.format());
  // A recording may be from anywhere, so the system's calibration says nothing about it.
  const auto empty_scene = settings.sensor.calibration.empty() ? nullptr : load_empty_scene(settings.sensor, recording);
  vision->configure(settings, empty_scene.get());
  Frame frame;
  ColourImage overlay;
  for (long index = 0; recording.read(frame) == ReadResult::kFrame; ++index) {
    const Observation& observation = vision->process(frame);
    fmt::print("{}\n", to_json(index, observation).dump());
    const std::string name = fmt::format("{:06}.png", index);
    if (!options.masks.empty()) write_png(options.masks / name, mask_of(vision->features().cutout, frame.camera));
    if (options.overlay.empty()) continue;
    draw_overlay(frame, vision->features(), observation, std::max(1, 640 / frame.camera.width), overlay);
    write_png(options.overlay / name, overlay);
  }
}

}  // namespace fitmirror
