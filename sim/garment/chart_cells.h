#pragma once

#include "sim/garment/size_chart.h"

/// What single cells of a size chart say.
namespace fitmirror::chart {

struct Heading {
  enum class Of : std::uint8_t { kUnstated, kBody, kGarment };
  enum class End : std::uint8_t { kWhole, kLow, kHigh };

  Column column = kChest;
  ChartUnit unit = ChartUnit::kUnstated;
  bool flat = false;  ///< A width across the garment, so half its girth.
  Of of = Of::kUnstated;
  End end = End::kWhole;
};

constexpr bool is_girth(Column column) { return column <= kHip || column >= kHem; }

std::optional<Heading> heading_in(std::string_view cell);
ChartUnit unit_in(std::string_view text);
Heading::Of subject_of(std::string_view text);
bool says_size(std::string_view cell);
bool says_tolerance(std::string_view cell);

/// An amount or the middle of a range. It sets `unit` if the cell names one.
std::optional<double> parse_cell(std::string_view cell, ChartUnit& unit);

}  // namespace fitmirror::chart
