#include "io/snapshot_start.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "grid/remap.hpp"
#include "grid/statistics.hpp"
#include "ingot/error.hpp"
#include "io/hdf5.hpp"
#include "io/snapshot.hpp"
#include "io/snapshot_moulds.hpp"
#include "petsc/collective.hpp"
#include "scheme/grains/grains.hpp"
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
  const Point corner = {domain.low(0), domain.low(1), domain.low(2)};
  const std::string from =
      fmt::format(" from ({:g})", fmt::join(corner.begin(), corner.begin() + domain.dim, ", "));
  return fmt::format("{:g} m{}{}", fmt::join(sides, " x "), corner != Point{} ? from : "",
                     domain.axisymmetric ? ", axisymmetric" : "");
}

Domain read_box(const Hdf5Reader& in, const Domain& own) {
  if (in.has("header")) reject("this is a checkpoint; name a snapshot of the fields folder");
  if (in.has_attribute("/", "partial"))
    reject("`output.fields` has left fields out of it; name the last snapshot of that run");
  if (in.whole_attribute("/", "format_version") > snapshot_format) {
    reject("a later release of ingot wrote it; use that release");
  }
  Domain box;
  box.dim = in.has("z") ? 3 : 2;
  box.axisymmetric = in.has("mirror_x");
  bool fits = box.dim == own.dim && box.axisymmetric == own.axisymmetric;
  for (int axis = 0; axis < box.dim; ++axis) {
    const std::vector<double>& faces = box.faces[axis] = in.array(axis_names[axis]);
    if (faces.size() < 2 || !std::is_sorted(faces.begin(), faces.end())) {
      reject(fmt::format("its {} coordinates do not rise", axis_names[axis]));
    }
    fits = fits && std::hypot(box.low(axis) - own.low(axis), box.high(axis) - own.high(axis)) <
                       length_rounding * own.length(axis);
  }
  if (!fits) reject("its box is " + sides_of(box) + ", and this case's is " + sides_of(own));
  for (int axis = 0; axis < box.dim; ++axis) {
    box.faces[axis].front() = own.low(axis);
    box.faces[axis].back() = own.high(axis);
  }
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
  Transfer(const Hdf5Reader& in, const RegionMap& regions, const Model& model)
      : in_(in),
        regions_(regions),
        grid_(regions.grid()),
        model_(model),
        remap_(read_box(in, grid_.domain()), grid_) {
    if (in.has("metal")) is_metal_ = block("metal");
  }

  void scalars(State& state) const {
    std::vector<double> fraction = read("liquid_fraction", possible_fraction);
    Blocks concentration = read_solutes("concentration");
    const std::vector<double> temperature = read("temperature", possible_temperature);
    std::vector<double> enthalpy(temperature.size());
    for (std::size_t n = 0; n < enthalpy.size(); ++n) {
      enthalpy[n] = model_.material.enthalpy(temperature[n], fraction[n]);
    }
    to_metal(enthalpy, state.enthalpy);
    for (std::size_t solute = 0; solute < concentration.size(); ++solute)
      to_metal(concentration[solute], state.mixture(solute));
    for (const auto& [name, field] : {std::pair{"dendrite_arm_spacing", &state.arm_spacing},
                                      {"mush_age", &state.mush_age},
                                      {"mush_cooling", &state.mush_cooling}}) {
      if (!field->empty() && in_.has(name)) to_metal(block(name), *field);
    }
    if (model_.feeds()) filled_shares(fraction.size(), state.mass);
    if (!state.history.empty()) history(fraction, concentration, state);
  }

  /// Once the phases are known.
  void grains(State& state) const {
    loosen_mush(regions_, *model_.grains, state);
    if (!in_.has("free_solid")) return;
    const std::vector<double> fraction = read("liquid_fraction", possible_fraction);
    std::vector<double> looseness = read("free_solid", possible_fraction);
    std::vector<double> equiaxed = read("equiaxed", possible_fraction);
    for (std::size_t n = 0; n < fraction.size(); ++n) {
      looseness[n] = fraction[n] < 1 ? std::min(looseness[n] / (1 - fraction[n]), 1.0) : 1;
      equiaxed[n] = looseness[n] < 1
                        ? std::clamp((equiaxed[n] - looseness[n]) / (1 - looseness[n]), 0.0, 1.0)
                        : 0;
    }
    to_metal(looseness, state.looseness);
    to_metal(equiaxed, state.equiaxed);
    if (state.grain_count.empty() || !in_.has("grain_number")) return;
    std::vector<double> count = read("grain_number", {0, 1e30});
    for (double& value : count) value /= model_.grains->data().number;
    to_metal(count, state.grain_count);
  }

  /// At the cell centres, as the snapshot has it.
  void velocity(int axis, Field& field) const {
    std::vector<double> values = read("velocity", possible_velocity, axis);
    for (double& value : values) value += axis + 1 == grid_.dim() ? model_.pull : 0;
    to_metal(values, field);
  }

  [[nodiscard]] std::vector<double> moulds(State& state) const {
    return take_over_moulds(in_, remap_, regions_, model_, state);
  }

  /// Times count from the snapshot's, so those of earlier events are negative.
  void events(FreezingRecord& record) const {
    for (const auto& [name, field] : record.fields()) {
      field->fill(NAN);
      if (!in_.has(name)) continue;
      std::vector<double> values = block(name.c_str());
      const double origin = name.ends_with("_time") ? in_.real_attribute("/", "time") : 0;
      for (double& value : values) value -= origin;
      remap_.apply_in_place(values, regions_.metal(), *field);
    }
  }

 private:
  using Blocks = std::vector<std::vector<double>>;

  [[nodiscard]] Blocks read_solutes(const std::string& quantity) const {
    Blocks blocks;
    for (const SoluteData& solute : model_.material.solutes) {
      const std::string name = solute.name.empty() ? quantity : quantity + "_" + solute.name;
      if (!in_.has(name)) reject("it has no " + name);
      blocks.push_back(read(name.c_str(), stored_concentration));
    }
    return blocks;
  }

  void filled_shares(std::size_t count, Field& shares) const {
    std::vector<double> values =
        in_.has("porosity") ? read("porosity", {-1, 1}) : std::vector<double>(count);
    for (double& value : values) value = 1 - value;
    to_metal(values, shares);
  }

  void to_metal(std::vector<double> values, Field& field) const {
    for (std::size_t n = 0; n < is_metal_.size(); ++n) {
      if (is_metal_[n] == 0) values[n] = NAN;
    }
    remap_.apply(values, regions_.metal(), field);
    for_each_cell(regions_.metal(), [&](Index n, const Triple& cell) {
      if (std::isnan(field[n]))
        reject("it has no metal " + near(grid_, grid_.centre(cell)) +
               ", where this case has metal");
    });
  }

  [[nodiscard]] std::vector<double> block(const char* name,
                                          std::optional<int> component = {}) const {
    return in_.block(name, grid_.dim(), remap_.first(), remap_.count(), component);
  }

  [[nodiscard]] std::vector<double> read(const char* name, Range possible,
                                         std::optional<int> component = {}) const {
    std::vector<double> values = block(name, component);
    for (std::size_t n = 0; n < values.size(); ++n) {
      const double value = values[n];
      if ((is_metal_.empty() || is_metal_[n] != 0) &&
          !(value >= possible.low && value <= possible.high))
        reject(fmt::format("its {} holds {}, which is impossible", name, value));
    }
    return values;
  }

  void history(std::vector<double>& fraction, Blocks& concentration, State& state) const {
    Blocks liquid = read_solutes("liquid_concentration");
    const std::vector<double> eutectic = block("eutectic_fraction");
    std::vector remembered(state.history.size(), std::vector<double>(fraction.size()));
    Cells cells{};
    cells.liquid_fraction = fraction.data();
    for (std::size_t solute = 0; solute < liquid.size(); ++solute) {
      cells.concentration[solute] = concentration[solute].data();
      cells.liquid_concentration[solute] = liquid[solute].data();
    }
    for (std::size_t n = 0; n < remembered.size(); ++n) cells.history[n] = remembered[n].data();
    for (Index n = 0; n < std::ssize(fraction); ++n) {
      if (is_metal_.empty() || is_metal_[n] != 0)
        model_.closure->infer_history(cells, n, eutectic[n]);
    }
    for (std::size_t n = 0; n < remembered.size(); ++n)
      to_metal(remembered[n], state.history[n].second);
  }

  const Hdf5Reader& in_;
  const RegionMap& regions_;
  const Grid& grid_;
  const Model& model_;
  Remap remap_;
  std::vector<double> is_metal_;  ///< of the snapshot's cells; empty if all are
};

