#include "observe/freezing_record.hpp"

#include <cmath>
#include <limits>

#include "alloy/freezing_curve.hpp"

namespace ingot {
namespace {

constexpr double not_yet = std::numeric_limits<double>::quiet_NaN();

/// The share of a step after which a value that goes from `before` to `after` passes `level`.
double crossing(double before, double after, double level) {
  return before != after ? std::clamp((before - level) / (before - after), 0.0, 1.0) : 1;
}

/// From the end of freezing to the default isotherm.
double freezing_margin(const Closure& closure) {
  constexpr double isothermal_range = 1e-6;  // K
  const double range = closure.landmarks().liquidus - closure.landmarks().solidus;
  return range > isothermal_range ? range / 10 : -1;
}

/// A number that changes whenever a cell passes one of the thresholds of the record.
struct Bands {
  double isotherm, half_window;

  double operator()(double fraction, double temperature) const {
    const auto above = [](double value, double level) { return value > level ? 1.0 : 0.0; };
    return above(fraction, 0) + above(fraction, FreezingRecord::rayleigh_fraction) +
           above(fraction, FreezingRecord::start_fraction) +
           above(fraction, HotTearing::healing_fraction) +
           above(fraction, HotTearing::film_fraction) +
           above(fraction, HotTearing::bridged_fraction) +
           8 * (above(temperature, isotherm - half_window) + above(temperature, isotherm) +
                above(temperature, isotherm + half_window));
  }
};

}  // namespace

double default_freezing_isotherm(const Closure& closure) {
  return closure.landmarks().solidus + freezing_margin(closure);
}

FreezingRecord::FreezingRecord(const RegionMap& regions, const Model& model, double isotherm)
    : hot_tearing(regions.grid().layout()),
      regions_(regions),
      grid_(regions.grid()),
      gradient_(regions, model),
      material_(model.material),
      closure_(*model.closure),
      pull_(regions, model.pull),
      gravity_(std::hypot(model.gravity[0], model.gravity[1], model.gravity[2])),
      isotherm_(isotherm),
      half_window_(std::abs(freezing_margin(closure_)) / 2),
      at_front_(freezing_margin(closure_) < 0 && isotherm == default_freezing_isotherm(closure_)) {
  for (const auto& [name, field] : fields()) *field = Field(grid_.layout(), not_yet);
}

void FreezingRecord::start_from(const State& initial) {
  for (const auto& [name, field] : fields()) field->fill(not_yet);
  for_each_cell(regions_.metal(), [&](Index n, const Triple& /*cell*/) {
    if (initial.liquid_fraction[n] > 0 && initial.liquid_fraction[n] <= start_fraction)
      start_time[n] = 0;
  });
}

void FreezingRecord::keep_to(const State& state) {
  for_each_cell(regions_.metal(), [&](Index n, const Triple& /*cell*/) {
    if (state.liquid_fraction[n] > 0) solidification_time[n] = eutectic_fraction[n] = not_yet;
  });
  for (const auto& [name, field] : fields()) grid_.halo().exchange(*field);
}

NamedFields FreezingRecord::fields() {
  NamedFields all = {
      {"freezing_start_time", &start_time},      {"solidification_time", &solidification_time},
      {"thermal_gradient", &thermal_gradient},   {"cooling_rate", &cooling_rate},
      {"eutectic_fraction", &eutectic_fraction}, {"mushy_rayleigh", &rayleigh},
      {"window_entry_time", &window_entry_time_}};
  std::ranges::copy(hot_tearing.fields(), std::back_inserter(all));
  return all;
}

double FreezingRecord::sharpness(Index n, double depth) const {
  constexpr double least_rise = 1e-6;  // K, which takes in a plateau
  return nominal_fraction_at(
      material_, closure_,
      closure_.landmarks().solidus + std::fmax(thermal_gradient[n] * depth, least_rise));
}

// Ra = (drho / rho) g K h / (alpha nu), for the layer of mush between this cell and the liquidus.
double FreezingRecord::rayleigh_number(const State& state, const Triple& cell) const {
  const Index n = grid_.layout().at(cell);
  // At exactly this liquid fraction, so that the step size does not enter.
  const auto [temperature, liquid] = closure_.at_fraction(state.cells(), n, rayleigh_fraction);
  const double depth = std::min(std::max(closure_.landmarks().liquidus - temperature, 0.0) /
                                    std::max(gradient_.centred(state.temperature, cell), vanishing),
                                regions_.casting().longest_side());
  const double fineness =
      state.arm_spacing.empty() ? 1 : material_.arm_spacing / state.arm_spacing[n];
  const double drag = fineness * fineness * material_.relative_viscosity(temperature) *
                      material_.drag((1 + rayleigh_fraction) / 2) /
                      material_.permeability_factor[grid_.dim() - 1];
  return -material_.density_excess(temperature, liquid) * gravity_ * depth /
         (drag * material_.thermal_diffusivity);
}

// The share of a step after which an isothermal front left this cell, from the cells that it had to
// go and has gone since. Temperature changes by about the gradient times the width for each.
double FreezingRecord::front_crossing(const State& old, const State& next,
                                      const Triple& cell) const {
  const Index n = grid_.layout().at(cell);
  const Closure::Landmarks& nominal = closure_.landmarks();
  const double on_plateau = nominal.liquidus > nominal.solidus ? eutectic_fraction[n] : 1;
  double width = regions_.casting().longest_side();
  for (int axis = 0; axis < grid_.dim(); ++axis) {
    if (regions_.casting().cells(axis) > 1)
      width = std::min(width, grid_.domain().width(axis, grid_.start()[axis] + cell[axis]));
  }
  const double drop = gradient_.centred(next.temperature, cell) * width;
  if (on_plateau == 0 || drop == 0) return 1;
  const double plateau = closure_.end_of_freezing(next.cells(), n);
  const double ahead = std::min(old.liquid_fraction[n] / on_plateau, 1.0) +
                       std::max(old.temperature[n] - plateau, 0.0) / drop;
  // The first cell's worth of cooling comes at once, however little of the next has frozen.
  const double cooled = std::max(plateau - next.temperature[n], 0.0) / drop;
  const double behind = std::max(cooled - 1, 0.0) + std::min(cooled, 1.0) * std::min(ahead, 0.5);
  return ahead / (ahead + behind);
}

void FreezingRecord::note_phase_change(const State& old, const State& next, const Triple& cell,
                                       double time, double dt) {
  const Index n = grid_.layout().at(cell);
  const double before = old.liquid_fraction[n];
  const double after = next.liquid_fraction[n];
  if (before > start_fraction && after <= start_fraction) {
    start_time[n] = time + dt * crossing(before, after, start_fraction);
  }
  if (before == 0 && after > 0) {
    solidification_time[n] = eutectic_fraction[n] = not_yet;
    if (std::isnan(start_time[n])) start_time[n] = time;
  }
  if (before > 0 && after == 0) {
    eutectic_fraction[n] = closure_.eutectic_fraction(next.cells(), n);
    // Enthalpy places the event while it falls evenly. Behind a front it all but stops.
    const double solid = material_.enthalpy(closure_.end_of_freezing(next.cells(), n), 0);
    solidification_time[n] =
        time + dt * std::min(crossing(old.enthalpy[n], next.enthalpy[n], solid),
                             front_crossing(old, next, cell));
  }
  hot_tearing.note(n, before, after, {time, after > 0 ? time + dt : solidification_time[n]});
}

// In a mould that takes heat slowly, no such metal cools by a kelvin until all is solid. So the
// gradient is that of the solid at the front, by Stefan's balance k_s G_s = rho L V + k_l G_l. The
// temperatures alone are often too nearly level to give it.
void FreezingRecord::note_sharp_front(const State& old, const State& next, const Triple& cell,
                                      double dt) {
  using Side = ThermalGradient::Side;
  const double melting = closure_.landmarks().solidus;
  const double latent = material_.heat_capacity * material_.heat.latent() * material_.packing;
  const double conductivity = material_.conductivity.solid(melting);
  const Index n = grid_.layout().at(cell);
  const State& at_front = next.liquid_fraction[n] > 0 ? next : old;
  const double from_melt = material_.conductivity.liquid(melting) *
                           gradient_.one_sided(at_front.temperature, cell, Side::hot);
  const auto [distance, outran] =
      gradient_.advance(old.liquid_fraction, next.liquid_fraction, cell);
  const double to_solid = conductivity * gradient_.one_sided(next.temperature, cell, Side::cold);
  const double speed = std::max(distance / dt, outran ? (to_solid - from_melt) / latent : 0);
  if (speed == 0) return;
  thermal_gradient[n] = (latent * speed + from_melt) / conductivity;
  cooling_rate[n] = thermal_gradient[n] * speed;
}

void FreezingRecord::note_cooling(const State& old, const State& next, const Triple& cell,
                                  double time, double dt) {
  const Index n = grid_.layout().at(cell);
  const double before = old.temperature[n];
  const double after = next.temperature[n];
  const auto passes = [&](double level) { return before > level && after <= level; };
  if (const double top = isotherm_ + half_window_; passes(top)) {
    window_entry_time_[n] = time + dt * crossing(before, after, top);
  }
  if (passes(isotherm_)) {
    thermal_gradient[n] =
        std::lerp(gradient_.centred(old.temperature, cell),
                  gradient_.centred(next.temperature, cell), crossing(before, after, isotherm_));
  }
  if (const double bottom = isotherm_ - half_window_;
      passes(bottom) && !std::isnan(window_entry_time_[n])) {
    const double exit_time = time + dt * crossing(before, after, bottom);
    cooling_rate[n] =
        2 * half_window_ / (exit_time - std::exchange(window_entry_time_[n], not_yet));
  }
}

// In a steady state no cell ever changes: the events happen to the metal on its way. So a value is
// taken in the first cell that is past its event, and carried down from there. Metal that has been
// solid from the start has no record.
void FreezingRecord::follow_pull(const State& old, const State& next, double time, double dt) {
  const auto stays_solid = [&](Index n, const Triple& cell) {
    return old.liquid_fraction[n] == 0 && next.liquid_fraction[n] == 0 &&
           pull_.is_followed(n, cell) && next.liquid_fraction[n + pull_.up()] == 0;
  };
  // Metal is older than that above it by one journey, and is cast if it is younger than the run.
  const auto is_starter = [&](Index n, const Triple& cell) {
    return std::isnan(solidification_time[n]) && stays_solid(n, cell) &&
           !(solidification_time[n + pull_.up()] * pull_.courant(cell, 1) > 1);
  };
  const auto follow = [&](Field& field, const Field& measure, double level, const auto& fresh) {
    const bool is_time = &field == &solidification_time || &field == &start_time;
    pull_.sweep(field, [&](Index n, const Triple& cell) {
      if (measure[n] > level || is_starter(n, cell)) return void(field[n] = not_yet);
      const double above = pull_.is_followed(n, cell) ? field[n + pull_.up()] : not_yet;
      const double courant = pull_.courant(cell, dt);
      if (std::isnan(field[n]) && !std::isnan(above) && stays_solid(n, cell))
        return void(field[n] = is_time ? std::max(above - dt / courant, 0.0) : above);
      const double own = std::isnan(field[n]) ? fresh(n, cell) : field[n];
      field[n] = (own + courant * (std::isnan(above) ? fresh(n, cell) : above)) / (1 + courant);
    });
  };
  // The time at which the metal passed `level`, on its way from the centre of the cell above.
  const auto passed = [&](const Field& measure, double level, Index n, const Triple& cell) {
    const double above = measure[pull_.is_followed(n, cell) ? n + pull_.up() : n];
    const double ago = (1 - crossing(above, measure[n], level)) / pull_.courant(cell, 1);
    return above > level ? std::max(time + dt - ago, 0.0) : time + dt;
  };
  const ConstCells cells = next.cells();
  const Field& temperature = next.temperature;
  follow(solidification_time, next.liquid_fraction, 0, [&](Index n, const Triple& cell) {
    return passed(next.enthalpy, material_.enthalpy(closure_.end_of_freezing(cells, n), 0), n,
                  cell);
  });
  follow(start_time, next.liquid_fraction, start_fraction, [&](Index n, const Triple& cell) {
    return passed(next.liquid_fraction, start_fraction, n, cell);
  });
  hot_tearing.follow(pull_, old, next, solidification_time, time + dt, dt);
  follow(eutectic_fraction, next.liquid_fraction, 0,
         [&](Index n, const Triple& /*cell*/) { return closure_.eutectic_fraction(cells, n); });
  follow(rayleigh, next.liquid_fraction, rayleigh_fraction,
         [&](Index /*n*/, const Triple& cell) { return rayleigh_number(next, cell); });
  follow(thermal_gradient, temperature, isotherm_,
         [&](Index /*n*/, const Triple& cell) { return gradient_.centred(temperature, cell); });
  follow(cooling_rate, temperature, isotherm_, [&](Index n, const Triple& cell) {
    const double above = temperature[pull_.is_followed(n, cell) ? n + pull_.up() : n];
    return (old.temperature[n] - temperature[n] +
            pull_.courant(cell, dt) * (above - temperature[n])) /
           dt;
  });
}

void FreezingRecord::update(const State& old, const State& next, double time, double dt) {
  if (pull_.speed() > 0) return follow_pull(old, next, time, dt);
  const double* g0 = old.liquid_fraction.data();
  const double* g1 = next.liquid_fraction.data();
  const double* t0 = old.temperature.data();
  const double* t1 = next.temperature.data();
  const Bands band = {isotherm_, half_window_};
  const auto passes_a_threshold = [=](Index n) { return band(g0[n], t0[n]) != band(g1[n], t1[n]); };
  for_rare_cells(regions_.metal(), passes_a_threshold, [&](Index n, const Triple& cell) {
    note_phase_change(old, next, cell, time, dt);
    if (g0[n] > rayleigh_fraction && g1[n] <= rayleigh_fraction) {
      rayleigh[n] = rayleigh_number(next, cell);
      if (at_front_) note_sharp_front(old, next, cell, dt);
    }
    if (!at_front_) note_cooling(old, next, cell, time, dt);
  });
}

}  // namespace ingot
