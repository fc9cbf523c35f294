// What a run has produced so far, over all of its restarts, and its form in a checkpoint.
#pragma once

#include <map>

#include "time/simulation.hpp"

namespace ingot {

struct Ledger {
  std::vector<double> snapshot_times;
  double snapshot_progress = 0;  ///< see SnapshotPlan
  std::map<std::string, double> probe_solid_times;
  /// Costs of the earlier jobs of this run.
  double wall_seconds = 0;
  petsc::StageTimes stage_seconds;
  std::array<SolverCounts, 4> counts{};

  /// With the costs of the present job added.
  [[nodiscard]] Ledger including(Simulation& simulation, double job_seconds) const;
};

struct CheckpointHeader {
  std::string case_text;
  Clock clock;
  Ledger ledger;
};

std::string encode(const CheckpointHeader& header);
/// What the release that wrote `text` did not yet store is taken from `fresh`, the case's own
/// start.
CheckpointHeader decode_header(const std::string& text, const Clock& fresh);

}  // namespace ingot
