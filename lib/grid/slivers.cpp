#include "grid/slivers.hpp"

#include <cmath>
#include <unordered_map>

namespace ingot {
namespace {

/// Lines across the width of a cell, by the number of axes.
constexpr std::array lines_per_cell = {0, 0, 16, 4};

/// So many are cut at once, which bounds the memory.
constexpr std::size_t most_lines = 200'000;

/// Lines along each axis measure a cell, and count by this power of how squarely they cross its
/// surfaces. Those that graze a surface see it only as a staircase.
constexpr double squareness_power = 4;

/// Where a line passes along one axis, and the part of its cell's width that it stands for.
struct Station {
  int cell;
  double place, width;
};

std::vector<double> ledges_along(const RegionMap& regions, int axis) {
  std::vector<double> all;
  for (const SharedShape& shape : regions.shapes()) {
    if (shape) std::ranges::copy(shape->ledges(axis), std::back_inserter(all));
  }
  std::ranges::sort(all);
  return all;
}

std::vector<Station> stations_along(const RegionMap& regions, int axis) {
  const Grid& grid = regions.grid();
  if (axis >= grid.dim()) return {{0, grid.domain().centre(axis, 0), 1}};
  const std::vector<double> ledges = ledges_along(regions, axis);
  const int count = lines_per_cell[grid.dim()];
  std::vector<Station> stations;
  for (int cell = 0; cell < grid.layout().size()[axis]; ++cell) {
    const double* face = &grid.domain().faces[axis][grid.start()[axis] + cell];
    const double width = face[1] - face[0];
    std::vector<double> cuts = {face[0]};
    for (auto ledge = std::ranges::upper_bound(ledges, face[0]);
         ledge != ledges.end() && *ledge < face[1] - on_the_face * width; ++ledge) {
      if (*ledge > cuts.back() + on_the_face * width) cuts.push_back(*ledge);
    }
    if (std::ssize(cuts) > 2 * count) cuts.resize(1);  // a rough surface, and no ledges
    cuts.push_back(face[1]);
    for (std::size_t piece = 1; piece < cuts.size(); ++piece) {
      const double length = cuts[piece] - cuts[piece - 1];
      const int parts = static_cast<int>(std::ceil(count * length / width - on_the_face));
      for (int part = 0; part < parts; ++part)
        stations.push_back({cell, cuts[piece - 1] + (part + 0.5) * length / parts, length / parts});
    }
  }
  return stations;
}

/// What the lines along one axis find.
class Scan {
 public:
  Scan(const RegionMap& regions, int axis) : regions_(regions), grid_(regions.grid()), axis_(axis) {
    const std::vector<Station> first = stations_along(regions, (axis + 1) % 3);
    const std::vector<Station> second = stations_along(regions, (axis + 2) % 3);
    const std::size_t batch = std::max<std::size_t>(most_lines / first.size(), 1);
    for (std::size_t done = 0; done < second.size(); done += batch)
      cut(first, std::span(second).subspan(done, std::min(batch, second.size() - done)));
  }

  [[nodiscard]] double weight(Index n) const {
    const auto found = squareness_.find(n);
    return std::pow(on_the_face + (found == squareness_.end() ? 0 : found->second),
                    squareness_power);
  }

  Slivers slivers;

 private:
  /// A line through one cell.
  struct Passage {
    Triple cell;
    Point place;
    double section;  ///< m2, in a plane slab
  };

  void cut(std::span<const Station> first, std::span<const Station> second) {
    Lines lines = {axis_, {}, {}, 0};
    std::ranges::transform(first, std::back_inserter(lines.first), &Station::place);
    std::ranges::transform(second, std::back_inserter(lines.second), &Station::place);
    const Overlay overlay(regions_.shapes(), lines);
    for (std::size_t line = 0; line < lines.count(); ++line) {
      const Station& one = first[line % first.size()];
      const Station& other = second[line / first.size()];
      Passage passage = {{}, lines.point(line, 0), one.width * other.width};
      passage.cell[(axis_ + 1) % 3] = one.cell;
      passage.cell[(axis_ + 2) % 3] = other.cell;
      follow(overlay.stretches[line], passage);
    }
  }

  void follow(const std::vector<Stretch>& line, Passage passage) {
    auto stretch = line.begin();
    for (int& cell = passage.cell[axis_]; cell < grid_.layout().size()[axis_]; ++cell) {
      const double* face = &grid_.domain().faces[axis_][grid_.start()[axis_] + cell];
      const double near = on_the_face * (face[1] - face[0]);
      const auto ends_before = [&](double position) {
        return stretch + 1 != line.end() && stretch[1].start.position < position;
      };
      while (ends_before(face[0] + near)) ++stretch;
      double from = face[0];
      for (; ends_before(face[1] - near); ++stretch) {
        const Crossing& end = stretch[1].start;
        add(passage, stretch->shape, std::exchange(from, end.position), end.position);
        squareness_[grid_.layout().at(passage.cell)] +=
            std::abs(end.normal[axis_]) * passage.section /
            (width(passage.cell, (axis_ + 1) % 3) * width(passage.cell, (axis_ + 2) % 3));
      }
      add(passage, stretch->shape, from, face[1]);
    }
  }

  [[nodiscard]] double width(const Triple& cell, int axis) const {
    return grid_.domain().width(axis, grid_.start()[axis] + cell[axis]);
  }

  void add(const Passage& passage, int region, double from, double to) {
    const Index n = grid_.layout().at(passage.cell);
    if (region == regions_.at(n) || to <= from) return;
    Point middle = passage.place;
    middle[axis_] = (from + to) / 2;
    const double volume = passage.section * (to - from) * grid_.domain().girth(middle[0]);
    const Point offset = difference(middle, grid_.centre(passage.cell));
    Sliver& sliver = slivers[{n, region}];
    sliver.volume += volume;
    for (int axis = 0; axis < grid_.dim(); ++axis)
      sliver.moment[axis] += volume * offset[axis] / width(passage.cell, axis);
  }

  const RegionMap& regions_;
  const Grid& grid_;
  int axis_;
  std::unordered_map<Index, double> squareness_;
};

}  // namespace

Slivers find_slivers(const RegionMap& regions) {
  std::vector<Scan> scans;
  scans.reserve(regions.grid().dim());
  for (int axis = 0; axis < regions.grid().dim(); ++axis) scans.emplace_back(regions, axis);
  Slivers all;
  for (const Scan& scan : scans) {
    for (const auto& [key, found] : scan.slivers) {
      double weights = 0;
      for (const Scan& each : scans) weights += each.weight(key.first);
      const double share = scan.weight(key.first) / weights;
      Sliver& sliver = all[key];
      sliver = {sliver.volume + share * found.volume, moved(sliver.moment, share, found.moment)};
    }
  }
  return all;
}

}  // namespace ingot
