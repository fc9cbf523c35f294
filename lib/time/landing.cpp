#include "time/landing.hpp"

#include <fmt/format.h>

#include <cmath>

namespace ingot {
namespace {

/// A step stretches by this share rather than leave a sliver.
constexpr double stretch = 1e-5;

/// A time within this share of an interval before a multiple has reached it.
constexpr double reached = 1e-7;

}  // namespace

double step_toward(double time, double target, double planned, Shortened shortened) {
  const double left = target - time;
  if (left <= planned * (1 + stretch)) return left;
  if (shortened == Shortened::all) {
    const double steps = std::ceil(left / planned - stretch);
    return steps < 1 / stretch ? left / steps : planned;
  }
  const double steps = std::ceil(left / planned);
  return shortened == Shortened::last_three && steps <= 3 ? left / steps : planned;
}

double next_multiple(double time, std::optional<double> interval) {
  if (!interval) return never;
  // Rounded to 15 digits, so that three times 0.1 s is 0.3 s.
  return std::stod(
      fmt::format("{:.15g}", (std::floor(time / *interval + reached) + 1) * *interval));
}

}  // namespace ingot
