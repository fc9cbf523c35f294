#include "input/keys.hpp"

namespace ingot {

const std::vector<Key>& case_keys() {
  constexpr double far = std::numeric_limits<double>::infinity();
  constexpr Bounds any{};
  constexpr Bounds positive = {0, far, true};
  constexpr Bounds non_negative = {0, far};
  constexpr Bounds property = {1e-12, 1e12};
  constexpr Bounds celsius = {-273.15, 1e4};
  constexpr Bounds ratio = {1, 1000};
  // clang-format off
  static const std::vector<Key> keys = {
    {"alloy", no_value, "", any, required, "The material."},
    {"alloy.preset", any_text, "", any, optional,
     "A shipped alloy (see `ingot cases`). Any key given here overrides it."},
    {"alloy.density", number, "kg/m3", property, required, "Of both phases."},
    {"alloy.specific_heat", number, "J/(kg K)", property, required, "One value, or one for each phase."},
    {"alloy.specific_heat.solid", number, "J/(kg K)", property, required, "Of the solid."},
    {"alloy.specific_heat.liquid", number, "J/(kg K)", property, required, "Of the liquid."},
    {"alloy.conductivity", number, "W/(m K)", property, required, "One value, or one for each phase."},
    {"alloy.conductivity.solid", number, "W/(m K)", property, required, "Of the solid."},
    {"alloy.conductivity.liquid", number, "W/(m K)", property, required, "Of the liquid."},
    {"alloy.latent_heat", number, "J/kg", property, required, "At the liquidus of the nominal concentration."},
    {"alloy.viscosity", number, "Pa s", property, required, "Dynamic viscosity of the liquid."},
    {"alloy.thermal_expansion", number, "1/K", {-1e6, 1e6}, required, "Positive if warm liquid is lighter."},
    {"alloy.solutal_expansion", number, "1/wt%", {-1e6, 1e6}, required,
     "Positive if enriched liquid is lighter. A pure metal needs none."},
    {"alloy.dendrite_arm_spacing", number, "m", property, required, "Sets the Carman-Kozeny permeability."},
    {"alloy.permeability_factor", number | per_axis, "", {1e-6, 1e6}, "1",
     "Multiplies the permeability for flow along each axis."},
    {"alloy.melting_point", number, "C", celsius, required, "Of the pure solvent."},
    {"alloy.eutectic_concentration", number, "wt%", {1e-6, 100}, required, "A pure metal needs none."},
    {"alloy.partition_coefficient", number, "", {0, 1, true}, required,
     "Solid over liquid concentration at the interface. A pure metal needs none."},
    {"alloy.liquidus_slope", number, "K/wt%", {-far, 0, true}, required,
     "Negative, as solute lowers the liquidus. A pure metal needs none."},
    {"alloy.concentration", number, "wt%", {0, 100}, required,
     "Nominal. From 0, a pure metal, up to the eutectic concentration."},
    {"alloy.liquid_diffusivity", number, "m2/s", {0, 1e6}, "0", "Of the solute in the liquid."},
    {"alloy.microsegregation", no_value, "", any, "lever", "How solute is shared within a cell.", "lever scheil"},
    {"alloy.microsegregation.back_diffusion", number, "", non_negative, required,
     "Fourier number of diffusion in the solid: 0 is Scheil, and large values approach the lever rule."},

    {"domain", no_value, "", any, required, "A box with one corner at the origin. The last axis points up."},
    {"domain.size", per_axis, "m", {1e-9, 1e7}, required, "Two entries mean 2D, three 3D."},
    {"domain.cells", per_axis | whole, "", {1, 1e6}, required, "Along each axis."},
    {"domain.grading", entries, "", any, optional, "One entry for each axis; uniform cells without it."},
    {"domain.grading[]", number | numbers, "m", non_negative, optional,
     "1 for uniform cells, one of the keys below, or all face coordinates from 0 to the size."},
    {"domain.grading[].min", number, "", ratio, optional, "Largest cell over smallest, finest at the lower wall."},
    {"domain.grading[].max", number, "", ratio, optional, "The same, finest at the upper wall."},
    {"domain.grading[].both", number, "", ratio, optional, "The same, finest at both walls."},

    {"gravity", number | per_axis, "m/s2", {-1e12, 1e12}, "9.81", "A number acts downward; a list is a vector."},

    {"initial", no_value, "", any, "{}", "The state from which the run starts: at rest, unless it is a snapshot."},
    {"initial.from", any_text, "", any, optional,
     "A snapshot of the same box, on any grid, in place of `temperature` and `concentration`."},
    {"initial.temperature", number | formula, "C", celsius, "liquidus",
     "Under the liquidus the start is mushy or solid.", "liquidus solidus"},
    {"initial.concentration", number | formula, "wt%", {0, 100}, optional,
     "Up to the eutectic. Without it, the nominal concentration."},
    {"initial.perturbation", no_value, "", any, optional,
     "A disturbance of the concentration or, in a pure metal, of the temperature."},
    {"initial.perturbation.type", no_value, "", any, required, "Its shape.", "none centerline random"},
    {"initial.perturbation.factor", number, "", {0, 2, true}, "1.0001",
     "Multiplies the cells that touch the vertical centre line; a pure metal gains this less 1, in kelvin.", "", "centerline"},
    {"initial.perturbation.amplitude", number, "", {0, 100}, "1e-4",
     "The most by which a cell is moved either way: a share of up to 0.5, or kelvin in a pure metal.", "", "random"},
    {"initial.perturbation.seed", number | whole, "", {0, 9e15}, "1",
     "One seed gives one field on any number of ranks.", "", "random"},

    {"boundaries", no_value, "", any, "{}", "The walls."},
    {"boundaries.WALL", no_value, "", any, optional, "`x_min`, `x_max`, `y_min`, `y_max`, and in 3D `z_min`, `z_max`."},
    {"boundaries.WALL.flow", no_value, "", any, "no_slip",
     "`symmetry` is free slip and adiabatic. `periodic` must be on both walls of an axis.",
     "no_slip free_slip symmetry periodic"},
    {"boundaries.WALL.thermal", no_value, "", any, "{type: adiabatic}",
     "The condition wherever no patch is.", "adiabatic"},
    {"boundaries.WALL.thermal.type", no_value, "", any, required, "The kind of condition.",
     "adiabatic temperature flux convection radiation"},
    {"boundaries.WALL.thermal.value", number | table, "C", celsius, required, "Of the wall.", "", "temperature"},
    {"boundaries.WALL.thermal.rate", number, "K/s", any, "0", "Times the time, is added to the value.", "", "temperature"},
    {"boundaries.WALL.thermal.value", number | table, "W/m2", any, required, "Into the metal.", "", "flux"},
    {"boundaries.WALL.thermal.h", number | table, "W/(m2 K)", non_negative, required,
     "Heat transfer coefficient.", "", "convection"},
    {"boundaries.WALL.thermal.h", number | table, "W/(m2 K)", non_negative, "0",
     "Convection beside the radiation.", "", "radiation"},
    {"boundaries.WALL.thermal.emissivity", number | table, "", {0, 1}, required, "Of a grey surface.", "", "radiation"},
    {"boundaries.WALL.thermal.ambient", number | table, "C", celsius, required,
     "Of the surroundings.", "", "convection radiation"},
    {"boundaries.WALL.patches", entries, "", any, optional, "Rectangles with a condition of their own; they may not overlap."},
    {"boundaries.WALL.patches[]", no_value, "", any, optional, "One patch."},
    {"boundaries.WALL.patches[].from", number | per_axis, "m", any, required,
     "One corner: its coordinates along the wall, or all of them."},
    {"boundaries.WALL.patches[].to", number | per_axis, "m", any, required, "The opposite corner."},
    {"boundaries.WALL.patches[].thermal", no_value, "", any, required, "As for a whole wall.", "adiabatic", "",
     "boundaries.WALL.thermal"},

    {"time", no_value, "", any, "{}", "The span and the steps."},
    {"time.end", number, "s", positive, "solidified", "When the run ends.", "solidified steady"},
    {"time.step", number, "s", positive, "auto", 
     "Either kind is shortened to land on output times, and divided if it cannot be solved.", "auto"},
    {"time.tolerance", number, "", {1e-5, 1}, "0.02",
     "For `auto`: the accuracy of the steps. The error of a smooth solution is proportional to it."},
    {"time.max_step", number, "s", positive, optional, "For `auto`: an upper limit on the step."},

    {"numerics", no_value, "", any, "{}", "The discretisation."},
    {"numerics.scheme", no_value, "", any, "large_step", "`published` needs far smaller steps.", "large_step published"},
    {"numerics.convection", no_value, "", any, "upwind", "For momentum, heat and solute.", "upwind second_order"},
    {"numerics.momentum", no_value, "", any, "standard",
     "`minimal` is the form with liquid-fraction factors.", "standard minimal"},

    {"solver", no_value, "", any, "{}", "The linear solvers."},
    {"solver.preset", any_text, "", any, "gamg", "A file of `options/`: `gamg`, `fast`, `boomeramg`, `pfmg` or `direct`."},
    {"solver.options", any_text, "", any, "''", "More PETSc options. They override the preset, and the command line overrides them."},

    {"output", no_value, "", any, "{}", "What is written. The first and the final state always are."},
    {"output.interval", number, "s", positive, "50", 
     "Simulated time between snapshots; `auto` gives a few dozen, however long the run.", "auto never"},
    {"output.times", number | numbers, "s", non_negative, "[]", "More instants for snapshots."},
    {"output.probes", no_value, "", any, "{}", "Points sampled at every step."},
    {"output.probes.NAME", per_axis, "m", any, optional, "A position in the box."},
    {"output.lines", no_value, "", any, "{}", "Lines sampled at every snapshot."},
    {"output.lines.NAME", no_value, "", any, optional, "Written to `lines/NAME.csv`."},
    {"output.lines.NAME.from", per_axis, "m", any, required, "One end."},
    {"output.lines.NAME.to", per_axis, "m", any, required, "The other end."},
    {"output.lines.NAME.points", number | whole, "", {2, 1e5}, "auto",
     "Evenly spaced, ends included; `auto` is about one for each cell.", "auto"},
    {"output.freezing_isotherm", number, "C", celsius, "auto",
     "Where gradient and cooling rate are recorded; `auto` is a tenth of the freezing range above its end.", "auto"},

    {"checkpoint", no_value, "", any, "{}", "One is also written whenever a run ends, stops or fails."},
    {"checkpoint.interval", number, "s", positive, "never", "Simulated time between checkpoints.", "never"},
    {"checkpoint.wall_interval", duration, "s", positive, "900",
     "Wall time between checkpoints; `1h30m` is understood.", "never"},
  };
  // clang-format on
  return keys;
}

}  // namespace ingot
