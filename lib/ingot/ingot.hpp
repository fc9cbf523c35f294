// Runs a case from C++. With error.hpp, this is the whole of ingot's public interface.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "ingot/error.hpp"

namespace ingot {

std::string version();

/// Starts MPI and PETSc, unless the caller has, and shuts down what it started. Make one before the
/// first run. PETSc takes its single-dash options from the arguments.
class Session {
 public:
  Session(int argc, char** argv);
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  [[nodiscard]] int rank() const { return rank_; }

 private:
  bool owns_petsc_;
  int rank_ = 0;
};

struct RunOptions {
  std::string case_source;               ///< a YAML file or a shipped case's name
  std::string output{};                  ///< by default results/NAME
  std::vector<std::string> overrides{};  ///< each key.path=value
  bool resume = false;
  bool overwrite = false;
  double max_wall_seconds = 0;  ///< 0 for no limit
  bool quiet = false;           ///< no progress on standard output
};

/// The casting after a step; the same on every rank.
struct StepInfo {
  long step;
  double time;       ///< s
  double step_size;  ///< s
  double solid_fraction;
  double concentration_min;  ///< wt%
  double concentration_max;  ///< wt%
  double segregation_index;
  double top_speed;  ///< m/s
};

/// Called on every rank. Returning false on any of them stops the run with a checkpoint.
using StepCallback = std::function<bool(const StepInfo&)>;

/// Collective. Returns `finished` or `stopped`, and throws Error for anything else.
Status run(const RunOptions& options, const StepCallback& after_step = {});

}  // namespace ingot
