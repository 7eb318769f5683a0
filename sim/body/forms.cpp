#include "sim/body/forms.h"

namespace fitmirror {
namespace {
using FormTable = std::array<Outline, kTrunkPlanes>;

// In thousandths of the stature. The slim forms have a waist of 0.41 statures and the full ones of 0.72. Drawn
// after the trends in twenty bodies made with MakeHuman (CC0), and evened out to a shop dummy's lines.
constexpr FormTable kSlimFemale{{{108, 58, -54},
                                 {105, 58, -63},
                                 {93, 64, -48},
                                 {76, 66, -29},
                                 {76, 70, -31},
                                 {82, 86, -36},
                                 {86, 76, -42},
                                 {90, 58, -44},
                                 {88, 38, -37},
                                 {42, 32, -28}}};
constexpr FormTable kFullFemale{{{148, 92, -90},
                                 {146, 104, -101},
                                 {132, 134, -92},
                                 {116, 138, -80},
                                 {112, 122, -80},
                                 {117, 132, -82},
                                 {110, 106, -82},
                                 {100, 76, -74},
                                 {92, 52, -60},
                                 {52, 43, -40}}};
constexpr FormTable kSlimMale{{{98, 58, -42},
                               {96, 64, -54},
                               {87, 68, -43},
                               {78, 70, -31},
                               {82, 75, -37},
                               {89, 80, -44},
                               {96, 77, -48},
                               {98, 63, -47},
                               {96, 44, -38},
                               {50, 40, -27}}};
constexpr FormTable kFullMale{{{133, 92, -78},
                               {132, 104, -87},
                               {124, 132, -80},
                               {119, 143, -75},
                               {119, 133, -80},
                               {121, 120, -86},
                               {115, 106, -86},
                               {106, 84, -77},
                               {98, 58, -62},
                               {58, 50, -40}}};

Outline blend(const Outline& a, const Outline& b, float t) {
  return {mix(a.half_breadth, b.half_breadth, t), mix(a.front, b.front, t), mix(a.back, b.back, t)};
}
}  // namespace

Outline trunk_outline(int plane, float femininity, float fullness) {
  const Outline thousandths = blend(blend(kSlimMale[plane], kFullMale[plane], fullness),
                                    blend(kSlimFemale[plane], kFullFemale[plane], fullness), femininity);
  return blend({0, 0, 0}, thousandths, 0.001F);
}

float fullness_for_girth(int plane, float femininity, float girth) {
  const float slim = trunk_outline(plane, femininity, 0).girth();
  const float full = trunk_outline(plane, femininity, 1).girth();
  return std::clamp((girth - slim) / (full - slim), -0.3F, 2.2F);
}

}  // namespace fitmirror
