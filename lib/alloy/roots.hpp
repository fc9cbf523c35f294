#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace ingot {

/// Where a rising function is within `accuracy` of zero; or the end of `range` that is nearest to
/// that. It looks outward from `guess` in growing strides, and closes in by the Illinois method.
template <class Function>
double root_near(Function function, double guess, double stride, const std::array<double, 2>& range,
                 double accuracy) {
  constexpr int most_iterations = 100;  // only a jump takes this many
  guess = std::clamp(guess, range[0], range[1]);
  std::array last = {guess, function(guess)};
  std::array other = last;
  for (; last[1] * other[1] > 0 && std::abs(last[1]) > accuracy; stride *= 4) {
    const double place = std::clamp(last[0] - std::copysign(stride, last[1]), range[0], range[1]);
    if (place == last[0]) return place;
    other = last;
    last = {place, function(place)};
  }
  for (int n = 0; n < most_iterations && std::abs(last[1]) > accuracy; ++n) {
    const double place = last[0] + (other[0] - last[0]) * last[1] / (last[1] - other[1]);
    if (place == last[0]) break;
    const double value = function(place);
    other = value * last[1] < 0 ? last : std::array{other[0], other[1] / 2};
    last = {place, value};
  }
  return last[0];
}

}  // namespace ingot
