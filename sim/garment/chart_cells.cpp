#include "sim/garment/chart_cells.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "config/text.h"

namespace fitmirror::chart {
namespace {
using namespace std::string_view_literals;

/// In lower case, with all punctuation as spaces and one space at each end, so that " hip" finds a word's start.
class Words {
 public:
  explicit Words(std::string_view text) : spaced_(fmt::format(" {} ", lower_case(text))) {
    std::ranges::replace_if(spaced_, [](unsigned char c) { return std::ispunct(c) != 0 || c == '\n'; }, ' ');
  }
  [[nodiscard]] bool mention(std::initializer_list<std::string_view> parts) const {
    return std::ranges::any_of(parts, [&](std::string_view part) { return spaced_.find(part) != std::string::npos; });
  }
  [[nodiscard]] bool end_with(std::string_view word) const {
    return !words(spaced_).empty() && words(spaced_).back() == word;
  }

 private:
  std::string spaced_;
};

/// The more particular names come first: "sleeve length" is not the length, nor "waist to hem" the waist.
std::optional<Column> column_in(const Words& text) {
  if (text.mention({" shoulder", " neck", " collar", " rise ", " cuff", " chart", " guide", " under", " unterbrust",
                    " high ", " top hip", " band h", "band height", "band width", " armhole", " pocket", " knee",
                    " measurements"})) {
    return std::nullopt;
  }
  if (text.mention({" sleeve", " arm ", "rmel", " manche", " manga"})) {
    return text.mention({" width", " opening", " upper", " girth", " circumference"}) ? std::nullopt
                                                                                      : std::optional(kSleeve);
  }
  if (text.mention({" inseam", " inside leg", " leg length", " innenbein", " schritt", " entrejambe"})) return kInseam;
  if (text.mention({" height", " stature", "rpergr", " altura"})) return kStature;
  if (text.mention({" length", " to hem", " länge", " longueur", " largo"})) return kLength;
  if (text.mention({" chest", " bust", " pit ", " brust", " oberweite", " poitrine", " pecho"})) return kChest;
  if (text.mention({" waist", " taillen", " de taille", " bund", " cintura"})) return kWaist;
  if (text.mention({" hip", " seat ", " hüft", " hanche", " bassin", " cadera"})) return kHip;
  if (text.mention({" hem ", " sweep", " leg opening", " bottom width", " saum"})) return kHem;
  if (text.mention({" thigh", " oberschenkel", " cuisse"})) return kThigh;
  return text.mention({" width "}) && !text.mention({" leg ", " back "}) ? std::optional(kChest) : std::nullopt;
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
  if (fraction.size() != 2 || !whole || !over || !under || *over < 0 || *over >= *under) return std::nullopt;
  return *whole + *over / *under;
}
}  // namespace

ChartUnit unit_in(std::string_view text) {
  const Words spaced(text);
  const bool metric = spaced.mention({"cm ", " centimet"});
  const bool imperial = spaced.mention({" inch", " ins ", " zoll ", "″", "”"}) ||
                        text.find('"') != std::string_view::npos || spaced.end_with("in");
  if (metric != imperial) return metric ? ChartUnit::kCentimetres : ChartUnit::kInches;
  return spaced.mention({" mm ", " millimet"}) ? ChartUnit::kMillimetres : ChartUnit::kUnstated;
}

Heading::Of subject_of(std::string_view text) {
  const Words spaced(text);
  if (spaced.mention({" garment", " finished", " product", " half ", " flat ", " pit ", " width ", " 1 2 ", "½"}))
    return Heading::Of::kGarment;
  return spaced.mention({" to fit", " body ", " wearer"}) ? Heading::Of::kBody : Heading::Of::kUnstated;
}

bool says_size(std::string_view cell) {
  return Words(cell).mention({" size", " größe", " grösse", " talla"}) && !heading_in(cell);
}

bool says_tolerance(std::string_view cell) { return Words(cell).mention({" tol ", " toleran", "±"}); }

std::optional<Heading> heading_in(std::string_view cell) {
  const Words text(cell);
  const auto column = column_in(text);
  if (!column) return std::nullopt;
  Heading heading{*column, unit_in(cell), text.mention({" half ", " flat ", " pit ", " width ", " 1 2 ", "½"}),
                  subject_of(cell)};
  if (text.mention({" min", " from ", " von "})) heading.end = Heading::End::kLow;
  if (text.mention({" max", " bis "}) || text.end_with("to")) heading.end = Heading::End::kHigh;
  return heading;
}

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

}  // namespace fitmirror::chart
