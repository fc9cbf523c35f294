#pragma once

#include "run/ledger.hpp"

namespace ingot {

/// Decides when snapshots are due.
///
/// With `output.interval: auto` and an end that is not known, there are no times to land on. A
/// snapshot is then due whenever the run's progress passes a whole number, and the ledger keeps the
/// highest so far, so that remelting adds none.
class SnapshotPlan {
 public:
  SnapshotPlan(const Simulation& simulation, Ledger& ledger);

  /// The next instant for which a snapshot is asked; infinity if there is none.
  [[nodiscard]] double next_time() const { return next_time_; }

  /// Whether the present state is due; it is so only once.
  bool take_if_due();

 private:
  [[nodiscard]] double find_next_time() const;
  [[nodiscard]] double progress() const;

  const Simulation& simulation_;
  Ledger& ledger_;
  double next_time_;
};

}  // namespace ingot
