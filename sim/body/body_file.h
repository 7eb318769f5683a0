#pragma once

#include <filesystem>

#include "sim/body/mannequin.h"

/// A mannequin's folder keeps its body in mannequin.json: the shape, the skeleton and the vertices in the bind pose.
/// The vertices are in `Mannequin`'s order, so a change to its topology needs a new version and a migration.
namespace fitmirror {

constexpr int kBodyFileVersion = 1;
inline constexpr const char* kBodyFileName = "mannequin.json";

std::string body_to_json(const Body& body);

/// Takes the folder or the file. Throws InputError.
Body load_body(const std::filesystem::path& place);

}  // namespace fitmirror
