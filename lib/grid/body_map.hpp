#pragma once

#include <cstdint>

#include "grid/field.hpp"

namespace ingot {

/// The cells in groups, each of which conducts about evenly. Between two of them lies a gap, or a
/// jump in conductivity.
struct BodyMap {
  static constexpr int most = 8;

  int count = 1;
  BasicField<std::uint8_t> of_cell{};  ///< ghosts included; empty if there is one body
};

}  // namespace ingot
