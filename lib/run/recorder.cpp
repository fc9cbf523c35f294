#include "run/recorder.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/snapshot.hpp"
#include "io/xdmf.hpp"
#include "observe/billet.hpp"
#include "observe/freezing_times.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

std::vector<Point> positions_of(const std::vector<Probe>& all) {
  std::vector<Point> points(all.size());
  std::transform(all.begin(), all.end(), points.begin(), [](const Probe& p) { return p.position; });
  return points;
}

}  // namespace

Recorder::Recorder(Simulation& simulation, fs::path path, const ResultsFolder* folder,
                   Ledger& ledger, WarningsFile& warnings)
    : simulation_(simulation),
      path_(std::move(path)),
      ledger_(ledger),
      warnings_(warnings),
      defects_(
          defect_quantities(simulation.record(), simulation.input().model, simulation.state())),
      sampled_(
          state_quantities(simulation.regions(), simulation.input().model, simulation.state())),
      probes_(simulation.regions(), positions_of(simulation.input().output.probes),
              Sampler::by_shapes) {
  const Case& input = simulation.input();
  porosity_ = simulation.porosity();
  for (const SampleLine& line : input.output.lines)
    lines_.emplace_back(simulation.regions(), line.points);
  on_root(simulation.grid().comm(), [&] {
    write_atomically(path_ / "case.yaml",
                     fmt::format("{} Running this file repeats the run.\n{}\n", resolved_case_mark,
                                 to_yaml(with_copies(input))));
    fs::create_directories(path_ / "fields");
    const std::vector<Quantity> quantities = snapshot_quantities(simulation.state().pressure);
    for (std::size_t n = 0; n < ledger_.snapshot_times.size(); ++n)
      stored_.push_back(fields_in(path_ / snapshot_path(n), quantities));
    if (!stored_.empty())
      write_atomically(path_ / "fields.xdmf", xdmf_series(input, ledger_.snapshot_times, stored_));
    folder->remove_snapshots_from(ledger_.snapshot_times.size());
    open_tables(*folder);
    warnings_.save(path_);
  });
}

void Recorder::open_tables(const ResultsFolder& folder) {
  const Case& input = simulation_.input();
  const bool resumed = !ledger_.snapshot_times.empty();
  const auto until = [&](double time) { return resumed ? std::optional(time) : std::nullopt; };
  std::vector<std::string> columns;
  for (const auto& [name, value] : history_row()) columns.push_back(name);
  columns.emplace_back("step_limit");
  CsvLog history(path_ / "history.csv", columns, until(simulation_.clock().time));

  const std::vector<std::string> sampled = Sampler::columns(sampled_);
  columns = {"time"};
  for (const Probe& probe : input.output.probes) {
    for (const std::string& name : sampled) columns.push_back(probe.name + "." + name);
  }
  tables_ = {
      std::move(history), {path_ / "probes.csv", columns, until(simulation_.clock().time)}, {}};

  columns = {"time", "distance"};
  columns.insert(columns.end(), axis_names.begin(), axis_names.begin() + input.domain.dim);
  std::ranges::copy(Sampler::columns(line_quantities()), std::back_inserter(columns));
  const auto last_snapshot = until(resumed ? ledger_.snapshot_times.back() : 0);
  for (const SampleLine& line : input.output.lines) {
    tables_->lines.emplace_back(folder.claim_line_file(line.name), columns, last_snapshot);
  }
  if (!logs_shell()) return;
  columns = {"time", "distance", axis_names[input.domain.dim - 1], "shell_thickness"};
  if (input.domain.dim == 3) columns.emplace_back("shell_thickness_y");
  tables_->shell.emplace(folder.claim_line_file("shell"), columns, last_snapshot);
}

/// A line of the user's may have taken its name.
bool Recorder::logs_shell() const {
  const Case& input = simulation_.input();
  return input.model.pull > 0 && input.resolved["output"]["lines"].find("shell") == nullptr;
}

std::vector<Quantity> Recorder::line_quantities() const {
  std::vector<Quantity> all = sampled_;
  if (porosity_ != nullptr)
    all.push_back(of_metal(simulation_.regions(), stored_quantity("porosity", "1", *porosity_)));
  std::ranges::copy(freezing_quantities(simulation_.record()), std::back_inserter(all));
  std::ranges::copy(
      grain_quantities(simulation_.regions(), simulation_.input().model, simulation_.state()),
      std::back_inserter(all));
  return all;
}

