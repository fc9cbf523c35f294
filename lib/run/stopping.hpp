// Reasons to end a run before its case does.
#pragma once

#include <chrono>

#include "io/files.hpp"
#include "time/simulation.hpp"

namespace ingot {

/// From now on SIGTERM, SIGINT, SIGUSR1 and SIGXCPU ask for a checkpoint and a stop, and a file
/// size limit or a closed pipe gives an error instead of ending the process.
void catch_stop_signals();
[[nodiscard]] bool stop_signal_seen();
/// Collective. Such as "SIGTERM", for the first that a rank has seen; empty if none has.
std::string stop_signal_name(MPI_Comm comm);

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// What all ranks agree to do after a step.
struct Verdict {
  std::string stop_reason;  ///< empty to go on
  bool checkpoint = false;
  bool flush = false;
};

/// Watches signals, the STOP file and the wall clock.
class StopWatcher {
 public:
  StopWatcher(MPI_Comm comm, const fs::path& folder, const Stopwatch& watch,
              double max_wall_seconds, std::optional<double> checkpoint_wall_interval);

  /// Collective. `reserve` is the wall time that stopping is expected to take.
  Verdict poll(bool caller_stops, double reserve);

 private:
  MPI_Comm comm_;
  fs::path stop_file_;
  const Stopwatch& watch_;
  double limit_;
  double checkpoint_interval_;
  double last_poll_;
  double last_checkpoint_;
  double last_flush_ = -1;
};

/// Notices a run that is waiting for a solidification or a steady state that will not come.
class StallWatcher {
 public:
  explicit StallWatcher(const Case& input);

  /// Throws a numerical Error if the casting has stopped losing heat with liquid left, or
  /// keeps moving without settling.
  void check(const Simulation& simulation);

 private:
  void check_freezing(const Simulation& simulation) const;
  void check_settling(const Simulation& simulation) const;

  double patience_ = 0;  ///< the time before which nothing is concluded
  double mark_time_ = 0;
  double mark_enthalpy_ = 0;
  double mark_solid_ = 0;
  double travel_ = 0;       ///< the steps' relative changes, summed since the mark
  double mark_travel_ = 0;  ///< the same in the span before it
};

}  // namespace ingot