/// The first step's projection removes the divergence that this leaves.
void move_to_faces(const RegionMap& regions, FaceField& velocity) {
  const Grid& grid = regions.grid();
  const Metric& cells = regions.cells();
  for (int axis = 0; axis < grid.dim(); ++axis) {
    grid.halo().exchange(velocity[axis]);
    const Field centred = velocity[axis];
    for_each_cell(grid.layout().rows(), [&](Index n, const Triple& cell) {
      const bool at_wall = cells.inverse_distance[axis].at(cell) == 0 || !regions.is_metal(n) ||
                           !regions.is_metal(n - grid.layout().stride(axis));
      velocity[axis][n] = at_wall ? 0 : (centred[n - grid.layout().stride(axis)] + centred[n]) / 2;
    });
  }
}

/// What the snapshot has no word of, although the case needs it.
std::vector<std::string> gaps_in(const Hdf5Reader& in, const Model& model) {
  std::vector<std::string> gaps;
  if (!in.has("freezing_start_time"))
    gaps.emplace_back(
        "when its mush began to freeze, so those cells get no local_solidification_time");
  if (model.material.spacing_law && !in.has("mush_age"))
    gaps.emplace_back("how fast its mush has cooled, so the arm spacing there starts afresh");
  if (model.grains && !in.has("free_solid"))
    gaps.emplace_back(
        "which of its solid is loose, so all solid under the packing fraction is taken as loose "
        "grains");
  if (model.has_source<ExothermicData>() && !in.has("burnt"))
    gaps.emplace_back("what has burnt, so every exothermic material has all of its heat to give");
  if (model.material.packing != 1 && !in.has("porosity"))
    gaps.emplace_back("where its solid has left voids, so only what freezes from now on shrinks");
  if (model.feeds() && model.has_opening() && !in.has_attribute("/", "pouring_temperature"))
    gaps.emplace_back(
        "how hot it was poured, so melt enters at its liquidus unless you give an "
        "inflow_temperature");
  return gaps;
}

