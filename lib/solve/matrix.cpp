#include "solve/matrix.hpp"

#include <petscdmda.h>

#include "ingot/error.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

using petsc::check;

petsc::OwnedMat create_on(const Grid& grid, MatType type) {
  petsc::OwnedMat mat;
  check(DMSetMatType(grid.dm(), type));
  check(DMCreateMatrix(grid.dm(), mat.out()));
  return mat;
}

/// The global indices of a local cell, which is not `inside` if it is beyond a wall.
MatStencil global_place(const Grid& grid, const Triple& cell, bool& inside) {
  Triple place{};
  inside = true;
  for (int axis = 0; axis < 3; ++axis) {
    place[axis] = grid.start()[axis] + cell[axis];
    const bool beyond = place[axis] < 0 || place[axis] >= grid.domain().cells(axis);
    inside = inside && (!beyond || grid.domain().periodic[axis]);
  }
  return {place[2], place[1], place[0], 0};
}

void set_rows(const Grid& grid, const Stencil& stencil, InsertMode mode, Mat mat) {
  for_each_cell(grid.layout().rows(), [&](Index n, const Triple& cell) {
    std::array<MatStencil, 7> columns{};
    std::array<PetscScalar, 7> values{};
    PetscInt count = 0;
    for (int index = 0; index <= 2 * grid.dim(); ++index) {
      bool inside = false;
      columns[count] = global_place(grid, reached_by(index, cell), inside);
      values[count] = stencil.diagonal(index)[n];
      if (inside) ++count;
    }
    check(MatSetValuesStencil(mat, 1, columns.data(), count, columns.data(), values.data(), mode));
  });
}

/// The global number of each cell's row, ghosts included; -1 where it has none.
Field number_rows(const Grid& grid, Mat mat) {
  PetscInt first = 0;
  check(MatGetOwnershipRange(mat, &first, nullptr));
  Field numbers(grid.layout(), -1);
  for_each_cell(grid.layout().rows(), [&](Index n, const Triple& /*cell*/) {
    numbers[n] = static_cast<double>(first++);
  });
  grid.halo().exchange(numbers);
  return numbers;
}

PetscInt column_of(const Layout& layout, const Field& numbers, int index, const Triple& cell) {
  return static_cast<PetscInt>(numbers[layout.at(reached_by(index, cell))]);
}

/// With rows for the cells of a cropped layout alone, which a DMDA cannot describe.
petsc::OwnedMat create_cropped(const Grid& grid) {
  petsc::OwnedMat mat;
  const auto rows = static_cast<PetscInt>(grid.layout().cells());
  check(MatCreateAIJ(grid.comm(), rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, 2 * grid.dim() + 1,
                     nullptr, 2 * grid.dim(), nullptr, mat.out()));
  return mat;
}

void add_numbered_rows(const Layout& layout, const Field& numbers, const Stencil& stencil,
                       Mat mat) {
  for_each_cell(layout.rows(), [&](Index n, const Triple& cell) {
    for (int index = 0; index <= 2 * layout.dim(); ++index) {
      check(MatSetValue(mat, static_cast<PetscInt>(numbers[n]),
                        column_of(layout, numbers, index, cell), stencil.diagonal(index)[n],
                        ADD_VALUES));
    }
  });
}

/// The compressed rows of a sequential AIJ matrix.
class Pattern {
 public:
  explicit Pattern(Mat block) : block_(block) {
    check(MatGetRowIJ(block_, 0, PETSC_FALSE, PETSC_FALSE, &rows_, &starts_, &columns_, &done_));
  }
  ~Pattern() {
    static_cast<void>(
        MatRestoreRowIJ(block_, 0, PETSC_FALSE, PETSC_FALSE, &rows_, &starts_, &columns_, &done_));
  }
  Pattern(const Pattern&) = delete;
  Pattern& operator=(const Pattern&) = delete;

  [[nodiscard]] PetscInt start(Index row) const { return starts_[row]; }

