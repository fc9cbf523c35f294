#include "solve/coarsening.hpp"

#include <numeric>

#include "grid/simd.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// On a small level, one reduction costs less than the halo exchanges of the levels left. Every
/// rank then does all of its work, so it must also be a small part of the grid, unless it is tiny.
double gather_below(const Domain& domain) {
  return std::clamp(domain.cell_count() / 32, 2000.0, 8000.0);
}

/// Ranks smooth a level alone if their blocks are this many cells thick. On thinner ones most
/// couplings would be stale, as would the strongest where a cut meets the fine cells of a graded
/// axis.
constexpr int least_thickness = 4;

/// Axes whose cells are within this factor of the finest are halved with it.
constexpr double like_spacing = 1.5;

/// An axis whose cells differ by more than this factor is paired only where they are within the
/// same factor of the finest.
constexpr double uneven_spacing = 2;

/// One axis of a level, in full on every rank.
struct Axis {
  std::vector<double> widths;
  std::vector<int> counts;  ///< cells of each rank along the axis
  int own = 0;              ///< this rank's place in counts
  bool periodic = false;
  bool uneven = false;

  [[nodiscard]] int cells() const { return static_cast<int>(widths.size()); }
  [[nodiscard]] int start() const { return std::reduce(counts.begin(), counts.begin() + own); }
  [[nodiscard]] bool can_halve() const { return cells() > static_cast<int>(counts.size()); }
  [[nodiscard]] double spacing() const {
    return uneven ? pair_widths()[0] : std::reduce(widths.begin(), widths.end()) / cells();
  }
  /// The least and the largest mean width of the pairs that could be formed.
  [[nodiscard]] std::array<double, 2> pair_widths() const {
    std::array range = {1e300, 0.0};
    int first = 0;
    for (const int count : counts) {
      for (int i = first; i + 1 < first + count; i += 2) {
        const double mean = (widths[i] + widths[i + 1]) / 2;
        range = {std::min(range[0], mean), std::max(range[1], mean)};
      }
      first += count;
    }
    return range;
  }
  [[nodiscard]] double gap(int face) const {
    return widths[(face + cells() - 1) % cells()] + widths[face % cells()];
  }
};

Grouping group_cells(std::span<const double> widths, double limit) {
  Grouping groups;
  const auto count = static_cast<int>(widths.size());
  int made = 0;
  for (int i = 0; i < count; i += 2) {
    const int cells = std::min(2, count - i);
    const bool paired = cells == 2 && widths[i] + widths[i + 1] < 2 * limit;
    groups.parents.push_back(made++);
    if (cells == 2) groups.parents.push_back(paired ? made - 1 : made++);
    if (i == 0 || groups.stretches.back().paired != paired)
      groups.stretches.push_back({i, i, paired});
    groups.stretches.back().end += cells;
  }
  return groups;
}

/// Pairs the cells that are narrower than `limit`, and gives the thinning of each face, lower wall
/// first. `groups` gets this rank's part.
std::vector<double> coarsen(Axis& axis, double limit, Grouping& groups) {
  const Axis fine = axis;
  std::vector<int> fine_face;
  axis.widths.clear();
  int first = 0;
  for (int rank = 0; rank < std::ssize(axis.counts); ++rank) {
    const int count = fine.counts[rank];
    Grouping found = group_cells(std::span(fine.widths).subspan(first, count), limit);
    for (int i = 0; i < count; ++i) {
      if (!found.joins(i, 0)) {
        fine_face.push_back(first + i);
        axis.widths.push_back(0);
      }
      axis.widths.back() += fine.widths[first + i];
    }
    axis.counts[rank] = found.parents.back() + 1;
    if (rank == axis.own) groups = std::move(found);
    first += count;
  }
  fine_face.push_back(first);
  std::vector<double> thinning;
  for (int face = 0; face <= axis.cells(); ++face) {
    thinning.push_back(axis.cells() > 1 ? fine.gap(fine_face[face]) / axis.gap(face) : 0);
  }
  return thinning;
}

/// Point smoothers only smooth along the axes of strongest coupling, so only the finest cells are
/// paired. For each axis, this gives the width under which they are: 0 for none.
Point pairing_limits(const std::array<Axis, 3>& axes) {
  double finest = 1e300;
  for (const Axis& axis : axes) {
    if (axis.can_halve()) finest = std::min(finest, axis.spacing());
  }
  Point limits{};
  for (int a = 0; a < 3; ++a) {
    if (axes[a].can_halve() && axes[a].spacing() < like_spacing * finest) limits[a] = 1e300;
    if (axes[a].uneven)
      limits[a] = axes[a].spacing() < uneven_spacing * finest ? uneven_spacing * finest : 0;
  }
  return limits;
}

