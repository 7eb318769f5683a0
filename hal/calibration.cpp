#include "hal/calibration.h"

#include <nlohmann/json.hpp>

#include "config/files.h"
#include "config/input_error.h"
#include "hal/image_file.h"

namespace fitmirror {

std::string Calibration::to_json() const {
  const nlohmann::ordered_json json{
      {"version", kVersion},
      {"source", source},
      {"floor",
       {{"seen", floor_seen}, {"height", height}, {"pitch_degrees", pitch_degrees}, {"roll_degrees", roll_degrees}}},
      {"camera",
       {{"width", camera.width},
        {"height", camera.height},
        {"fx", camera.fx},
        {"fy", camera.fy},
        {"cx", camera.cx},
        {"cy", camera.cy}}},
      {"stride", stride},
      {"millimetres", empty_scene.pixels}};
  return json.dump() + "\n";
}

Calibration Calibration::load(const std::filesystem::path& file) {
  const auto damaged = [&](const std::string& cause) {
    return InputError(file, fmt::format("is damaged: {}; run `fitmirror calibrate` again", cause));
  };
  const auto within = [&](const nlohmann::json& parent, const char* key, double lowest, double highest) {
    const auto value = parent.at(key).get<double>();
    if (value < lowest || value > highest) throw damaged(fmt::format("{} is not from {} to {}", key, lowest, highest));
    return static_cast<float>(value);
  };
  Calibration stored;
  try {
    const auto json = nlohmann::json::parse(read_text_file(file, 16 * kMebibyte));
    if (within(json, "version", 1, 1e6) > kVersion)
      throw InputError(file, "is from a later release; upgrade Fitmirror");
    stored.source = json.at("source");
    const auto& floor = json.at("floor");
    stored.floor_seen = floor.at("seen");
    stored.height = within(floor, "height", 0.05, 20);
    stored.pitch_degrees = within(floor, "pitch_degrees", -90, 90);
    stored.roll_degrees = within(floor, "roll_degrees", -90, 90);
    const auto& camera = json.at("camera");
    stored.camera = {static_cast<int>(within(camera, "width", 32, kLargestImageSide)),
                     static_cast<int>(within(camera, "height", 32, kLargestImageSide)),
                     within(camera, "fx", 1, 1e5),
                     within(camera, "fy", 1, 1e5),
                     within(camera, "cx", -1e5, 1e5),
                     within(camera, "cy", -1e5, 1e5)};
    stored.stride = static_cast<int>(within(json, "stride", 1, 32));
    DepthImage& scene = stored.empty_scene;
    scene.width = stored.camera.width / stored.stride;
    scene.height = stored.camera.height / stored.stride;
    for (const auto& depth : json.at("millimetres")) {
      if (!depth.is_number_unsigned() || depth > UINT16_MAX) throw damaged("a depth is not a number of millimetres");
      scene.pixels.push_back(depth);
    }
    if (std::ssize(scene.pixels) != scene.width * scene.height) throw damaged("the scene does not fill the picture");
  } catch (const nlohmann::json::exception& error) {
    throw damaged(error.what());
  }
  return stored;
}

}  // namespace fitmirror
