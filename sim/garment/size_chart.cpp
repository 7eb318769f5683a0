#include "sim/garment/size_chart.h"

#include <algorithm>
#include <cctype>
#include <utility>

#include "config/input_error.h"
#include "config/table.h"
#include "config/text.h"

namespace fitmirror {
namespace {
using namespace std::string_view_literals;

struct Heading {
  chart::Column column;
  ChartUnit unit;
  bool flat;
};

/// Lower-case words, with all punctuation as spaces and one space at each end.
std::string spaced_words(std::string_view text) {
  std::string result = fmt::format(" {} ", lower_case(text));
  for (char& c : result) {
    if (std::ispunct(static_cast<unsigned char>(c)) != 0 || c == '\n') c = ' ';
  }
  return result;
}

bool mentions(const std::string& spaced, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return spaced.find(word) != std::string::npos; });
}

ChartUnit unit_in(std::string_view text) {
  const std::string spaced = spaced_words(text);
  const bool metric = mentions(spaced, {"cm ", " centimet"});
  const bool imperial = mentions(spaced, {" inch", " ins ", " zoll ", "″", "”"}) ||
                        text.find('"') != std::string_view::npos || trimmed(spaced).ends_with(" in") ||
                        trimmed(spaced) == "in";
  if (metric != imperial) return metric ? ChartUnit::kCentimetres : ChartUnit::kInches;
  return mentions(spaced, {" mm ", " millimet"}) ? ChartUnit::kMillimetres : ChartUnit::kUnstated;
}

std::optional<Heading> heading_in(std::string_view cell) {
  const std::string text = spaced_words(cell);
  const bool flat = mentions(text, {" half ", " flat ", " pit ", " width ", " 1 2 ", "½"});
  const auto as = [&](chart::Column column) { return Heading{column, unit_in(cell), flat}; };
  // The more particular names come first: "sleeve length" is not the length, nor "waist to hem" the waist.
  if (mentions(text, {" shoulder", " neck", " collar", " rise ", " cuff", " chart", " guide"})) return std::nullopt;
  if (mentions(text, {" sleeve", " arm ", "rmel", " manche", " manga"})) return as(chart::kSleeve);
  if (mentions(text, {" inseam", " inside leg", " leg length", " innenbein", " schritt", " entrejambe"}))
    return as(chart::kInseam);
  if (mentions(text, {" height", " stature", "rpergr", " altura"})) return as(chart::kStature);
  if (mentions(text, {" length", " to hem", " länge", " longueur", " largo"})) return as(chart::kLength);
  if (mentions(text, {" chest", " bust", " pit ", " brust", " oberweite", " poitrine", " pecho"}))
    return as(chart::kChest);
  if (mentions(text, {" waist", " taillen", " de taille", " bund", " cintura"})) return as(chart::kWaist);
  if (mentions(text, {" hip", " seat ", " hüft", " hanche", " bassin", " cadera"})) return as(chart::kHip);
  if (mentions(text, {" hem ", " sweep", " leg opening", " saum"})) return as(chart::kHem);
  if (mentions(text, {" thigh", " oberschenkel", " cuisse"})) return as(chart::kThigh);
  return std::nullopt;
}

/// "34", "34,5", "34 1/2" or "34½".
std::optional<double> parse_amount(std::string_view text) {
  text = trimmed(text);
  for (const auto& [glyph, part] : {std::pair("½"sv, 0.5), std::pair("¼"sv, 0.25), std::pair("¾"sv, 0.75)}) {
    if (!text.ends_with(glyph)) continue;
    const auto whole = parse_number(text.substr(0, text.size() - glyph.size()));
    return whole ? std::optional(*whole + part) : std::nullopt;
  }
  const auto parts = words(text);
  if (parts.size() != 2) return parse_number(text);
  const auto fraction = split(parts[1], '/');
  const auto whole = parse_number(parts[0]);
  const auto over = parse_number(fraction.front());
  const auto under = parse_number(fraction.back());
  if (fraction.size() != 2 || !whole || !over || !under || *over >= *under) return std::nullopt;
  return *whole + *over / *under;
}

/// An amount or the middle of a range, in the unit that the cell names or else in the chart's.
std::optional<double> parse_cell(std::string_view cell, ChartUnit& unit) {
  std::string text = lower_case(cell);
  const auto replace = [&](std::string_view what, std::string_view with) {
    bool found = false;
    for (auto at = text.find(what); at != std::string::npos; at = text.find(what), found = true)
      text.replace(at, what.size(), with);
    return found;
  };
  if (replace("cm", "")) unit = ChartUnit::kCentimetres;
  if (replace("mm", "")) unit = ChartUnit::kMillimetres;
  for (const auto mark : {"inches"sv, "inch"sv, "in"sv, "\""sv, "''"sv, "″"sv, "”"sv})
    unit = replace(mark, "") ? ChartUnit::kInches : unit;
  for (const auto dash : {"–"sv, "—"sv, "−"sv, "to"sv, "bis"sv, "~"sv, ".."sv}) replace(dash, "-");
  auto ends = split(text, '-');
  if (ends.size() == 1 && words(text).size() == 1) ends = split(text, '/');
  const auto low = parse_amount(ends.front());
  const auto high = parse_amount(ends.back());
  if (ends.size() > 2 || !low || !high || *high < *low || *high > 1.5 * *low) return std::nullopt;
  return (*low + *high) / 2;
}

