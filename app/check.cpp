#include <fmt/format.h>

#include <cmath>

#include "alloy/permeability.hpp"
#include "app/commands.hpp"
#include "formats/text.hpp"
#include "grid/grid.hpp"
#include "io/snapshot_start.hpp"
#include "observe/survey.hpp"
#include "petsc/collective.hpp"
#include "petsc/launch.hpp"
#include "run/description.hpp"
#include "run/resources.hpp"
#include "run/runner.hpp"
#include "time/regions.hpp"

namespace ingot::app {
namespace {

void print_files(const Case& input) {
  const auto one_line = [](const std::string& text) {
    return replace_all(replace_all(text, "\n", " "), "\r", " ");
  };
  for (const auto& [key, remarks] : input.file_notes) {
    fmt::print("\n# How {} is read\n",
               one_line(key.names_file ? key.text + ", for " + key.path + "," : key.path));
    for (const Remark& remark : remarks) fmt::print("#   {}\n", one_line(remark.text));
  }
}

void print_freezing(const Case& input) {
  const Alloy& alloy = input.alloy;
  if (alloy.freezing == Freezing::linear_binary) return;
  fmt::print("\n# How the alloy freezes without flow\n");
  const Closure::Landmarks& nominal = input.model.closure->landmarks();
  const std::vector<SoluteData> solutes =
      alloy.has_solute() ? alloy.solutes() : std::vector<SoluteData>();
  fmt::print("#   Liquid fraction{} over temperature\n",
             solutes.empty() ? "" : " and composition of the liquid");
  fmt::print("#   {:>10}{:>10}", "C", "liquid");
  for (const SoluteData& solute : solutes) fmt::print(" {:>9}", solute.name + " wt%");
  constexpr int rows = 10;
  for (int row = 0; row <= rows; ++row) {
    LoneCell cell(solutes);
    input.model.closure->cool_to(cell.cells(), 0,
                                 std::lerp(nominal.liquidus, nominal.solidus, 1.0 * row / rows), 1);
    fmt::print("\n#   {:>10.6g}{:>10.4f}", cell.temperature, cell.liquid_fraction);
    for (std::size_t n = 0; n < solutes.size(); ++n) fmt::print(" {:>9.4g}", cell.liquid[n]);
  }
  fmt::print("\n");
}

/// As comments, so that the whole output is itself a case file.
void print_derived(const Case& input) {
  const Alloy& alloy = input.alloy;
  const Domain& domain = input.domain;
  const auto line = [](const char* name, double value, const char* unit) {
    fmt::print("#   {:<34}{:.6g}{}\n", name, value, unit);
  };
  const Material& material = input.model.material;
  const Closure::Landmarks& nominal = input.model.closure->landmarks();
  LoneCell last(material.solutes);
  input.model.closure->cool_to(last.cells(), 0, nominal.solidus, 1);
  const auto& [x, y, z] = input.model.gravity;
  const double rayleigh = std::hypot(x, y, z) * std::pow(domain.length(domain.dim - 1), 3) /
                          (alloy.kinematic_viscosity() * alloy.thermal_diffusivity());
  fmt::print("\n# Derived numbers\n");
  line("liquidus", alloy.liquidus(), " C");
  line("end of freezing", nominal.solidus, " C");
  if (alloy.freezing == Freezing::linear_binary ? alloy.has_solute()
                                                : alloy.given_eutectic.has_value())
    line("eutectic temperature", nominal.eutectic, " C");
  line("latent heat over specific heat", material.heat.latent(), " K");
  line("thermal diffusivity", alloy.thermal_diffusivity(), " m2/s");
  line("Prandtl number", alloy.kinematic_viscosity() / alloy.thermal_diffusivity(), "");
  line("thermal Rayleigh number",
       rayleigh * std::abs(material.thermal_excess(nominal.solidus, nominal.liquidus)),
       " (over the height and the freezing range)");
  line("solutal Rayleigh number",
       rayleigh * std::abs(material.density_excess(nominal.liquidus, last.liquid)),
       " (over the height, for the last liquid to freeze)");
  line("permeability when half solid", alloy.kinematic_viscosity() / DarcyDrag(alloy)(0.5), " m2");
  line("narrowest cell", domain.narrowest_cell(), " m");
  fmt::print("#   {:<34}{:.0f}\n", "cells", domain.cell_count());
  line("memory estimate", std::ceil(memory_estimate(input, size_of(PETSC_COMM_WORLD)) / 1e6),
       " MB over all ranks, plus 50 MB for each rank");
}

/// Collective; it also gives the warnings that need the grid.
std::string describe_regions(MPI_Comm comm, const Case& input) {
  constexpr double survey_bytes = 30;    // for each cell
  constexpr double most_surveyed = 3e7;  // on a rank; more would take many seconds
  const Model& model = input.model;
  if (max_over_ranks(comm, survey_bytes * input.domain.cell_count() / available_memory()) > 1 ||
      input.domain.cell_count() > most_surveyed * size_of(comm)) {
    return "#   regions and modulus: this grid is too large to survey here; check a coarser one\n";
  }
  const Grid grid(comm, input.domain);
  const RegionMap regions = map_regions(grid, input);
  for (const std::string& warning : region_warnings(regions, input)) warn(comm, warning);
  const char* depth = input.domain.dim == 2 && !input.domain.axisymmetric ? "/m" : "";
  const auto [volume, area] = survey_casting(regions, model);
  std::string text = fmt::format("#   {:<34}{:.6g} m3{}, {:.6g} kg{}\n", "metal", volume, depth,
                                 volume * model.material.density, depth);
  if (area > 0) {
    text += fmt::format("#   {:<34}{:.6g} m (its volume over the {:.6g} m2{} that are cooled)\n",
                        "modulus", volume / area, area, depth);
  }
  if (regions.is_plain()) return text;
  const auto measured = [&](const char* name, const Measure& measure, const std::string& remark) {
    return fmt::format("#     {:<14}volume {:.6g} m3{}, area {:.6g} m2{}{}\n", name, measure.volume,
                       depth, measure.area, depth, remark);
  };
  text +=
      "\n# Regions. 'exact' and 'on the grid' measure the whole shape; 'left' is the part that no "
      "later region covers.\n";
  const std::vector<RegionFigures> figures = survey_regions(regions);
  for (std::size_t n = figures[0].cells > 0 ? 0 : 1; n < figures.size(); ++n) {
    const Region& region = model.regions[n];
    const RegionFigures& own = figures[n];
    text += fmt::format(
        "#   {} {} ({})\n", n, region.name,
        region.role == Role::outside ? "cut out" : replace_all(region.material, "\n", " "));
    text += measured("exact", own.exact, own.cut_by_box ? "; some of it is outside the box" : "");
    text += measured("on the grid", own.on_grid, "");
    text += measured("left", own.left, fmt::format(", {:.0f} cells", own.cells));
  }
  return text;
}

}  // namespace

int check_command(const RunOptions& options, bool as_json, const Words& petsc_words) {
  return in_session(petsc_words, [&] {
    MPI_Comm comm = PETSC_COMM_WORLD;
    const Case input = load_case(comm, options);
    require_process_grid(input.domain, size_of(comm));
    if (input.initial_snapshot) check_initial_snapshot(comm, input);
    for (const std::string& slip : likely_slips(input)) warn(comm, slip);
    if (as_json) {
      if (rank_of(comm) == 0) fmt::print("{}", describe_case(input));
      return Status::finished;
    }
    if (memory_estimate(input, size_of(comm)) > available_memory()) {
      warn(comm, "this case needs more memory than this machine has; it will take several nodes");
    }
    const std::string regions = describe_regions(comm, input);
    if (rank_of(comm) == 0) {
      fmt::print("{}\n", to_yaml(input.resolved));
      print_files(input);
      print_freezing(input);
      print_derived(input);
      fmt::print("{}", regions);
    }
    return Status::finished;
  });
}

}  // namespace ingot::app