Recorder::Columns Recorder::history_row() const {
  const Clock& clock = simulation_.clock();
  const Diagnostics& state = simulation_.diagnostics();
  Columns row = {{"time", clock.time},
                 {"step", clock.steps},
                 {"step_size", clock.last_step},
                 {"solid_fraction", state.solid_fraction},
                 {"concentration_min", state.solutes[0].in_bulk.low},
                 {"concentration_max", state.solutes[0].in_bulk.high},
                 {"segregation_index", simulation_.segregation_index()},
                 {"temperature_min", state.bulk_temperatures.low},
                 {"temperature_max", state.bulk_temperatures.high},
                 {"top_speed", state.top_speed},
                 {"energy_error", simulation_.energy_error()},
                 {"solute_error", simulation_.solute_error()}};
  for (std::size_t n = 0; n < equation_names.size(); ++n) {
    row.emplace_back(std::string(equation_names[n]) + "_iterations",
                     simulation_.counts()[n].iterations - logged_counts_[n].iterations);
  }
  for (int wall = 0; wall < 2 * simulation_.grid().dim(); ++wall) {
    row.emplace_back(std::string("heat_flow_") + wall_names[wall], simulation_.wall_flows()[wall]);
  }
  const Model& model = simulation_.input().model;
  for (int region = 1; region < std::ssize(model.regions); ++region) {
    if (model.regions[region].role != Role::outside) continue;
    row.emplace_back("heat_flow_" + model.regions[region].name,
                     simulation_.wall_flows()[surface_of_region(region)]);
  }
  for (std::size_t solute = 0; solute < model.material.solutes.size(); ++solute) {
    const std::string& name = model.material.solutes[solute].name;
    if (name.empty()) continue;
    row.emplace_back("concentration_" + name + "_min", state.solutes[solute].in_bulk.low);
    row.emplace_back("concentration_" + name + "_max", state.solutes[solute].in_bulk.high);
    row.emplace_back("segregation_index_" + name, simulation_.segregation_index(solute));
  }
  if (model.has(Role::mould)) {
    row.emplace_back("mould_temperature_min", state.mould_temperature_min);
    row.emplace_back("mould_temperature_max", state.mould_temperature_max);
  }
  row.emplace_back("mass_error", simulation_.mass_error());
  auto part_flow = clock.part_flows.begin();
  for (std::size_t wall = 0; wall < model.walls.size(); ++wall) {
    for (std::size_t patch = 1; patch <= model.walls[wall].patches.size(); ++patch)
      row.emplace_back(fmt::format("patch_heat_flow_{}_{}", wall_names[wall], patch), *part_flow++);
  }
  for (std::size_t gap = 1; gap <= model.interfaces.size(); ++gap)
    row.emplace_back(fmt::format("gap_heat_flow_{}", gap), *part_flow++);
  if (model.releases_heat()) row.emplace_back("source_power", clock.source_power);
  return row;
}

// A plain box reports when all the cells around a probe were solid, as its benchmarks do.
double Recorder::freezing_time_at(std::size_t probe) const {
  if (simulation_.regions().is_plain())
    return probes_.latest(probe, simulation_.record().solidification_time);
  const FreezingTimes times(simulation_.regions(), simulation_.state(), simulation_.record());
  return probes_.mean(
      probe, [&](const Triple& cell, const Point& offset) { return times.near(cell, offset); });
}

void Recorder::log_probes() {
  const double time = simulation_.clock().time;
  std::vector<double> values = probes_.sample(sampled_);
  const std::vector<Probe>& all = simulation_.input().output.probes;
  const auto fraction =
      std::find_if(sampled_.begin(), sampled_.end(),
                   [](const Quantity& quantity) { return quantity.name == "liquid_fraction"; }) -
      sampled_.begin();
  for (std::size_t n = 0; n < all.size(); ++n) {
    if (values[n * values.size() / all.size() + fraction] != 0) {
      ledger_.probe_solid_times.erase(all[n].name);
    } else if (!ledger_.probe_solid_times.contains(all[n].name)) {
      ledger_.probe_solid_times[all[n].name] = freezing_time_at(n);
    }
  }
  values.insert(values.begin(), time);
  if (tables_) tables_->probes.add_row(values);
}

void Recorder::log_step() {
  const petsc::StageTimer timer(simulation_.times(), "output");
  log_probes();
  if (tables_) {
    std::vector<double> values;
    for (const auto& [name, value] : history_row()) values.push_back(value);
    tables_->history.add_row(values, simulation_.clock().last_limit);
  }
  logged_counts_ = simulation_.counts();
}