/// The table seen with one size to a line, whichever way round the file has it.
class ChartReader {
 public:
  ChartReader(const std::filesystem::path& file, ChartUnit unit) : file_(file), table_(file), unit_(unit) {
    if (table_.size() > 1000 || table_.width() > 1000) throw InputError(file_, "has over 1000 rows or columns");
    std::size_t most = 0;
    for (const bool transposed : {false, true}) {
      for (std::size_t line = 0; line < (transposed ? table_.width() : table_.size()); ++line) {
        const std::size_t count = count_headings(transposed, line);
        if (count <= most) continue;
        most = count;
        transposed_ = transposed;
        header_ = line;
      }
    }
    if (most == 0) throw InputError(file_, "has no row or column of chest, waist or hip measurements beside the sizes");
    for (std::size_t row = 0; row < (transposed_ ? table_.size() : header_ + 1) && unit_ == ChartUnit::kUnstated;
         ++row) {
      for (std::size_t column = 0; column < table_.width(); ++column) {
        const auto cell = table_.cell(row, column);
        if (unit_ == ChartUnit::kUnstated && !heading_in(cell) && !starts_with_digit(cell)) unit_ = unit_in(cell);
      }
    }
  }

  SizeChart read() {
    SizeChart result;
    std::array<bool, chart::kColumns> taken{};
    for (std::size_t place = 0; place < places(transposed_); ++place) {
      const auto heading = heading_in(at(transposed_, header_, place));
      // Charts often repeat their columns in another unit.
      if (!heading || !has_numbers(transposed_, header_, place) || std::exchange(taken[heading->column], true))
        continue;
      headings_.emplace_back(place, *heading);
      result.laid_flat = result.laid_flat || (heading->flat && heading->column <= chart::kHip);
    }
    if (!taken[chart::kChest] && !taken[chart::kWaist] && !taken[chart::kHip])
      throw InputError(file_, "has no chest, waist or hip measurements");
    std::vector<std::size_t> lines;
    for (std::size_t line = header_ + 1; line < places(!transposed_); ++line) {
      const auto filled = [&](const auto& heading) { return starts_with_digit(at(transposed_, line, heading.first)); };
      if (std::ranges::any_of(headings_, filled)) {
        // What looks like a note between two sizes may be a size that is written wrongly.
        for (std::size_t skipped = lines.empty() ? line : lines.back() + 1; skipped < line; ++skipped) {
          const auto cell = at(transposed_, skipped, headings_.front().first);
          if (!cell.empty())
            refuse(skipped, headings_.front().first,
                   fmt::format("\"{:.30}\" is not a number; a file may hold only one chart", cell));
        }
        lines.push_back(line);
      }
    }
    if (lines.size() > SizeChart::kMostSizes)
      throw InputError(file_, fmt::format("has over {} sizes", SizeChart::kMostSizes));
    const std::size_t labels = find_labels(lines);
    if (unit_ == ChartUnit::kUnstated) unit_ = infer_unit(lines);
    for (const std::size_t line : lines) {
      ChartRow row = read_size(line, labels);
      if (std::ranges::count(result.rows, row.label, &ChartRow::label) > 0)
        refuse(line, labels, fmt::format("size {} is given twice", row.label));
      result.rows.push_back(std::move(row));
    }
    return result;
  }

 private:
  static bool starts_with_digit(std::string_view cell) {
    return !cell.empty() && std::isdigit(static_cast<unsigned char>(cell[0])) != 0;
  }
  [[nodiscard]] std::size_t places(bool transposed) const { return transposed ? table_.size() : table_.width(); }
  [[nodiscard]] std::string_view at(bool transposed, std::size_t line, std::size_t place) const {
    const auto [row, column] = transposed ? std::pair(place, line) : std::pair(line, place);
    return table_.cell(row, column);
  }
  [[noreturn]] void refuse(std::size_t line, std::size_t place, const std::string& cause) const {
    table_.refuse(transposed_ ? place : line, fmt::format("column {}: {}", 1 + (transposed_ ? line : place), cause));
  }

  [[nodiscard]] bool has_numbers(bool transposed, std::size_t header, std::size_t place) const {
    for (std::size_t line = header + 1; line < places(!transposed); ++line) {
      if (heading_in(at(transposed, line, place))) return false;
      if (starts_with_digit(at(transposed, line, place))) return true;
    }
    return false;
  }
  [[nodiscard]] std::size_t count_headings(bool transposed, std::size_t line) const {
    std::size_t count = 0;
    for (std::size_t place = 0; place < places(transposed); ++place) {
      count += heading_in(at(transposed, line, place)) && has_numbers(transposed, line, place) ? 1 : 0;
    }
    return count;
  }

