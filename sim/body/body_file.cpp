#include "sim/body/body_file.h"

#include <nlohmann/json.hpp>

#include "config/files.h"
#include "config/input_error.h"
#include "sim/body/statistics.h"

namespace fitmirror {

std::string body_to_json(const Body& body) {
  const auto fine = [](float metres) { return std::round(1e5 * metres) / 1e5; };
  const auto point = [&](const Vec3& p) { return std::array{fine(p.x()), fine(p.y()), fine(p.z())}; };
  nlohmann::ordered_json json{{"version", kBodyFileVersion}, {"femininity", fine(body.shape.femininity)}};
  for (int id = 0; id < measure::kCount; ++id) json["measurements"][measure::kNames[id]] = fine(body.shape.metres[id]);
  for (int bone = 0; bone < kBoneCount; ++bone) json["offsets"][bone_name(bone)] = point(body.skeleton.offset[bone]);
  json["head_centre"] = point(body.skeleton.head_centre);
  json["hand_centre"] = point(body.skeleton.hand_centre);
  for (const Vec3& vertex : body.vertices) json["vertices"].push_back(point(vertex));
  return json.dump() + "\n";
}

Body load_body(const std::filesystem::path& place) {
  constexpr float kFarthestFromUsual = 0.7F;
  std::error_code error;
  const auto file = std::filesystem::is_directory(place, error) ? find_file(place, kBodyFileName) : place;
  if (!file)
    throw InputError(place, fmt::format("has no {}; make one with `fitmirror mannequin from-scan`", kBodyFileName));
  const auto require = [&](bool sound, std::string_view what) {
    if (!sound)
      throw InputError(
          *file, fmt::format("is not a whole mannequin: {}; make it again with `fitmirror mannequin from-scan`", what));
  };
  static const Body usual = Mannequin::shared().build(BodyStatistics::shipped().complete({}));
  Body body = usual;
  const auto read_point = [&](const nlohmann::json& json, Vec3& point, float farthest, std::string_view name) {
    const Vec3 stored(json.at(0).get<float>(), json.at(1).get<float>(), json.at(2).get<float>());
    require((stored - point).norm() < farthest, fmt::format("{} is out of place", name));
    point = stored;
  };
  try {
    const auto json = nlohmann::json::parse(read_text_file(*file, 16 * kMebibyte));
    if (json.at("version") > kBodyFileVersion) throw InputError(*file, "is from a later release; upgrade Fitmirror");
    body.shape.femininity = std::clamp(json.at("femininity").get<float>(), 0.0F, 1.0F);
    for (int id = 0; id < measure::kCount; ++id) {
      const float share = (body.shape.metres[id] = json.at("measurements").at(std::string(measure::kNames[id]))) /
                          usual.shape.metres[id];
      require(share > 0.3F && share < 3, fmt::format("its {} is impossible", measure::kNames[id]));
    }
    for (int bone = 0; bone < kBoneCount; ++bone) {
      Vec3& offset = body.skeleton.offset[bone];
      read_point(json.at("offsets").at(std::string(bone_name(bone))), offset, 0.06F + 0.5F * offset.norm(),
                 bone_name(bone));
    }
    read_point(json.at("head_centre"), body.skeleton.head_centre, 0.1F, "the head");
    read_point(json.at("hand_centre"), body.skeleton.hand_centre, 0.06F, "the hand");
    require(json.at("vertices").size() == body.vertices.size(), "it has the wrong number of vertices");
    for (std::size_t v = 0; v < body.vertices.size(); ++v)
      read_point(json["vertices"].at(v), body.vertices[v], kFarthestFromUsual, "a vertex");
  } catch (const nlohmann::json::exception& problem) {
    require(false, problem.what());
  }
  return body;
}

}  // namespace fitmirror