void mark_uneven_axes(std::array<Axis, 3>& axes, bool finest) {
  for (Axis& axis : axes) {
    const auto [least, largest] = axis.pair_widths();
    axis.uneven = (finest || axis.uneven) && largest > uneven_spacing * least;
  }
}

bool has_thick_blocks(const std::array<Axis, 3>& axes) {
  return std::all_of(axes.begin(), axes.end(), [](const Axis& axis) {
    const bool uncut = axis.counts.size() == 1 && !axis.periodic;
    return uncut || (!axis.uneven && std::ranges::min(axis.counts) >= least_thickness);
  });
}

/// Calls `visit(first, count, parent, paired)` for the stretches of a row, by field indices.
template <class Visit>
void for_each_stretch(const Row& row, const LevelShape& coarse, Visit visit) {
  const auto& [x, y, z] = coarse.groups;
  const Index line = coarse.layout.at(0, y.parents[row.j], z.parents[row.k]);
  for (const auto [first, end, paired] : x.stretches) {
    const int from = std::max(first, row.i);
    const Index count = std::min<Index>(end, row.i + row.length) - from;
    if (count > 0) visit(row.start + from - row.i, count, line + x.parents[from], paired);
  }
}

/// The groups that hold the rows of a cropped level.
Layout parents_of(const Layout& fine, const LevelShape& coarse) {
  std::vector<bool> wanted(coarse.layout.padded_cells());
  for (const Row& row : fine.rows()) {
    for_each_stretch(row, coarse, [&](Index /*first*/, Index count, Index parent, bool paired) {
      std::fill_n(wanted.begin() + parent, paired ? count / 2 : count, true);
    });
  }
  return coarse.layout.cropped([&](Index n) { return wanted[n]; });
}

LevelShape next_level(const LevelShape& fine, std::array<Axis, 3>& axes, double small) {
  LevelShape level = {fine.comm, fine.neighbours, fine.layout};
  const Point limits = pairing_limits(axes);
  std::array<std::vector<double>, 3> thinning;
  for (int a = 0; a < 3; ++a) thinning[a] = coarsen(axes[a], limits[a], level.groups[a]);
  const double cells = 1.0 * axes[0].cells() * axes[1].cells() * axes[2].cells();
  level.gathered = size_of(fine.comm) > 1 && (cells < small || limits == Point{});
  Triple size{};
  for (int a = 0; a < 3; ++a) {
    Axis& axis = axes[a];
    if (level.gathered) {
      level.comm = MPI_COMM_SELF;
      level.neighbours[a].fill(axis.periodic ? 0 : MPI_PROC_NULL);
      for (int& parent : level.groups[a].parents) parent += axis.start();
      axis.counts = {axis.cells()};
      axis.own = 0;
    }
    size[a] = axis.counts[axis.own];
  }
  level.smooths_alone = fine.smooths_alone && !level.gathered && has_thick_blocks(axes);
  level.layout = Layout(fine.layout.dim(), size);
  if (fine.layout.is_cropped() && !level.gathered) level.layout = parents_of(fine.layout, level);
  for (int a = 0; a < fine.layout.dim(); ++a) {
    level.thinning[a] = Separable(level.layout, [&](int along, int i) {
      return along == a && i >= 0 ? thinning[a][axes[a].start() + i] : 1;
    });
  }
  return level;
}

void add_row(const float* from, Index length, bool halve, float* to) {
  if (!halve) {
    INGOT_SIMD
    for (Index i = 0; i < length; ++i) to[i] += from[i];
    return;
  }
  INGOT_SIMD
  for (Index i = 0; i < length / 2; ++i) to[i] += from[2 * i] + from[2 * i + 1];
}

/// Sums the couplings of the fine faces that make up each group's face on one side.
void sum_faces(const LevelShape& fine, const float* from, int axis, int side,
               const LevelShape& coarse, Values& to) {
  to.fill(0, coarse.layout);
  for (const Row row : fine.layout.rows()) {
    if (axis > 0 && coarse.groups[axis].joins(axis == 1 ? row.j : row.k, side)) continue;
    for_each_stretch(row, coarse, [&](Index first, Index count, Index parent, bool paired) {
      if (axis > 0 || !paired) return add_row(from + first, count, paired, to.data() + parent);
      for (Index i = 0; i < count / 2; ++i) to[parent + i] += from[first + 2 * i + side];
    });
  }
}

void sum_cells(const LevelShape& fine, const float* from, const LevelShape& coarse, Values& to) {
  to.fill(0, coarse.layout);
  for (const Row row : fine.layout.rows()) {
    for_each_stretch(row, coarse, [&](Index first, Index count, Index parent, bool paired) {
      add_row(from + first, count, paired, to.data() + parent);
    });
  }
}

