#include "scheme/grains/settling.hpp"

#include <cmath>

#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// Fewer grains than this stay where they are.
constexpr double least_settling = 1e-9;

/// No grain enters or leaves a cell that holds less than this share of its mass.
constexpr double mere_void = 0.1;

/// In one part, a grain crosses at most this share of a cell.
constexpr double settling_courant = 0.9;

/// And a cell gives up at most this share of its liquid.
constexpr double most_displaced = 0.5;

}  // namespace

Settling::Settling(const RegionMap& regions, const Model& model, GrainPacking& packing)
    : regions_(regions),
      material_(model.material),
      closure_(*model.closure),
      law_(*model.grains),
      packing_(packing),
      memories_(closure_.memories()),
      volume_(regions.grid().layout(), 1),
      room_(regions.grid().layout()),
      gained_(room_) {
  const auto& [x, y, z] = model.gravity;
  const double gravity = std::hypot(x, y, z);
  for (int axis = 0; axis < 3 && gravity > 0 && law_.heaviness() != 0; ++axis) {
    way_[axis] = std::copysign(1.0, law_.heaviness()) * model.gravity[axis] / gravity;
    axes_ += std::abs(way_[axis]);
  }
  for_each_cell(regions.metal(),
                [&](Index n, const Triple& cell) { volume_[n] = regions.cells().volume.at(cell); });
  regions.grid().halo().exchange(volume_);
}

// Grains pass only through the part of a face that has metal on both sides, and none enter a void.
double Settling::find_moves(const State& state) {
  const Layout& layout = regions_.grid().layout();
  const Metric& cells = regions_.cells();
  const auto filled = [&](Index n) {
    const double share = state.mass_at(n) / material_.full_mass(state.liquid_fraction[n]);
    return std::clamp((share - mere_void) / (1 - mere_void), 0.0, 1.0);
  };
  moves_.clear();
  double fastest = 0;
  for (int axis = 0; axis < layout.dim(); ++axis) {
    if (way_[axis] == 0) continue;
    const Index back = way_[axis] > 0 ? layout.stride(axis) : 0;
    const Index ahead = back - layout.stride(axis);
    const double* looseness = state.looseness.data() - back;
    const double* fraction = state.liquid_fraction.data() - back;
    const auto has_grains = [=](Index n) {
      return looseness[n] * (1 - fraction[n]) > least_settling;
    };
    for_rare_cells(layout.face_rows(axis), has_grains, [&](Index n, const Triple& face) {
      const Index from = n - back;
      const Index to = n + ahead;
      if (cells.inverse_distance[axis].at(face) == 0 || !regions_.is_metal(from) ||
          !regions_.is_metal(to))
        return;
      const double behind = 1 - fraction[n];
      const double count = state.grain_count.empty() ? 1 : state.grain_count[from];
      const double speed = law_.terminal_speed(law_.diameter(looseness[n] * behind, count)) /
                           material_.relative_viscosity(state.temperature[from]);
      const double swept = speed * cells.area[axis].at(face);
      const double share = looseness[n] * GrainLaw::passage(behind, 1 - state.liquid_fraction[to]);
      if (share == 0) return;
      fastest = std::max(fastest, axes_ * swept / std::min(volume_[from], volume_[to]));
      const double rate = std::abs(way_[axis]) * swept * share * material_.packing *
                          std::min(filled(from), filled(to));
      moves_.push_back({from, to, rate, std::abs(way_[axis]) / axes_});
    });
  }
  return fastest;
}

// A cell that nothing supports cannot pack, and only the hindrance of its grains limits it.
void Settling::fit_moves(const State& state, double dt) {
  const double packed = material_.solid_by_mass(1 - law_.data().packing);
  for (const Row& row : regions_.metal()) {
    for (Index n = row.start; n < row.end(); ++n) {
      const double own = solid(state, n);
      double room = most_displaced * (1 - own);
      if (packed - own < room && packing_.is_supported(n)) room = std::max(packed - own, 0.0);
      room_[n] = room * state.mass_at(n) * volume_[n];
    }
  }
  regions_.grid().halo().exchange(room_);
  for (Move& move : moves_) move.mass = std::min(dt * move.mass, move.share * room_[move.to]);
  std::erase_if(moves_, [](const Move& move) { return move.mass == 0; });
}

