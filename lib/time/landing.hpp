// Making steps land on given times.
#pragma once

#include <limits>
#include <optional>

namespace ingot {

inline constexpr double never = std::numeric_limits<double>::infinity();

/// Times that differ by less than this share are the same instant.
inline constexpr double time_rounding = 1e-9;

/// Which of the steps before a target are shortened to reach it.
enum class Shortened { last, last_three, all };

/// `planned`, shortened as needed to reach `target` exactly and without a sliver of a step.
double step_toward(double time, double target, double planned, Shortened shortened);

/// The first multiple of `interval` after `time`; infinity without an interval.
double next_multiple(double time, std::optional<double> interval);

}  // namespace ingot
