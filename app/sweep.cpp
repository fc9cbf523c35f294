#include <fmt/format.h>

#include <iostream>

#include "app/commands.hpp"
#include "petsc/collective.hpp"

namespace ingot::app {
namespace {

/// The runs are the study's product, so a machine without Python only earns a warning.
void draw_comparison(const SweepResult& result) {
  Words words = {"compare", "--output", result.folder, "--table", result.folder + "/table.csv",
                 "--"};
  words.insert(words.end(), result.finished.begin(), result.finished.end());
  try {
    python_command(words);
  } catch (const Error& error) {
    std::cerr << fmt::format("ingot: warning: no figures: {}\n", error.what());
  }
}

}  // namespace

int sweep_command(const SweepOptions& options, bool list_only, const Words& petsc_words) {
  return in_session(petsc_words, [&] {
    MPI_Comm comm = PETSC_COMM_WORLD;
    if (list_only) {
      int index = 0;
      for (const Member& member : load_study(comm, options)) {
        if (rank_of(comm) == 0) fmt::print("{} {}\n", index++, member.name);
      }
      return Status::finished;
    }
    const SweepResult result = sweep(comm, options);
    if (rank_of(comm) == 0) {
      std::cout << "the table is " << result.folder << "/table.csv" << std::endl;
      if (result.complete && result.finished.size() > 1) draw_comparison(result);
    }
    wait_idly(comm);
    return result.status;
  });
}

}  // namespace ingot::app
