#include "io/snapshot_start.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "grid/remap.hpp"
#include "grid/statistics.hpp"
#include "ingot/error.hpp"
#include "io/hdf5.hpp"
#include "io/snapshot.hpp"
#include "petsc/collective.hpp"
#include "scheme/initial_state.hpp"

namespace ingot {
namespace {

// A value outside these is damage. Concentrations may be off by rounding and solver error.
constexpr Range possible_fraction = {0, 1};
constexpr Range stored_concentration = {-1e-6, 101};
constexpr Range possible_temperature = {absolute_zero, 1e6};
constexpr Range possible_velocity = {-1e9, 1e9};

/// Eutectics this many kelvin apart are the same.
constexpr double same_temperature = 1e-6;

[[noreturn]] void reject(const std::string& reason) { throw Error(Status::bad_input, reason); }

std::string sides_of(const Domain& domain) {
  std::vector<double> sides(domain.dim);
  for (int axis = 0; axis < domain.dim; ++axis) sides[axis] = domain.length(axis);
  return fmt::format("{:g} m", fmt::join(sides, " x "));
}

Domain read_box(const Hdf5Reader& in, const Domain& own) {
  if (in.has("header")) reject("this is a checkpoint; name a snapshot of the fields folder");
  if (in.whole_attribute("/", "format_version") > snapshot_format) {
    reject("a later release wrote it; use that");
  }
  Domain box;
  box.dim = in.has("z") ? 3 : 2;
  bool fits = box.dim == own.dim;
  for (int axis = 0; axis < box.dim; ++axis) {
    const std::vector<double>& faces = box.faces[axis] = in.array(axis_names[axis]);
    if (faces.size() < 2 || faces.front() != 0 || !std::is_sorted(faces.begin(), faces.end())) {
      reject(fmt::format("its {} coordinates do not rise from 0", axis_names[axis]));
    }
    fits = fits && std::abs(box.length(axis) / own.length(axis) - 1) < length_rounding;
  }
  if (!fits) reject("its box is " + sides_of(box) + ", and this case's is " + sides_of(own));
  for (int axis = 0; axis < box.dim; ++axis) box.faces[axis].back() = own.length(axis);
  return box;
}

/// Runs `work` with the open snapshot on every rank, and says which file and key an error is about.
void with_snapshot(MPI_Comm comm, const Case& input,
                   const std::function<void(const Hdf5Reader&)>& work) {
  const fs::path& file = *input.initial_snapshot;
  together(comm, [&] {
    try {
      if (fs::is_directory(file))
        reject("this is a folder; name a snapshot, such as fields/000004.h5");
      if (!fs::exists(file)) {
        reject(rank_of(comm) == 0 ? "there is no such file" : "not every rank can see this file");
      }
      work(Hdf5Reader(file));
    } catch (const Error& error) {
      const bool unreadable = error.status() == Status::io_failure;
      input.resolved["initial"]["from"].fail(file.string() + ": " + error.what() +
                                             (unreadable ? "; is it a snapshot of ingot?" : ""));
    }
  });
}

class Transfer {
 public:
  Transfer(const Hdf5Reader& in, const Grid& grid, const Model& model)
      : in_(in), grid_(grid), model_(model), remap_(read_box(in, grid.domain()), grid) {}

  void scalars(State& state) const {
    std::vector<double> fraction = read("liquid_fraction", possible_fraction);
    std::vector<double> concentration = read("concentration", stored_concentration);
    const std::vector<double> temperature = read("temperature", possible_temperature);
    std::vector<double> enthalpy(temperature.size());
    for (std::size_t n = 0; n < enthalpy.size(); ++n) {
      enthalpy[n] = model_.material.heat.enthalpy(temperature[n], fraction[n]);
    }
    remap_.apply(enthalpy, state.enthalpy);
    remap_.apply(concentration, state.concentration);
    if (!state.history.empty()) history(fraction, concentration, state);
  }

  /// At the cell centres, as the snapshot has it.
  void velocity(int axis, Field& field) const {
    remap_.apply(read("velocity", possible_velocity, axis), field);
  }

 private:
  [[nodiscard]] std::vector<double> block(const char* name,
                                          std::optional<int> component = {}) const {
    return in_.block(name, grid_.dim(), remap_.first(), remap_.count(), component);
  }

  [[nodiscard]] std::vector<double> read(const char* name, Range possible,
                                         std::optional<int> component = {}) const {
    std::vector<double> values = block(name, component);
    for (const double value : values) {
      if (!(value >= possible.low && value <= possible.high))
        reject(fmt::format("its {} holds {}", name, value));
    }
    return values;
  }

  void history(std::vector<double>& fraction, std::vector<double>& concentration,
               State& state) const {
    std::vector<double> liquid = read("liquid_concentration", stored_concentration);
    const std::vector<double> eutectic = block("eutectic_fraction");
    std::vector remembered(state.history.size(), std::vector<double>(liquid.size()));
    Cells cells{};
    cells.concentration = {concentration.data()};
    cells.liquid_fraction = fraction.data();
    cells.liquid_concentration = {liquid.data()};
    for (std::size_t n = 0; n < remembered.size(); ++n) cells.history[n] = remembered[n].data();
    for (Index n = 0; n < std::ssize(liquid); ++n)
      model_.closure->infer_history(cells, n, eutectic[n]);
    for (std::size_t n = 0; n < remembered.size(); ++n)
      remap_.apply(remembered[n], state.history[n].second);
  }

  const Hdf5Reader& in_;
  const Grid& grid_;
  const Model& model_;
  Remap remap_;
};

/// The first step's projection removes the divergence that this leaves.
void move_to_faces(const Grid& grid, FaceField& velocity) {
  const Metric cells(grid);
  for (int axis = 0; axis < grid.dim(); ++axis) {
    grid.halo().exchange(velocity[axis]);
    const Field centred = velocity[axis];
    for_each_cell(grid.layout().rows(), [&](Index n, const Triple& cell) {
      const bool at_wall = cells.inverse_distance[axis].at(cell) == 0;
      velocity[axis][n] = at_wall ? 0 : (centred[n - grid.layout().stride(axis)] + centred[n]) / 2;
    });
  }
}

}  // namespace

void check_initial_snapshot(MPI_Comm comm, const Case& input) {
  const double own_nominal = input.model.material.nominal_concentration;
  with_snapshot(comm, input, [&](const Hdf5Reader& in) {
    read_box(in, input.domain);
    const double nominal = in.real_attribute("/", "nominal_concentration");
    if ((nominal == 0) != (own_nominal == 0)) {
      reject("only one of it and this case is of a pure metal");
    }
    if (nominal != own_nominal ||
        std::abs(in.real_attribute("/", "eutectic_temperature") -
                 input.model.closure->landmarks().eutectic) > same_temperature) {
      warn(comm, input.resolved["initial"]["from"].located(
                     "this snapshot is of another alloy; its heat and solute are kept, and each "
                     "cell's phases are found anew"));
    }
  });
}

void read_initial_snapshot(const Grid& grid, const Case& input, State& state) {
  check_initial_snapshot(grid.comm(), input);
  with_snapshot(grid.comm(), input, [&](const Hdf5Reader& in) {
    const Transfer transfer(in, grid, input.model);
    transfer.scalars(state);
    for (int axis = 0; axis < grid.dim(); ++axis) transfer.velocity(axis, state.velocity[axis]);
  });
  move_to_faces(grid, state.velocity);
  complete_initial_state(grid, input.model, input.initial, state);
}

}  // namespace ingot
