#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <random>

#include "ingot/error.hpp"
#include "time/simulation.hpp"

namespace ingot::test {

using Settings = std::vector<std::string>;
using Samples = std::vector<double>;

inline constexpr double pi = std::numbers::pi;

Settings operator+(Settings first, const Settings& second);

/// A shipped case with overrides.
Case shipped(const std::string& name, const Settings& settings = {});

/// Example 1 on 12 x 14 cells, with the default numerics.
Case small_cavity(const Settings& settings = {});

/// A row of cells of Sn-10Pb without gravity, whose x_min wall has this thermal condition.
Case slab(double length, int cells, const std::string& thermal, const Settings& settings = {});

/// The heated square's dimensionless melt, in which nothing freezes, on uniform cells.
Case unit_melt(double rayleigh, double prandtl, const Settings& settings = {});

/// Solver tolerances near rounding, for tests of exact agreement.
std::string tight_solvers();

void run_until(Simulation& simulation, double time);
void run_to_end(Simulation& simulation);

/// The whole field on every rank, x fastest.
Samples gather(const Grid& grid, const Field& field);

/// A function of position at the owned cells' centres, with ghosts exchanged.
Field sampled(const Grid& grid, const std::function<double(const Point&)>& function);

/// Values in [-1, 1) that depend on the global cell and the seed alone.
Field noise(const Grid& grid, std::uint64_t seed);

Domain box(const std::vector<int>& cells, double grading = 1, std::array<bool, 3> periodic = {});

double largest_difference(const Samples& one, const Samples& other);
double largest_magnitude(const Samples& values);

/// The sum of |found - expected| over that of |expected - datum|.
double field_error(const Samples& found, const Samples& expected, double datum);

/// Means over blocks of `wide` by `high` cells, of a field with rows of `columns`.
Samples block_means(const Samples& field, std::size_t columns, std::size_t wide, std::size_t high);

/// The root of an increasing function between two bounds.
double bisect(const std::function<double(double)>& function, double low, double high);

/// Expects an Error with this status whose message holds `text`.
void expect_error(const std::function<void()>& work, const std::string& text,
                  Status status = Status::bad_input);

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}
  double between(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11), -53);
  }
  double log_between(double low, double high) { return low * std::pow(high / low, between(0, 1)); }
  bool chance(double probability) { return between(0, 1) < probability; }
  int below(int count) { return static_cast<int>(engine_() % count); }

 private:
  std::mt19937_64 engine_;
};

}  // namespace ingot::test
