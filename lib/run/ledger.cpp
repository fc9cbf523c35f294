#include "run/ledger.hpp"

#include <nlohmann/json.hpp>

namespace ingot {

// These names are the checkpoint format.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SolverCounts, solves, iterations, set_ups, fallbacks)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Carried, mass, melt, heat, solute)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Clock::Swings, last_heat, in_a_row, longest_step)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Clock::Stalls::Round, steps, time, unrest, heat, heat_path)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Clock::Stalls, round, last_unrest, count, longest_step)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Clock, time, steps, rejected_steps, last_step, planned_step,
                                   has_trend, first_order_until, second_order_steps, wall_flows,
                                   divided_until, steady, initial_temperatures, initial_extremes,
                                   initial_mould_enthalpy, reference_temperature, initial_enthalpy,
                                   solute_due, mass_due, heat_gained, heat_exchanged, last_limit,
                                   planned_limit, feeding_speed, melt_taken, carried,
                                   pouring_temperature, part_flows, feeding_time, swings,
                                   earlier_time, source_power, source_heat, changed_at, stalls)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Ledger, snapshot_times, snapshot_progress, probe_solid_times,
                                   wall_seconds, stage_seconds, counts)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CheckpointHeader, case_text, clock, ledger)

Ledger Ledger::including(Simulation& simulation, double job_seconds) const {
  Ledger total = *this;
  total.wall_seconds += job_seconds;
  for (const auto& [stage, seconds] : simulation.times()) total.stage_seconds[stage] += seconds;
  for (std::size_t n = 0; n < counts.size(); ++n) {
    const SolverCounts job = simulation.counts()[n];
    total.counts[n] = {counts[n].solves + job.solves, counts[n].iterations + job.iterations,
                       counts[n].set_ups + job.set_ups, counts[n].fallbacks + job.fallbacks};
  }
  return total;
}

std::string encode(const CheckpointHeader& header) { return nlohmann::json(header).dump(); }

CheckpointHeader decode_header(const std::string& text, const Clock& fresh) {
  nlohmann::json header = CheckpointHeader{"", fresh, {}};
  const nlohmann::json stored = nlohmann::json::parse(text);
  header["clock"]["initial_extremes"] =
      stored.at("clock").value("initial_temperatures", fresh.initial_temperatures);
  if (const nlohmann::json& clock = stored.at("clock"); clock.contains("initial_excess"))
    header["clock"]["solute_due"] = nlohmann::json::array({clock["initial_excess"]});
  header.merge_patch(stored);
  return header.get<CheckpointHeader>();
}

}  // namespace ingot
