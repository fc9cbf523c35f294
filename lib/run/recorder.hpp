#pragma once

#include "io/csv.hpp"
#include "io/folder.hpp"
#include "io/sampler.hpp"
#include "io/snapshot.hpp"
#include "io/warnings_file.hpp"
#include "run/ledger.hpp"

namespace ingot {

/// Writes a simulation's snapshots, tables and warnings. Every call is collective.
class Recorder {
 public:
  /// `folder` is null except on rank 0. If `ledger` has snapshots, the run is a resumed one, and
  /// whatever was written after its checkpoint goes, as it will be written again.
  Recorder(Simulation& simulation, fs::path path, const ResultsFolder* folder, Ledger& ledger,
           WarningsFile& warnings);

  /// A row of the history and of the probes.
  void log_step();

  /// A `provisional` snapshot shows where a run stopped, and is replaced when it goes on.
  void snapshot(bool provisional);

  void flush(bool durable);

 private:
  struct Tables {
    CsvLog history, probes;
    std::vector<CsvLog> lines;
    std::optional<CsvLog> shell{};
  };
  using Columns = std::vector<std::pair<std::string, double>>;
  [[nodiscard]] Columns history_row() const;
  [[nodiscard]] std::vector<Quantity> snapshot_quantities(const Field& pressure) const;
  [[nodiscard]] std::vector<Quantity> line_quantities() const;
  [[nodiscard]] bool logs_shell() const;
  void open_tables(const ResultsFolder& folder);
  /// Collective.
  [[nodiscard]] double freezing_time_at(std::size_t probe) const;
  void log_probes();
  void log_lines();
  void log_shell();

  Simulation& simulation_;
  fs::path path_;
  Ledger& ledger_;
  WarningsFile& warnings_;
  std::vector<Quantity> defects_;
  const Field* porosity_ = nullptr;
  std::vector<Quantity> sampled_;
  Sampler probes_;
  std::vector<Sampler> lines_;
  std::array<SolverCounts, 4> logged_counts_{};
  std::vector<StoredFields> stored_;  ///< in each snapshot; complete on rank 0 only
  std::optional<Tables> tables_;      ///< on rank 0 only
};

}  // namespace ingot