  /// Where the entry is stored whose column `name` maps to `column`, or -1.
  template <class Name>
  [[nodiscard]] PetscInt find(Index row, PetscInt column, Name name) const {
    for (PetscInt slot = starts_[row]; slot < starts_[row + 1]; ++slot) {
      if (name(columns_[slot]) == column) return slot;
    }
    return -1;
  }

 private:
  Mat block_;
  PetscInt rows_ = 0;
  const PetscInt* starts_ = nullptr;
  const PetscInt* columns_ = nullptr;
  PetscBool done_ = PETSC_FALSE;
};

class AijMatrix : public Matrix {
 public:
  explicit AijMatrix(const Grid& grid) : grid_(grid) {
    mat_ = grid.layout().is_cropped() ? create_cropped(grid) : create_on(grid, MATAIJ);
    check(MatSetOption(mat_, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  }

  void load(const Stencil& stencil) override {
    if (blocks_.empty()) {
      // Adding, because both neighbours are one cell on a periodic axis of one or two cells.
      const Field numbers = number_rows(grid_, mat_);
      grid_.layout().is_cropped() ? add_numbered_rows(grid_.layout(), numbers, stencil, mat_)
                                  : set_rows(grid_, stencil, ADD_VALUES, mat_);
      finish_assembly();
      find_slots(numbers);
      return;
    }
    for (const Block& block : blocks_) {
      PetscScalar* values = nullptr;
      check(MatSeqAIJGetArray(block.mat, &values));
      for (const Run& run : block.runs) copy(stencil, run, values);
      check(MatSeqAIJRestoreArray(block.mat, &values));
    }
    finish_assembly();
  }

 private:
  /// For each diagonal, where its entry lies after the first of its row; -1 if not in this block.
  using Places = std::array<PetscInt, 7>;

  /// Consecutive cells whose rows in a block are laid out alike.
  struct Run {
    Index cell;
    PetscInt slot, width, length;
    Places places;
  };

  /// The columns that this rank owns, or all others.
  struct Block {
    Mat mat;
    std::vector<Run> runs;
  };

  /// Writes full rows in order, so that each line of memory is touched once.
  template <int Width>
  static void interleave(const Stencil& stencil, const Run& run, PetscScalar* values) {
    std::array<const double*, Width> source{};
    for (int index = 0; index < Width; ++index)
      source[run.places[index]] = stencil.diagonal(index) + run.cell;
    for (PetscInt n = 0; n < run.length; ++n) {
      for (int place = 0; place < Width; ++place) values[n * Width + place] = source[place][n];
    }
  }

  void copy(const Stencil& stencil, const Run& run, PetscScalar* block_values) const {
    PetscScalar* values = block_values + run.slot;
    if (run.width == 2 * grid_.dim() + 1)
      return (run.width == 5 ? interleave<5> : interleave<7>)(stencil, run, values);
    std::fill_n(values, run.width * run.length, 0.0);
    for (int index = 0; index <= 2 * grid_.dim(); ++index) {
      if (run.places[index] < 0) continue;
      const double* diagonal = stencil.diagonal(index) + run.cell;
      for (PetscInt n = 0; n < run.length; ++n)
        values[n * run.width + run.places[index]] += diagonal[n];
    }
  }

  static void append(std::vector<Run>& runs, const Run& row) {
    if (row.width == 0) return;
    if (!runs.empty() && runs.back().cell + runs.back().length == row.cell &&
        runs.back().places == row.places && runs.back().width == row.width) {
      ++runs.back().length;
    } else {
      runs.push_back(row);
    }
  }

  template <class Name>
  void add_block(Mat block, const Field& numbers, Name global_column) {
    const Pattern pattern(block);
    blocks_.push_back({block, {}});
    Index row = 0;
    for_each_cell(grid_.layout().rows(), [&](Index n, const Triple& cell) {
      Run run = {n, pattern.start(row), pattern.start(row + 1) - pattern.start(row), 1, {}};
      run.places.fill(-1);
      for (int index = 0; index <= 2 * grid_.dim(); ++index) {
        const PetscInt column = column_of(grid_.layout(), numbers, index, cell);
        const PetscInt slot = pattern.find(row, column, global_column);
        if (slot >= 0) run.places[index] = slot - run.slot;
      }
      append(blocks_.back().runs, run);
      ++row;
    });
  }

  void find_slots(const Field& numbers) {
    Mat own = mat_;
    if (size_of(grid_.comm()) > 1) {
      Mat others = nullptr;
      const PetscInt* names = nullptr;
      check(MatMPIAIJGetSeqAIJ(mat_, &own, &others, &names));
      add_block(others, numbers, [names](PetscInt column) { return names[column]; });
    }
    PetscInt first = 0;
    check(MatGetOwnershipRange(mat_, &first, nullptr));
    add_block(own, numbers, [first](PetscInt column) { return first + column; });
  }

  const Grid& grid_;
  std::vector<Block> blocks_;
};

/// Past this many rows, a dense copy would take gigabytes.
constexpr double largest_dense = 1e4;

class ConvertedMatrix : public AijMatrix {
 public:
  ConvertedMatrix(const Grid& grid, std::string type) : AijMatrix(grid), type_(std::move(type)) {}

  void load(const Stencil& stencil) override {
    AijMatrix::load(stencil);
    petsc::OwnedMat source;  // some conversions take theirs apart
    check(MatDuplicate(mat_, MAT_COPY_VALUES, source.out()));
    if (type_ == MATSBAIJ) {
      if (!stencil.is_symmetric()) {
        throw Error(
            Status::bad_input,
            "mat_type sbaij: only the pressure matrix is symmetric; use -pressure_mat_type");
      }
      check(MatSetOption(source, MAT_SYMMETRIC, PETSC_TRUE));
    }
    check(MatConvert(source, type_.c_str(), MAT_INITIAL_MATRIX, copy_.out()));
  }

  [[nodiscard]] Mat multiplier() const override { return copy_; }

 private:
  std::string type_;
  petsc::OwnedMat copy_;
};

class HypreStructMatrix : public Matrix {
 public:
  explicit HypreStructMatrix(const Grid& grid) : grid_(grid) {
    if (grid.domain().periodic != std::array{false, false, false}) {
      throw Error(Status::bad_input, "PETSc's PFMG takes no periodic walls; choose another preset");
    }
    mat_ = create_on(grid, MATHYPRESTRUCT);
  }

  // Inserting, because zeroing this format and adding to it leaves a matrix that does not converge.
  void load(const Stencil& stencil) override {
    set_rows(grid_, stencil, INSERT_VALUES, mat_);
    finish_assembly();
  }

 private:
  const Grid& grid_;
};

}  // namespace

std::unique_ptr<Matrix> make_aij_matrix(const Grid& grid) {
  return std::make_unique<AijMatrix>(grid);
}

std::unique_ptr<Matrix> make_converted_matrix(const Grid& grid, const std::string& type) {
  // Whether it is sequential follows from the ranks.
  const std::string family =
      type.starts_with("seq") || type.starts_with("mpi") ? type.substr(3) : type;
  if (family == MATAIJ) return make_aij_matrix(grid);
  const std::array known = {MATBAIJ, MATSBAIJ, MATSELL, MATDENSE};
  if (std::count(known.begin(), known.end(), family) == 0 && !family.starts_with(MATAIJ)) {
    throw Error(Status::bad_input,
                "mat_type " + type + ": the choices are aij, baij, sbaij, sell and dense");
  }
  if (family == MATDENSE && grid.domain().cell_count() > largest_dense) {
    throw Error(Status::bad_input, "mat_type dense: this is for grids of up to 10,000 cells");
  }
  return std::make_unique<ConvertedMatrix>(grid, family);
}

std::unique_ptr<Matrix> make_hypre_struct_matrix(const Grid& grid) {
  return std::make_unique<HypreStructMatrix>(grid);
}

}  // namespace ingot
