#include "geometry/overlay.hpp"

#include <algorithm>
#include <limits>

namespace ingot {
namespace {

std::vector<Stretch>::const_iterator first_past(const std::vector<Stretch>& line, double position) {
  return std::ranges::upper_bound(line, position, {},
                                  [](const Stretch& stretch) { return stretch.start.position; });
}

void cover(std::vector<Stretch>& line, const Chord& chord, int shape) {
  const auto end = first_past(line, chord.exit.position);
  const int beyond = end[-1].shape;
  line.insert(line.erase(first_past(line, chord.entry.position), end),
              {{chord.entry, shape}, {chord.exit, beyond}});
}

}  // namespace

Overlay::Overlay(std::span<const SharedShape> shapes, const Lines& lines) {
  for (int shape = 0; shape < std::ssize(shapes); ++shape) {
    if (!shapes[shape]) {
      const Stretch everywhere = {{-std::numeric_limits<double>::infinity(), {}}, shape};
      stretches.assign(lines.count(), {everywhere});
      continue;
    }
    const Cut cut = shapes[shape]->cut(lines);
    for (std::size_t line = 0; line < lines.count(); ++line) {
      for (Chord chord : cut.chords[line]) {
        chord.entry.position -= lines.rounding;
        chord.exit.position += lines.rounding;
        cover(stretches[line], chord, shape);
      }
    }
  }
}

std::vector<Stretch>::const_iterator Overlay::find(std::size_t line, double position) const {
  return first_past(stretches[line], position) - 1;
}

}  // namespace ingot
