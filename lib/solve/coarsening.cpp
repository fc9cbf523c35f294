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
/// couplings would be stale.
constexpr int least_thickness = 4;

/// Axes whose cells are within this factor of the finest are halved with it.
constexpr double like_spacing = 1.5;

/// Solving lines pays on an axis whose cells differ by more than this factor, and by twice as much
/// as those of any other. Lines along x do not vectorize, and lines along two axes in turn cost
/// more than the iterations that they save.
constexpr double least_grading = 5;

/// One axis of a level, in full on every rank.
struct Axis {
  std::vector<double> widths;
  std::vector<int> counts;  ///< cells of each rank along the axis
  int own = 0;              ///< this rank's place in counts
  bool periodic = false;
  bool graded = false;

  [[nodiscard]] int cells() const { return static_cast<int>(widths.size()); }
  [[nodiscard]] int start() const { return std::reduce(counts.begin(), counts.begin() + own); }
  [[nodiscard]] bool can_halve() const { return cells() > static_cast<int>(counts.size()); }
  /// A graded axis has its lines solved, so only its widest cells need to be smooth.
  [[nodiscard]] double spacing() const {
    return graded ? std::ranges::max(widths) : std::reduce(widths.begin(), widths.end()) / cells();
  }
  [[nodiscard]] double gap(int face) const {
    return widths[(face + cells() - 1) % cells()] + widths[face % cells()];
  }
};

/// Pairs the cells if `halve`, and gives the thinning of each face, lower wall first.
std::vector<double> coarsen(Axis& axis, bool halve) {
  const Axis fine = axis;
  const int group = halve ? 2 : 1;
  std::vector<int> fine_face;
  axis.widths.clear();
  int first = 0;
  for (int& count : axis.counts) {
    for (int i = 0; i < count; i += group) {
      fine_face.push_back(first + i);
      const auto begin = fine.widths.begin() + first + i;
      axis.widths.push_back(std::reduce(begin, begin + std::min(group, count - i)));
    }
    first += count;
    count = (count + group - 1) / group;
  }
  fine_face.push_back(first);
  std::vector<double> thinning;
  for (int face = 0; face <= axis.cells(); ++face) {
    thinning.push_back(axis.cells() > 1 ? fine.gap(fine_face[face]) / axis.gap(face) : 0);
  }
  return thinning;
}

/// Point smoothers only smooth along the axes of strongest coupling, so only those are halved.
Triple axes_to_halve(const std::array<Axis, 3>& axes) {
  double finest = 1e300;
  for (const Axis& axis : axes) {
    if (axis.can_halve()) finest = std::min(finest, axis.spacing());
  }
  Triple halved{};
  for (int a = 0; a < 3; ++a) {
    if (axes[a].can_halve() && axes[a].spacing() < like_spacing * finest) halved[a] = 1;
  }
  return halved;
}

void mark_graded_axis(std::array<Axis, 3>& axes) {
  std::array<double, 3> grading{};
  for (int a = 0; a < 3; ++a)
    grading[a] = std::ranges::max(axes[a].widths) / std::ranges::min(axes[a].widths);
  for (const int a : {1, 2})
    axes[a].graded = grading[a] > std::max({least_grading, 2 * grading[0], 2 * grading[3 - a]});
}

/// The graded axis, while it has cells much finer than those which the next level pairs.
std::optional<int> axis_for_lines(const std::array<Axis, 3>& axes) {
  const Triple halved = axes_to_halve(axes);
  double paired = 0;
  for (int a = 0; a < 3; ++a) paired = std::max(paired, halved[a] * axes[a].spacing());
  for (const int a : {1, 2}) {
    if (axes[a].graded && axes[a].can_halve() &&
        like_spacing * std::ranges::min(axes[a].widths) < paired)
      return a;
  }
  return std::nullopt;
}

bool has_thick_blocks(const std::array<Axis, 3>& axes) {
  return std::all_of(axes.begin(), axes.end(), [](const Axis& axis) {
    const bool uncut = axis.counts.size() == 1 && !axis.periodic;
    return uncut || *std::min_element(axis.counts.begin(), axis.counts.end()) >= least_thickness;
  });
}