template <class Difference>
void Settling::exchange(const State& state, Field& field, Difference difference) {
  amounts_.clear();
  for (const Move& move : moves_) amounts_.push_back(move.mass * difference(move.from, move.to));
  auto amount = amounts_.begin();
  for (const Move& move : moves_) {
    field[move.from] -= *amount / (state.mass_at(move.from) * volume_[move.from]);
    field[move.to] += *amount++ / (state.mass_at(move.to) * volume_[move.to]);
  }
}

void Settling::move_all(State& state) {
  const Field& temperature = state.temperature;
  exchange(state, state.enthalpy, [&](Index from, Index to) {
    return material_.enthalpy(temperature[from], 0) - material_.enthalpy(temperature[to], 1);
  });
  for (std::size_t solute = 0; solute < state.solutes(); ++solute) {
    const Field& liquid = state.liquid(solute);
    Field& mixture = state.mixture(solute);
    exchange(state, mixture, [&](Index from, Index to) {
      const double of_solid = liquid[from] + (mixture[from] - liquid[from]) / solid(state, from);
      return std::max(of_solid, 0.0) - liquid[to];
    });
  }
  for (std::size_t index = 0; index < memories_.size(); ++index) {
    if (memories_[index].kind == Memory::Kind::label) continue;
    Field& field = state.history[index].second;
    const double empty = memories_[index].kind == Memory::Kind::primary_limit ? 1 : 0;
    exchange(state, field,
             [&](Index from, Index /*to*/) { return (field[from] - empty) / solid(state, from); });
  }
  if (!state.grain_count.empty()) {
    exchange(state, state.grain_count, [&](Index from, Index /*to*/) {
      return state.grain_count[from] / (state.looseness[from] * solid(state, from));
    });
  }
  exchange(state, gained_, [](Index /*from*/, Index /*to*/) { return 1.0; });
}

// What freezes or melts as grains arrive is their own solid, and so loose.
void Settling::equilibrate(State& state, Field& capacity) {
  Field& touched = room_;
  for (const Move& move : moves_) touched[move.from] = touched[move.to] = -1;
  const Cells cells = state.cells();
  const ConstCells same = cells.as_const();
  for (const Row& row : regions_.metal()) {
    for (Index first = row.start, end = first; first < row.end(); first = ++end) {
      for (; end < row.end() && touched[end] < 0; ++end)
        touched[end] = (1 - state.looseness[end]) * solid(state, end);
      if (end > first) closure_.equilibrate(same, cells, capacity.data(), {first, end});
      for (Index n = first; n < end; ++n) {
        const double now = solid(state, n);
        if (now > 0) state.looseness[n] = std::max(1 - touched[n] / now, 0.0);
        if (now == 0 && !state.grain_count.empty()) state.grain_count[n] = 0;
      }
    }
  }
}

void Settling::exchange_ghosts(State& state) const {
  const Halo& halo = regions_.grid().halo();
  halo.exchange({&state.enthalpy, &state.temperature, &state.liquid_fraction});
  for (std::size_t solute = 0; solute < state.solutes(); ++solute)
    halo.exchange({&state.mixture(solute), &state.liquid(solute)});
  for (auto& [name, field] : state.history) halo.exchange(field);
}

double Settling::settle(double dt, State& state, Field& capacity) {
  MPI_Comm comm = regions_.grid().comm();
  gained_.fill(0);
  exchange_ghosts(state);
  for (double left = dt; left > 0;) {
    const double fastest = max_over_ranks(comm, find_moves(state));
    if (fastest == 0) break;
    const double part = left / std::ceil(left * fastest / settling_courant);
    fit_moves(state, part);
    move_all(state);
    equilibrate(state, capacity);
    exchange_ghosts(state);
    packing_.lock(state);
    left -= part;
  }
  std::array squares = {0.0};
  for_each_cell(regions_.metal(), [&](Index n, const Triple& /*cell*/) {
    squares[0] += volume_[n] * gained_[n] * gained_[n];
  });
  sum_over_ranks(comm, squares);
  return std::sqrt(squares[0] / regions_.metal_volume());
}

}  // namespace ingot
