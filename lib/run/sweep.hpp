#pragma once

#include <petscsys.h>

#include "ingot/ingot.hpp"
#include "input/study.hpp"

namespace ingot {

struct SweepOptions {
  RunOptions run;  ///< `case_source` names the study, and `output` holds the members' folders
  std::optional<int> index;  ///< run this member alone
  int ranks_per_member = 0;  ///< 0 runs as many members side by side as there are ranks
  std::vector<std::string> variations{};  ///< each key.path=list
};

struct SweepResult {
  Status status;  ///< `stopped` while there is more to do, else that of a failed member
  std::string folder;
  std::vector<std::string> finished;  ///< member folders, those of other jobs included
  bool complete;                      ///< whether no member is waiting or stopped
};

/// Collective.
std::vector<Member> load_study(MPI_Comm comm, const SweepOptions& options);

/// Collective. Runs the members, whatever becomes of the others, and writes table.csv.
SweepResult sweep(MPI_Comm comm, const SweepOptions& options);

}  // namespace ingot