Index parent_of(const Row& row, const LevelShape& coarse) {
  return coarse.layout.at(coarse.offset[0] + (row.i >> coarse.halved[0]),
                          coarse.offset[1] + (row.j >> coarse.halved[1]),
                          coarse.offset[2] + (row.k >> coarse.halved[2]));
}

/// The groups that hold the rows of a cropped level.
Layout parents_of(const Layout& fine, const LevelShape& coarse) {
  std::vector<bool> wanted(coarse.layout.padded_cells());
  for (const Row& row : fine.rows()) {
    std::fill_n(wanted.begin() + parent_of(row, coarse), ((row.length - 1) >> coarse.halved[0]) + 1,
                true);
  }
  return coarse.layout.cropped([&](Index n) { return wanted[n]; });
}

LevelShape next_level(const LevelShape& fine, std::array<Axis, 3>& axes, double small) {
  LevelShape level = {fine.comm, fine.neighbours, fine.layout, axes_to_halve(axes)};
  std::array<std::vector<double>, 3> thinning;
  for (int a = 0; a < 3; ++a) thinning[a] = coarsen(axes[a], level.halved[a] == 1);
  const double cells = 1.0 * axes[0].cells() * axes[1].cells() * axes[2].cells();
  level.gathered = size_of(fine.comm) > 1 && (cells < small || level.halved == Triple{});
  Triple size{};
  for (int a = 0; a < 3; ++a) {
    Axis& axis = axes[a];
    if (level.gathered) {
      level.comm = MPI_COMM_SELF;
      level.neighbours[a].fill(axis.periodic ? 0 : MPI_PROC_NULL);
      level.offset[a] = axis.start();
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
  if (length % 2 == 1) to[length / 2] += from[length - 1];
}

/// Sums the couplings of the fine faces that make up each group's face on one side.
void sum_faces(const LevelShape& fine, const float* from, int axis, int side,
               const LevelShape& coarse, Values& to) {
  to.fill(0, coarse.layout);
  const int last = fine.layout.size()[axis] - 1;
  const int halved = coarse.halved[axis];
  const auto outermost = [&](int group) {
    return std::min((group << halved) + side * halved, last);
  };
  for (const Row row : fine.layout.rows()) {
    float* parent = to.data() + parent_of(row, coarse);
    if (axis == 0) {
      const int first = row.i >> halved;
      for (int i = 0; i <= (row.length - 1) >> halved; ++i)
        parent[i] += from[row.start - row.i + outermost(first + i)];
      continue;
    }
    const int index = axis == 1 ? row.j : row.k;
    if (index == outermost(index >> halved)) {
      add_row(from + row.start, row.length, coarse.halved[0] == 1, parent);
    }
  }
}

void sum_cells(const LevelShape& fine, const float* from, const LevelShape& coarse, Values& to) {
  to.fill(0, coarse.layout);
  for (const Row row : fine.layout.rows()) {
    add_row(from + row.start, row.length, coarse.halved[0] == 1,
            to.data() + parent_of(row, coarse));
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

std::vector<LevelShape> plan_levels(const Grid& grid) {
  std::array<Axis, 3> axes;
  for (int a = 0; a < 3; ++a) {
    Axis& axis = axes[a];
    for (int i = 0; i < grid.domain().cells(a); ++i)
      axis.widths.push_back(grid.domain().width(a, i));
    axis.counts = grid.ownership(a);
    axis.periodic = grid.domain().periodic[a];
    while (axis.start() < grid.start()[a]) ++axis.own;
  }
  mark_graded_axis(axes);
  std::vector<LevelShape> levels = {{grid.comm(), grid.neighbours(), grid.layout()}};
  levels[0].smooths_alone =
      size_of(grid.comm()) > 1 && has_thick_blocks(axes) && !grid.layout().is_cropped();
  while (axes[0].cells() > 1 || axes[1].cells() > 1 || axes[2].cells() > 1) {
    levels.back().line_axis = axis_for_lines(axes);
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
    const float* parent = from.data() + parent_of(row, coarse);
    float* child = to.data() + row.start;
    if (coarse.halved[0] == 0) {
      add_row(parent, row.length, false, child);
      continue;
    }
    INGOT_SIMD
    for (Index i = 0; i < row.length / 2; ++i) {
      child[2 * i] += parent[i];
      child[2 * i + 1] += parent[i];
    }
    if (row.length % 2 == 1) child[row.length - 1] += parent[row.length / 2];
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
