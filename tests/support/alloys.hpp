#pragma once

#include "support/fixtures.hpp"

namespace ingot::test {

/// Settings that give Sn-10Pb's heats a random way to freeze, between about 150 and 240 C.
Settings random_solutes(Random& random);
Settings random_diagram(Random& random);
Settings random_curve(Random& random);

}  // namespace ingot::test