  /// The place that is headed "size", or else the first that has a label for most sizes.
  [[nodiscard]] std::size_t find_labels(const std::vector<std::size_t>& lines) const {
    for (const bool must_say_size : {true, false}) {
      for (std::size_t place = 0; place < places(transposed_); ++place) {
        const auto title = at(transposed_, header_, place);
        const auto labelled =
            std::ranges::count_if(lines, [&](std::size_t line) { return !at(transposed_, line, place).empty(); });
        const bool says_size = mentions(spaced_words(title), {" size", " größe", " grösse", " talla"});
        if (!heading_in(title) && 2 * labelled > std::ssize(lines) && (says_size || !must_say_size)) return place;
      }
    }
    throw InputError(file_, "has no row or column of size names");
  }

  /// No adult's smallest size has a girth of over 54 inches, or of under 54 cm.
  [[nodiscard]] ChartUnit infer_unit(const std::vector<std::size_t>& lines) const {
    for (const auto& [place, heading] : headings_) {
      if (heading.unit != ChartUnit::kUnstated) return heading.unit;
    }
    const auto& [place, heading] = std::ranges::min(headings_, {}, [](const auto& h) { return h.second.column; });
    double least = 1e9;
    ChartUnit stated = ChartUnit::kUnstated;
    for (const std::size_t line : lines)
      least = std::min(least, parse_cell(at(transposed_, line, place), stated).value_or(1e9));
    if (stated != ChartUnit::kUnstated) return stated;
    least *= heading.flat ? 2 : 1;
    if (least > 400) return ChartUnit::kMillimetres;
    return least < 54 ? ChartUnit::kInches : ChartUnit::kCentimetres;
  }

  [[nodiscard]] ChartRow read_size(std::size_t line, std::size_t labels) const {
    constexpr std::array kMetresPerUnit{0.01, 0.01, 0.0254, 0.001};
    constexpr std::array<std::pair<double, double>, chart::kColumns> kCentimetres{
        {{55, 200}, {45, 200}, {55, 200}, {20, 170}, {5, 100}, {5, 110}, {120, 230}, {20, 600}, {30, 130}}};
    ChartRow row{std::string(at(transposed_, line, labels)), {}};
    if (row.label.empty() || row.label.size() > 24) refuse(line, labels, "a size needs a name of 1 to 24 letters");
    for (const auto& [place, heading] : headings_) {
      const std::string_view cell = at(transposed_, line, place);
      const std::string_view name = chart::kNames[heading.column];
      const bool is_girth = heading.column <= chart::kHip || heading.column >= chart::kHem;
      if (heading.column > chart::kHip && (cell.empty() || cell == "-" || lower_case(cell) == "n/a")) continue;
      ChartUnit unit = heading.unit == ChartUnit::kUnstated ? unit_ : heading.unit;
      auto metres = parse_cell(cell, unit);
      if (metres) *metres *= kMetresPerUnit[static_cast<int>(unit)] * (heading.flat && is_girth ? 2 : 1);
      if (!metres && heading.column == chart::kStature) metres = parse_length(split(cell, '-').front());
      if (!metres)
        refuse(line, place,
               fmt::format("the {} of size {} is \"{:.30}\", which is not a number or a range", name, row.label, cell));
      const auto [low, high] = kCentimetres[heading.column];
      if (100 * *metres < low || 100 * *metres > high) {
        refuse(line, place,
               fmt::format(
                   "the {} of size {} comes to {:.0f} cm, outside {} to {} cm; check the unit, and say \"half\" in "
                   "the heading if the garment was laid flat",
                   name, row.label, 100 * *metres, low, high));
      }
      row.values[heading.column] = static_cast<float>(*metres);
    }
    return row;
  }

  std::filesystem::path file_;
  Table table_;
  ChartUnit unit_;
  bool transposed_ = false;
  std::size_t header_ = 0;
  std::vector<std::pair<std::size_t, Heading>> headings_;
};

float total_girth(const ChartRow& row) {
  return row.values[chart::kChest].value_or(0) + row.values[chart::kWaist].value_or(0) +
         row.values[chart::kHip].value_or(0);
}
}  // namespace

SizeChart SizeChart::load(const std::filesystem::path& file, ChartUnit unit) {
  SizeChart result = ChartReader(file, unit).read();
  std::ranges::stable_sort(result.rows, {}, total_girth);
  for (std::size_t i = 1; i < result.rows.size(); ++i) {
    for (const chart::Column column : {chart::kChest, chart::kWaist, chart::kHip}) {
      if (result.rows[i].values[column] >= result.rows[i - 1].values[column]) continue;
      throw InputError(file, fmt::format("size {} has a smaller {} than size {}, but is larger otherwise",
                                         result.rows[i].label, chart::kNames[column], result.rows[i - 1].label));
    }
  }
  return result;
}

}  // namespace fitmirror
