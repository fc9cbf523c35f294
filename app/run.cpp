#include "app/commands.hpp"
#include "run/stopping.hpp"

namespace ingot::app {

int run_command(const RunOptions& options, const Words& petsc_words) {
  catch_stop_signals();
  return in_session(petsc_words, [&] { return run(options); });
}

}  // namespace ingot::app
