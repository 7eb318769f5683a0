#include "config/toml_file.h"

#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "config/files.h"
#include "config/input_error.h"
#include "config/text.h"
#include "config/vocabulary.h"

namespace fitmirror {
namespace {
std::string usual_spelling(std::string_view name) {
  std::string key = lower_case(name);
  if (const auto at = key.find("color"); at != std::string::npos) key.insert(at + 4, "u");
  return key == "colourways" ? "colourway" : key;
}

/// The parser's words for the commonest slips say little to someone who does not know TOML.
std::string in_plain_words(std::string_view problem) {
  const auto mentions = [&](std::string_view words) { return problem.find(words) != std::string_view::npos; };
  if (mentions("unescaped control characters")) return "a quote is not closed, or the text has a control character";
  const bool bare_word = mentions("could not determine value type") || mentions("parsing boolean") ||
                         mentions("expected 'nan'") || mentions("expected 'inf'");
  return std::string(problem) + (bare_word ? "; text must be in quotes, as in name = \"text\"" : "");
}
}  // namespace

TomlFile::TomlFile(std::filesystem::path file, int newest_version)
    : file_(std::move(file)), folder_(file_.parent_path()) {
  const std::function<void(const toml::table&, const std::string&)> flatten = [&](const toml::table& table,
                                                                                  const std::string& prefix) {
    for (const auto& [name, node] : table) {
      const std::string key = prefix + usual_spelling(name.str());
      if (node.is_array_of_tables()) {
        int number = 0;
        for (const toml::node& item : *node.as_array()) flatten(*item.as_table(), fmt::format("{}.{}.", key, ++number));
        continue;
      }
      if (const auto* inner = node.as_table()) {
        flatten(*inner, key + ".");
        continue;
      }
      Entry entry{.value = {}, .line = node.source().begin.line};
      if (node.is_number()) entry.value = node.value_or(std::nan(""));
      if (node.is_boolean()) entry.value = node.value_or(false);
      if (node.is_string()) entry.value = node.value_or(std::string());
      if (!entries_.emplace(key, entry).second) refuse(key, "is given twice");
    }
  };
  try {
    flatten(toml::parse(read_text_file(file_, kMebibyte)), "");
  } catch (const toml::parse_error& error) {
    throw InputError(file_, error.source().begin.line, in_plain_words(error.description()));
  }
  int version = 1;
  read("version", version, 1, std::numeric_limits<int>::max());
  if (version > newest_version) {
    refuse("version",
           fmt::format("is {}, but this release reads up to {}; upgrade Fitmirror", version, newest_version));
  }
}

template <class T>
const T* TomlFile::find(const std::string& key, const char* expectation) {
  known_keys_.insert(key);
  const auto entry = entries_.find(key);
  if (entry == entries_.end()) return nullptr;
  const T* value = std::get_if<T>(&entry->second.value);
  if (value == nullptr) refuse(key, std::string("must be ") + expectation);
  return value;
}

void TomlFile::read(const std::string& key, float& target, double lowest, double highest) {
  const auto* value = find<double>(key, "a number, without quotes");
  if (value == nullptr) return;
  if (std::isnan(*value) || *value < lowest || *value > highest) {
    refuse(key, fmt::format("is {}, but must be from {} to {}", *value, lowest, highest));
  }
  target = static_cast<float>(*value);
}

void TomlFile::read(const std::string& key, int& target, int lowest, int highest) {
  const auto* value = find<double>(key, "a whole number, without quotes");
  if (value == nullptr) return;
  if (*value != std::floor(*value) || *value < lowest || *value > highest) {
    refuse(key, fmt::format("is {}, but must be a whole number from {} to {}", *value, lowest, highest));
  }
  target = static_cast<int>(*value);
}

void TomlFile::read(const std::string& key, bool& target) {
  if (const auto* value = find<bool>(key, "true or false, without quotes")) target = *value;
}

void TomlFile::read(const std::string& key, std::string& target) {
  if (const auto* value = find<std::string>(key, "text in quotes")) target = *value;
}

void TomlFile::read(const std::string& key, Rgb& target) {
  const auto* value = find<std::string>(key, "a colour in quotes, such as \"#1f3a5f\"");
  if (value == nullptr) return;
  std::string digits = lower_case(trimmed(*value));
  if (digits.starts_with('#')) digits.erase(0, 1);
  if (digits.size() == 3) digits = {digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]};
  if (digits.size() != 6 || digits.find_first_not_of("0123456789abcdef") != std::string::npos) {
    refuse(key, fmt::format("is \"{}\", but must be a colour such as \"#1f3a5f\"", *value));
  }
  const auto channel = [&](std::size_t at) {
    return static_cast<std::uint8_t>(std::stoi(digits.substr(at, 2), nullptr, 16));
  };
  target = {channel(0), channel(2), channel(4)};
}

void TomlFile::read_path(const std::string& key, std::filesystem::path& target) {
  std::string name;
  read(key, name);
  if (name.empty()) return;
  const auto found = find_file(folder_, name);
  if (!found) refuse(key, fmt::format("names {}, which is missing", (folder_ / name).string()));
  target = *found;
}

void TomlFile::read_text_or_amount(const std::string& key, std::string& target) {
  const auto entry = entries_.find(key);
  if (entry == entries_.end() || !std::holds_alternative<double>(entry->second.value)) return read(key, target);
  target = fmt::format("{:.2f}", *find<double>(key, "a number"));
}

std::size_t TomlFile::table_count(const std::string& key) const {
  for (std::size_t count = 0;; ++count) {
    const std::string prefix = fmt::format("{}.{}.", key, count + 1);
    const auto next = entries_.lower_bound(prefix);
    if (next == entries_.end() || !next->first.starts_with(prefix)) return count;
  }
}

int TomlFile::choice(const std::string& key, const std::vector<std::string>& choices, int fallback,
                     std::string_view topic) {
  const auto* value = find<std::string>(key, "text in quotes");
  if (value == nullptr) return fallback;
  const auto index = index_of_choice(*value, choices, topic);
  if (!index) {
    refuse(key, fmt::format("is \"{}\", but must be one of: {}{}", *value, fmt::join(choices, ", "),
                            typo_hint(*value, choices)));
  }
  return static_cast<int>(*index);
}

void TomlFile::refuse_unknown_keys() const {
  for (const auto& [key, entry] : entries_) {
    if (known_keys_.contains(key)) continue;
    const std::string hint = typo_hint(key, {known_keys_.begin(), known_keys_.end()});
    refuse(key,
           "is not a key" + (hint.empty() ? fmt::format("; the keys are {}", fmt::join(known_keys_, ", ")) : hint));
  }
}

void TomlFile::refuse(const std::string& key, const std::string& cause) const {
  const std::string message = fmt::format("{} {}", key, cause);
  if (const auto entry = entries_.find(key); entry != entries_.end())
    throw InputError(file_, entry->second.line, message);
  throw InputError(file_, message);
}

}  // namespace fitmirror
