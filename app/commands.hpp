// The subcommands. Each returns its exit status or throws ingot::Error.
#pragma once

#include <string>
#include <vector>

#include "run/sweep.hpp"

namespace ingot::app {

using Words = std::vector<std::string>;

struct TableOptions {
  std::string file;
  bool as_json = false;
  bool as_measurements = false;
  Words columns;  ///< HEADING=COLUMN, for measurements
};

/// `petsc_words` are the program's name and the single-dash options.
int run_command(const RunOptions& options, const Words& petsc_words);
int sweep_command(const SweepOptions& options, bool list_only, const Words& petsc_words);
int check_command(const RunOptions& options, bool as_json, const Words& petsc_words);
int cases_command(const std::string& name);
int table_command(const TableOptions& options);

/// Hands `words`, which begin with the name of a command, to the Python package.
int python_command(const Words& words);

/// Collective. Refuses ranks that were started with different arguments, as they would part ways.
void require_same_words(const Words& words);

/// With MPI running, runs `work` between the start and the end of PETSc, and turns its errors into
/// one message and an exit status.
int in_session(const Words& petsc_words, const std::function<Status()>& work);

void print_error(const std::string& message);

}  // namespace ingot::app
