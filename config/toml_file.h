#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "config/rgb.h"

namespace fitmirror {

/// Typed access to a TOML file by dotted key, in any letter case and with "color" for "colour". Every error is an
/// InputError that names the file, the line and the key. A `read` leaves its target alone when the key is absent.
class TomlFile {
 public:
  /// Refuses a file whose `version` is above `newest_version`. No `version` means 1.
  TomlFile(std::filesystem::path file, int newest_version);

  void read(const std::string& key, float& target, double lowest, double highest);
  void read(const std::string& key, int& target, int lowest, int highest);
  void read(const std::string& key, bool& target);
  void read(const std::string& key, std::string& target);

  /// From "#rrggbb" or "#rgb".
  void read(const std::string& key, Rgb& target);

  /// A file or folder that exists, relative to this file's own folder. Empty text leaves the target alone.
  void read_path(const std::string& key, std::filesystem::path& target);

  /// Where `read_path` looks instead.
  void set_folder(std::filesystem::path folder) { folder_ = std::move(folder); }

  /// A number is written with two decimals.
  void read_text_or_amount(const std::string& key, std::string& target);

  /// How many times `[[key]]` is given. Their keys are "key.1.name" and so on.
  [[nodiscard]] std::size_t table_count(const std::string& key) const;

  /// Makes a key known that is read later, or not at all.
  void expect(const std::string& key) { known_keys_.insert(key); }

  /// The index in `choices` of the key's text, or `fallback`. Spaces, hyphens and underscores are ignored.
  /// Other text may be one of the products' words about `topic`.
  int choice(const std::string& key, const std::vector<std::string>& choices, int fallback,
             std::string_view topic = {});

  [[nodiscard]] bool has(const std::string& key) const { return entries_.contains(key); }

  /// Refuses a key that no `read` asked for: it is most likely misspelt.
  void refuse_unknown_keys() const;

  [[noreturn]] void refuse(const std::string& key, const std::string& cause) const;

 private:
  struct Entry {
    std::variant<std::monostate, double, bool, std::string> value;
    std::size_t line = 0;
  };

  template <class T>
  const T* find(const std::string& key, const char* expectation);

  std::filesystem::path file_, folder_;
  std::map<std::string, Entry> entries_;
  std::set<std::string> known_keys_;
};

}  // namespace fitmirror