void warn_of_new_moulds(const Simulation& simulation, std::vector<double> missed) {
  const Case& input = simulation.input();
  sum_over_ranks(simulation.grid().comm(), missed);
  for (std::size_t region = 1; region < missed.size(); ++region) {
    if (missed[region] == 0) continue;
    warn(
        simulation.grid().comm(),
        input.resolved["initial"]["from"].located(fmt::format(
            "the snapshot has no mould of the name or material of '{}' near {} of its cells; those "
            "start at the region's own temperature",
            input.model.regions[region].name, missed[region])));
  }
}

}  // namespace

void check_initial_snapshot(MPI_Comm comm, const Case& input) {
  const double own_nominal = input.model.material.nominal_concentration;
  with_snapshot(comm, input, [&](const Hdf5Reader& in) {
    read_box(in, input.domain);
    const double nominal = in.real_attribute("/", "nominal_concentration");
    if ((nominal == 0) != (own_nominal == 0)) {
      reject("the snapshot and this case must both be of a pure metal, or both of an alloy");
    }
    if (nominal != own_nominal ||
        std::abs(in.real_attribute("/", "eutectic_temperature") -
                 input.model.closure->landmarks().eutectic) > same_temperature) {
      warn(comm, input.resolved["initial"]["from"].located(
                     "this snapshot is of another alloy; its heat and solute are kept, and each "
                     "cell's phases are found anew"));
    }
    if (in.has("porosity") && !input.model.feeds()) {
      warn(comm, input.resolved["initial"]["from"].located(
                     "this case has one density, so any voids of this snapshot are filled with the "
                     "metal of their cells"));
    }
    if (in.has_attribute("/", "swirls") && !input.model.swirls)
      warn(comm, input.resolved["initial"]["from"].located(lost_swirl));
    for (const std::string& gap : gaps_in(in, input.model))
      warn(comm, input.resolved["initial"]["from"].located("this snapshot does not say " + gap));
  });
}

void start_from_snapshot(Simulation& simulation) {
  const RegionMap& regions = simulation.regions();
  const Case& input = simulation.input();
  State& state = simulation.state();
  const Grid& grid = regions.grid();
  check_initial_snapshot(grid.comm(), input);
  Inheritance inherited = {.has_record = true};
  std::vector<double> missed;
  with_snapshot(grid.comm(), input, [&](const Hdf5Reader& in) {
    const Transfer transfer(in, regions, input.model);
    transfer.scalars(state);
    missed = transfer.moulds(state);
    transfer.events(simulation.record());
    for (const char* name : {"time", "earlier_time"})
      inherited.time +=
          in.has_attribute("/", name) ? std::max(in.real_attribute("/", name), 0.0) : 0;
    if (in.has_attribute("/", "pouring_temperature"))
      inherited.pouring_temperature = in.real_attribute("/", "pouring_temperature");
    for (int axis = 0; axis < grid.dim(); ++axis) transfer.velocity(axis, state.velocity[axis]);
    if (input.model.swirls) transfer.velocity(2, state.swirl);
  });
  move_to_faces(regions, state.velocity);
  complete_initial_state(regions, input.model, input.initial, state);
  if (input.model.grains) {
    with_snapshot(grid.comm(), input,
                  [&](const Hdf5Reader& in) { Transfer(in, regions, input.model).grains(state); });
  }
  simulation.record().keep_to(state);
  simulation.begin(inherited);
  warn_of_new_moulds(simulation, missed);
}

}  // namespace ingot
