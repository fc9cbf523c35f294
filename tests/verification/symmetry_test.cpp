// Cases that must agree with each other.
#include <fmt/format.h>

#include "petsc/version.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

constexpr const char* chill = "{thermal: {type: convection, h: 2000, ambient: 25}}";

/// Concentration and temperature once liquid, mush and solid are all present.
struct Result {
  Result(const Settings& settings, MPI_Comm comm = PETSC_COMM_WORLD) {
    Simulation simulation(
        comm, small_cavity(Settings{"time={end: 30, step: 0.25}", "initial.temperature=222",
                                    fmt::format("boundaries.x_max={}", chill), tight_solvers()} +
                           settings));
    run_to_end(simulation);
    cells = simulation.grid().domain().cells();
    concentration = gather(simulation.grid(), simulation.state().concentration);
    temperature = gather(simulation.grid(), simulation.state().temperature);
    EXPECT_GT(simulation.segregation_index(), 0.005);
    for (const SolverCounts& counts : simulation.counts()) EXPECT_EQ(counts.fallbacks, 0);
  }
  Triple cells{};
  Samples concentration, temperature;
};

using Mapping = std::function<Triple(int, int, int)>;

/// Each cell of `one` must equal the cell of `other` that `twin` names.
void expect_equal(const Result& one, const Result& other, const Mapping& twin,
                  double tolerance = 1e-7) {
  Samples concentration;
  Samples temperature;
  const Layout layout(3, one.cells);
  for_each_cell(layout.rows(), [&](Index /*n*/, const Triple& cell) {
    const Triple at = twin(cell[0], cell[1], cell[2]);
    const int index = at[0] + other.cells[0] * (at[1] + other.cells[1] * at[2]);
    concentration.push_back(other.concentration[index]);
    temperature.push_back(other.temperature[index]);
  });
  EXPECT_LT(largest_difference(one.concentration, concentration), tolerance);
  EXPECT_LT(largest_difference(one.temperature, temperature), tolerance);
}

Triple same(int i, int j, int k) { return {i, j, k}; }

/// The plain model, and one with every option that touches the stencils or the closure.
std::vector<Settings> models() {
  return {
      {},
      {"numerics={convection: second_order, momentum: minimal}",
       "alloy.microsegregation={back_diffusion: 0.2}", "alloy.conductivity={solid: 55, liquid: 33}",
       "alloy.specific_heat={solid: 220, liquid: 260}", "alloy.liquid_diffusivity=1e-8"}};
}

TEST(Symmetry, ASlabWithSlipOrPeriodicFacesEquals2D) {
  for (const Settings& model : models()) {
    const Result flat(model);
    for (const char* faces : {"free_slip", "periodic"}) {
      const Result thick(model + Settings{"domain={size: [0.05, 0.01, 0.06], cells: [12, 2, 14]}",
                                          fmt::format("boundaries.y_min.flow={}", faces),
                                          fmt::format("boundaries.y_max.flow={}", faces)});
      expect_equal(thick, flat, [](int i, int /*j*/, int k) { return Triple{i, k, 0}; });
    }
  }
}

TEST(Symmetry, AHalfCavityEqualsTheWhole) {
  const Result whole(
      {"domain={size: [0.1, 0.06], cells: [24, 14]}", fmt::format("boundaries.x_min={}", chill)});
  expect_equal(Result({}), whole, [](int i, int j, int k) { return Triple{12 + i, j, k}; });
}

TEST(Symmetry, MirroredAndAxisSwappedCasesAgree) {
  for (const Settings& model : models()) {
    const Result base(model + Settings{"domain.grading=[{max: 2}, {min: 3}]"});
    const Result mirrored(
        model + Settings{fmt::format("boundaries={{x_min: {}, x_max: {{flow: symmetry}}}}", chill),
                         "gravity=[0, 9.81]", "domain.grading=[{min: 2}, {max: 3}]"});
    expect_equal(base, mirrored, [](int i, int j, int k) { return Triple{11 - i, 13 - j, k}; });
    const Result swapped(
        model +
        Settings{fmt::format("boundaries={{y_max: {}, y_min: {{flow: symmetry}}}}", chill),
                 "gravity=[-9.81, 0]",
                 "domain={size: [0.06, 0.05], cells: [14, 12], grading: [{min: 3}, {max: 2}]}"});
    expect_equal(base, swapped, [](int i, int j, int k) { return Triple{j, i, k}; });
  }
}

TEST(Symmetry, RotatingTheAxesOfA3DCaseChangesNothing) {
  const Result base({"domain={size: [0.03, 0.02, 0.04], cells: [6, 4, 7]}",
                     "alloy.permeability_factor=[1, 2, 3]"});
  const Result rotated({"domain={size: [0.04, 0.03, 0.02], cells: [7, 6, 4]}",
                        "gravity=[-9.81, 0, 0]", "alloy.permeability_factor=[3, 1, 2]",
                        fmt::format("boundaries={{y_max: {}, y_min: {{flow: symmetry}}}}", chill)});
  expect_equal(base, rotated, [](int i, int j, int k) { return Triple{k, i, j}; });
}

TEST(Symmetry, EveryPresetGivesTheSameAnswer) {
  const Result exact({"solver.preset=direct"});
  for (const std::string preset : {"gamg", "fast", "boomeramg", "pfmg"}) {
    if (!petsc::has_hypre && preset != "gamg" && preset != "fast") continue;
    SCOPED_TRACE(preset);
    expect_equal(Result({"solver.preset=" + preset}), exact, same);
    // With its own tolerances, a preset must stay well under the error of the time step.
    expect_equal(Result({"solver={preset: " + preset + "}"}), exact, same,
                 preset == "fast" ? 0.02 : 1e-3);
  }
}

TEST(Schemes, BothAgreeWithAutomaticSteps) {
  for (const char* convection :
       {"numerics.convection=upwind", "numerics.convection=second_order"}) {
    const Settings automatic = {"time={end: 30}", "solver={preset: fast}", convection};
    expect_equal(Result(automatic + Settings{"numerics.scheme=published"}), Result(automatic), same,
                 0.1);
  }
}

TEST(Ranks, AnyCountGivesTheAnswerOfOne) {
  const Settings perturbed = {"initial.perturbation={type: random, amplitude: 0.01, seed: 7}",
                              "boundaries.y_max.patches=[{from: 0.013, to: 0.031, thermal: {type: "
                              "radiation, emissivity: 1, ambient: 0}}]"};
  std::vector<Settings> cases = {
      perturbed + Settings{"solver.preset=gamg"},
      perturbed + Settings{"numerics.scheme=published"},
      perturbed + Settings{"time.step=auto", "time.tolerance=0.1"},
      perturbed + Settings{"domain.cells=[40, 2]"},
      perturbed + models()[1],
      models()[1] + Settings{"domain={size: [0.03, 0.04, 0.04], cells: [5, 7, 7]}",
                             "boundaries.y_min.flow=periodic", "boundaries.y_max.flow=periodic",
                             "initial.perturbation={type: random, amplitude: 0.01}"}};
  for (const Settings& settings : cases) {
    SCOPED_TRACE(settings.back());
    expect_equal(Result(settings), Result(settings, PETSC_COMM_SELF), same);
  }
}

}  // namespace
}  // namespace ingot::test
