// What must hold in every run.
#include "petsc/collective.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

/// The content of a field, summed here rather than by the solver's own diagnostics.
double mean_of(const Simulation& simulation, const Field& field) {
  const Samples values = gather(simulation.grid(), field);
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

TEST(Invariants, BudgetsCloseWhateverTheSolverTolerance) {
  for (const char* variant :
       {"solver.preset=gamg", "numerics.scheme=published", "numerics.convection=second_order",
        "alloy.microsegregation=scheil", "alloy.liquid_diffusivity=1e-7"}) {
    Simulation simulation(PETSC_COMM_WORLD,
                          small_cavity({variant, "time={end: 100, step: 0.5}",
                                        "boundaries.x_max.thermal={type: flux, value: -1.5e5}",
                                        "solver.options=-momentum_ksp_rtol 0.1 -pressure_ksp_rtol "
                                        "0.1 -solute_ksp_rtol 0.1 -energy_ksp_rtol 0.1"}));
    run_to_end(simulation);
    const State& state = simulation.state();
    const double heat = 7000 * (260 * (mean_of(simulation, state.temperature) - 219.14) +
                                6.1e4 * (mean_of(simulation, state.liquid_fraction) - 1));
    EXPECT_NEAR(heat * 0.05 / (-1.5e5 * 100), 1, 1e-12) << variant;
    EXPECT_NEAR(mean_of(simulation, state.concentration) / 10, 1, 1e-12) << variant;
    EXPECT_LT(simulation.energy_error() + simulation.solute_error(), 1e-12);
    EXPECT_GT(simulation.segregation_index(), 0.01);
  }
}

TEST(Invariants, VelocityIsDivergenceFreeAndSolidDoesNotFlow) {
  for (const char* preset : {"solver.preset=gamg", "solver.preset=fast"}) {
    Simulation simulation(PETSC_COMM_WORLD,
                          small_cavity({preset, tight_solvers(), "time.step=1",
                                        "domain={size: [0.05, 0.02, 0.06], cells: [8, 3, 9]}"}));
    run_until(simulation, 260);
    const Field was_liquid = simulation.state().liquid_fraction;
    simulation.step(1e9);
    const Layout& layout = simulation.grid().layout();
    const FaceField& velocity = simulation.state().velocity;
    std::array<double, 3> largest{};  // divergence, flow in solid, and whether there is any solid
    for_each_cell(layout.rows(), [&](Index n, const Triple& /*cell*/) {
      double divergence = 0;
      for (int axis = 0; axis < 3; ++axis) {
        const double above = velocity[axis][n + layout.stride(axis)];
        divergence += (above - velocity[axis][n]) / simulation.grid().domain().width(axis, 0);
        if (was_liquid[n] == 0)
          largest = {largest[0], largest[1] + std::abs(above) + std::abs(velocity[axis][n]), 1};
      }
      largest[0] = std::max(largest[0], std::abs(divergence));
    });
    max_over_ranks(PETSC_COMM_WORLD, largest);
    EXPECT_LT(largest[0], 1e-9 * simulation.diagnostics().top_speed / 0.006);
    EXPECT_EQ(largest[1], 0);
    EXPECT_EQ(largest[2], 1);
  }
}

TEST(Invariants, AStablyStratifiedMeltStaysAtRest) {
  // Sn-10Pb frozen from below is stable in both heat and solute, and its layers never stop
  // changing.
  Simulation simulation(
      PETSC_COMM_WORLD,
      small_cavity({"initial.temperature=240", "time={end: 100, step: 1}", tight_solvers(),
                    "boundaries={y_min: {thermal: {type: temperature, value: 170}}, "
                    "y_max: {thermal: {type: temperature, value: 280}}}"}));
  while (!simulation.finished()) {
    simulation.step(1e9);
    ASSERT_LT(simulation.diagnostics().top_speed, 1e-11);
  }
  EXPECT_GT(simulation.diagnostics().solid_fraction, 0.1);
}

TEST(Invariants, ThePressureOfAMeltAtRestIsHydrostatic) {
  for (const char* scheme : {"numerics.scheme=large_step", "numerics.scheme=published"}) {
    Simulation simulation(
        PETSC_COMM_WORLD,
        small_cavity({scheme, "initial.temperature=240", "time={end: 600, step: 1}",
                      tight_solvers(), "alloy.viscosity=0.1",
                      "boundaries={y_min: {thermal: {type: temperature, value: 240}}}",
                      "boundaries.y_max.thermal={type: temperature, value: 300}"}));
    run_to_end(simulation);
    const Samples pressure = gather(simulation.grid(), *simulation.pressure());
    const double rise = 7000 * 9.81 * 6e-5 * 30 * 0.06 * 13 / 14;
    EXPECT_NEAR((pressure.back() - pressure.front()) / rise, 1, 1e-6) << scheme;
    EXPECT_LT(simulation.diagnostics().top_speed, 1e-9) << scheme;
  }
}

TEST(Invariants, NoGravityMeansNoSegregation) {
  Simulation simulation(PETSC_COMM_WORLD, small_cavity({"gravity=0"}));
  run_to_end(simulation);
  EXPECT_EQ(simulation.diagnostics().solutes[0].least, 10);
  EXPECT_EQ(simulation.diagnostics().solutes[0].most, 10);
}

}  // namespace
}  // namespace ingot::test