void add_to_pairs(const float* from, Index length, float* to) {
  INGOT_SIMD
  for (Index i = 0; i < length / 2; ++i) {
    to[2 * i] += from[i];
    to[2 * i + 1] += from[i];
  }
}

/// Sums all ranks' parts of a matrix, in one reduction.
void gather_matrix(MPI_Comm comm, const Layout& layout, std::vector<float>& message,
                   BasicStencil<float>& matrix) {
  const Index cells = layout.padded_cells();
  const int step = matrix.is_symmetric() ? 2 : 1;
  const auto for_each_diagonal = [&](auto visit) {
    visit(matrix.centre(), 0);
    for (int index = 1; index <= 2 * layout.dim(); index += step)
      visit(matrix.diagonal(index), 1 + (index - 1) / step);
  };
  message.resize((1 + layout.dim() * matrix.stored_sides()) * cells);
  for_each_diagonal(
      [&](const float* values, int place) { std::copy_n(values, cells, &message[place * cells]); });
  sum_over_ranks(comm, message);
  for_each_diagonal(
      [&](float* values, int place) { std::copy_n(&message[place * cells], cells, values); });
}

}  // namespace

std::vector<LevelShape> plan_levels(const Grid& grid, bool by_width) {
  std::array<Axis, 3> axes;
  for (int a = 0; a < 3; ++a) {
    Axis& axis = axes[a];
    for (int i = 0; i < grid.domain().cells(a); ++i)
      axis.widths.push_back(grid.domain().width(a, i));
    axis.counts = grid.ownership(a);
    axis.periodic = grid.domain().periodic[a];
    while (axis.start() < grid.start()[a]) ++axis.own;
  }
  mark_uneven_axes(axes, by_width);
  std::vector<LevelShape> levels = {{grid.comm(), grid.neighbours(), grid.layout()}};
  levels[0].smooths_alone =
      size_of(grid.comm()) > 1 && has_thick_blocks(axes) && !grid.layout().is_cropped();
  while (axes[0].cells() > 1 || axes[1].cells() > 1 || axes[2].cells() > 1) {
    mark_uneven_axes(axes, false);
    levels.push_back(next_level(levels.back(), axes, gather_below(grid.domain())));
  }
  return levels;
}

void restrict_sum(const LevelShape& fine, const Values& from, const LevelShape& coarse,
                  Values& to) {
  sum_cells(fine, from.data(), coarse, to);
  if (coarse.gathered)
    sum_over_ranks(fine.comm, std::span(to.data(), coarse.layout.padded_cells()));
}

void prolong_add(const LevelShape& coarse, const Values& from, const LevelShape& fine, Values& to) {
  for (const Row row : fine.layout.rows()) {
    for_each_stretch(row, coarse, [&](Index first, Index count, Index parent, bool paired) {
      paired ? add_to_pairs(&from[parent], count, &to[first])
             : add_row(&from[parent], count, false, &to[first]);
    });
  }
}

void exchange_couplings(const Halo& halo, BasicStencil<float>& matrix) {
  halo.exchange({&matrix.side_field(0, 0), &matrix.side_field(0, 1), &matrix.side_field(1, 0),
                 &matrix.side_field(1, 1), &matrix.side_field(2, 0), &matrix.side_field(2, 1)});
}

void coarsen_matrix(const LevelShape& fine, const BasicStencil<float>& from,
                    const LevelShape& coarse, const Halo& halo, std::vector<float>& message,
                    BasicStencil<float>& to) {
  sum_cells(fine, from.centre(), coarse, to.centre_field());
  for (int axis = 0; axis < fine.layout.dim(); ++axis) {
    for (int side = 0; side < to.stored_sides(); ++side) {
      sum_faces(fine, from.diagonal(1 + 2 * axis + side), axis, side, coarse,
                to.side_field(axis, side));
    }
  }
  if (coarse.gathered) gather_matrix(fine.comm, coarse.layout, message, to);
  exchange_couplings(halo, to);
  for (int axis = 0; axis < fine.layout.dim(); ++axis) {
    // Both views of a face by its own index; in a symmetric stencil they are the same numbers.
    float* downward = to.lower(axis);
    float* upward = to.upper(axis);
    const Index stride = coarse.layout.stride(axis);
    for (const Row row : coarse.layout.face_rows(axis)) {
      const auto thinning = coarse.thinning[axis].along(row);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        const float down = downward[n];
        const float up = upward[n - stride];
        const auto kept = static_cast<float>(thinning[n]);
        const float excess = (1 - kept) * greater(down, up);
        downward[n] = kept > 0 ? down - excess : 0;
        upward[n - stride] = kept > 0 ? up - excess : 0;
      }
    }
  }
}

}  // namespace ingot
