#include <fmt/format.h>

#include <cmath>

#include "alloy/equilibrium.hpp"
#include "alloy/permeability.hpp"
#include "app/commands.hpp"
#include "grid/grid.hpp"
#include "io/snapshot_start.hpp"
#include "petsc/collective.hpp"
#include "petsc/launch.hpp"
#include "run/resources.hpp"
#include "run/runner.hpp"

namespace ingot::app {
namespace {

/// As comments, so that the whole output is itself a case file.
void print_derived(const Case& input) {
  const Alloy& alloy = input.alloy;
  const Domain& domain = input.domain;
  const auto line = [](const char* name, double value, const char* unit) {
    fmt::print("#   {:<34}{:.6g}{}\n", name, value, unit);
  };
  const double range = alloy.liquidus() - alloy.solidus();
  const double enrichment = -range / alloy.liquidus_slope;
  const auto& [x, y, z] = input.model.gravity;
  const double rayleigh = std::hypot(x, y, z) * std::pow(domain.length(domain.dim - 1), 3) /
                          (alloy.kinematic_viscosity() * alloy.thermal_diffusivity());
  fmt::print("\n# Derived numbers\n");
  line("liquidus", alloy.liquidus(), " C");
  line("end of freezing", alloy.solidus(), " C");
  if (alloy.concentration > 0) line("eutectic temperature", alloy.eutectic_temperature(), " C");
  line("latent heat over specific heat", PhaseDiagram(alloy).latent(), " K");
  line("thermal diffusivity", alloy.thermal_diffusivity(), " m2/s");
  line("Prandtl number", alloy.kinematic_viscosity() / alloy.thermal_diffusivity(), "");
  line("thermal Rayleigh number", rayleigh * std::abs(alloy.thermal_expansion) * range,
       " (height, freezing range)");
  line("solutal Rayleigh number", rayleigh * std::abs(alloy.solutal_expansion) * enrichment,
       " (the same)");
  line("permeability when half solid", alloy.kinematic_viscosity() / DarcyDrag(alloy)(0.5), " m2");
  line("narrowest cell", domain.narrowest_cell(), " m");
  fmt::print("#   {:<34}{:.0f}\n", "cells", domain.cell_count());
  line("memory estimate", std::ceil(memory_estimate(input, size_of(PETSC_COMM_WORLD)) / 1e6),
       " MB over all ranks, and 50 MB for each");
}

}  // namespace

int check_command(const RunOptions& options, const Words& petsc_words) {
  return in_session(petsc_words, [&] {
    MPI_Comm comm = PETSC_COMM_WORLD;
    const ShippedFile file = read_on_root(comm, options.case_source, "cases");
    const Case input = parse_case(file.text, file.name, options.overrides);
    require_process_grid(input.domain, size_of(comm));
    if (input.initial_snapshot) check_initial_snapshot(comm, input);
    for (const std::string& slip : likely_slips(input)) warn(comm, slip);
    if (memory_estimate(input, size_of(comm)) > available_memory()) {
      warn(comm, "this case needs more memory than this machine has; it will take several nodes");
    }
    if (rank_of(comm) == 0) {
      fmt::print("{}\n", to_yaml(input.resolved));
      print_derived(input);
    }
    return Status::finished;
  });
}

}  // namespace ingot::app