void Recorder::log_lines() {
  const std::vector<Quantity> quantities = line_quantities();
  for (std::size_t n = 0; n < lines_.size(); ++n) {
    const std::vector<double> values = lines_[n].sample(quantities);
    if (!tables_) continue;
    const std::vector<Point>& points = simulation_.input().output.lines[n].points;
    const auto width = static_cast<Index>(values.size() / points.size());
    auto next = values.begin();
    for (const Point& at : points) {
      const Point& from = points.front();
      std::vector<double> row = {simulation_.clock().time,
                                 std::hypot(at[0] - from[0], at[1] - from[1], at[2] - from[2])};
      row.insert(row.end(), at.begin(), at.begin() + simulation_.grid().dim());
      row.insert(row.end(), next, next + width);
      next += width;
      tables_->lines[n].add_row(row);
    }
  }
}

void Recorder::log_shell() {
  const RegionMap& regions = simulation_.regions();
  const int axis = regions.grid().dim() - 1;
  std::vector<std::vector<double>> shells(axis);
  for (int across = 0; across < axis; ++across)
    shells[across] =
        shell_thickness(regions, simulation_.input().model, simulation_.state(), across);
  for (int layer = regions.grid().domain().cells(axis) - 1; tables_ && layer >= 0; --layer) {
    const double height = regions.grid().domain().centre(axis, layer);
    if (std::isnan(shells[0][layer])) continue;
    std::vector row = {simulation_.clock().time, regions.casting().high(axis) - height, height};
    for (const std::vector<double>& shell : shells) row.push_back(shell[layer]);
    tables_->shell->add_row(row);
  }
}

std::vector<Quantity> Recorder::snapshot_quantities(const Field& pressure) const {
  std::vector<Quantity> all = line_quantities();
  std::ranges::copy(defects_, std::back_inserter(all));
  all.push_back(of_metal(simulation_.regions(), stored_quantity("pressure", "Pa", pressure)));
  if (!simulation_.regions().is_plain()) all.push_back(true_volume(simulation_.regions()));
  if (const Eddies* eddies = simulation_.eddies())
    all.push_back(of_metal(simulation_.regions(),
                           stored_quantity("eddy_viscosity", "m2/s", eddies->viscosity())));
  if (!simulation_.state().ignition_time.empty()) {
    all.push_back(burnt_share(simulation_.regions(), simulation_.input().model, simulation_.state(),
                              simulation_.clock().time));
  }
  if (const State& state = simulation_.state(); !state.arm_spacing.empty()) {
    for (const Quantity& quantity :
         {stored_quantity("dendrite_arm_spacing", "m", state.arm_spacing),
          stored_quantity("mush_age", "s", state.mush_age),
          stored_quantity("mush_cooling", "K", state.mush_cooling)})
      all.push_back(of_metal(simulation_.regions(), quantity));
  }
  return all;
}

void Recorder::snapshot(bool provisional) {
  const double time = simulation_.clock().time;
  std::vector<double> times = ledger_.snapshot_times;
  if (!times.empty() && times.back() == time) return;
  {
    const petsc::StageTimer timer(simulation_.times(), "output");
    const Grid& grid = simulation_.grid();
    const Loan pressure = simulation_.pressure();
    porosity_ = simulation_.porosity();
    const std::vector<Quantity> quantities = snapshot_quantities(*pressure);
    stored_.resize(times.size());
    stored_.push_back(write_snapshot(path_ / snapshot_path(times.size()), simulation_.regions(),
                                     simulation_.input(), simulation_.clock(), quantities,
                                     provisional || simulation_.finished()));
    times.push_back(time);
    on_root(grid.comm(), [&] {
      write_atomically(path_ / "fields.xdmf", xdmf_series(simulation_.input(), times, stored_));
    });
    log_lines();
    if (logs_shell()) log_shell();
  }
  flush(false);
  if (!provisional) ledger_.snapshot_times = times;
}

void Recorder::flush(bool durable) {
  const petsc::StageTimer timer(simulation_.times(), "output");
  on_root(simulation_.grid().comm(), [&] {
    tables_->history.flush(durable);
    tables_->probes.flush(durable);
    for (CsvLog& line : tables_->lines) line.flush(durable);
    if (tables_->shell) tables_->shell->flush(durable);
    warnings_.save(path_);
  });
}

}  // namespace ingot
