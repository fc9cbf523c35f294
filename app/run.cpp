#include "app/commands.hpp"

namespace ingot::app {

int run_command(const RunOptions& options, const Words& petsc_words) {
  return in_session(petsc_words, [&] { return run(options); });
}

}  // namespace ingot::app
