#pragma once

#include "app/commands.hpp"

namespace ingot::app {

/// Parses the command line, program name included, and runs what it asks for.
int dispatch(const Words& words);

}  // namespace ingot::app
