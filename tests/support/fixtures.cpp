#include <fmt/format.h>

#include "support/fixtures.hpp"

#include "input/shipped.hpp"
#include "petsc/collective.hpp"

namespace ingot::test {

Settings operator+(Settings first, const Settings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Case shipped(const std::string& name, const Settings& settings) {
  return parse_case(find_shipped("cases", name)->text, name, settings);
}

Case small_cavity(const Settings& settings) {
  return shipped("sn10pb_cavity",
                 Settings{"domain.cells=[12, 14]", "output={}", "numerics={}"} + settings);
}

Case slab(double length, int cells, const std::string& thermal, const Settings& settings) {
  return small_cavity(
      Settings{fmt::format("domain={{size: [{}, 0.01], cells: [{}, 1]}}", length, cells),
               "gravity=0", "boundaries={x_min: {thermal: " + thermal + "}}", "time.end=1e9"} +
      settings);
}

Case unit_melt(double rayleigh, double prandtl, const Settings& settings) {
  return shipped("heated_cavity_2d", Settings{fmt::format("gravity={}", rayleigh * prandtl),
                                              fmt::format("alloy.viscosity={}", prandtl),
                                              "domain={size: [1, 1], cells: [16, 16]}"} +
                                         settings);
}

std::string tight_solvers() {
  return "solver.options=-momentum_ksp_rtol 1e-12 -pressure_ksp_rtol 1e-11 -solute_ksp_rtol 1e-12 "
         "-energy_ksp_rtol 1e-11";
}

void run_until(Simulation& simulation, double time) {
  while (simulation.clock().time < time && !simulation.finished()) simulation.step(time);
}

void run_to_end(Simulation& simulation) { run_until(simulation, 1e300); }

Samples gather(const Grid& grid, const Field& field) {
  Samples values(static_cast<std::size_t>(grid.domain().cell_count()));
  for_each_cell(grid.layout().rows(),
                [&](Index n, const Triple& cell) { values[grid.natural_index(cell)] = field[n]; });
  sum_over_ranks(grid.comm(), values);
  return values;
}

Field sampled(const Grid& grid, const std::function<double(const Point&)>& function) {
  Field field(grid.layout());
  for_each_cell(grid.layout().rows(),
                [&](Index n, const Triple& cell) { field[n] = function(grid.centre(cell)); });
  grid.halo().exchange_with_corners(field);
  return field;
}

Field noise(const Grid& grid, std::uint64_t seed) {
  Field field(grid.layout());
  for_each_cell(grid.layout().rows(), [&](Index n, const Triple& cell) {
    const std::uint64_t bits = mix_bits(mix_bits(seed) + grid.natural_index(cell));
    field[n] = std::ldexp(static_cast<double>(bits >> 11), -52) - 1;
  });
  grid.halo().exchange_with_corners(field);
  return field;
}

Domain box(const std::vector<int>& cells, double grading, std::array<bool, 3> periodic) {
  Domain domain;
  domain.dim = static_cast<int>(cells.size());
  for (int axis = 0; axis < domain.dim; ++axis) {
    domain.faces[axis] = graded_faces(1, cells[axis], grading, FinestAt::both);
    domain.periodic[axis] = periodic[axis];
  }
  return domain;
}

double largest_difference(const Samples& one, const Samples& other) {
  if (one.size() != other.size()) return INFINITY;
  double largest = 0;
  for (std::size_t n = 0; n < one.size(); ++n) {
    const double difference = std::abs(one[n] - other[n]);
    largest = std::isnan(difference) ? INFINITY : std::max(largest, difference);
  }
  return largest;
}

double largest_magnitude(const Samples& values) {
  return largest_difference(values, Samples(values.size()));
}

double field_error(const Samples& found, const Samples& expected, double datum) {
  double error = 0;
  double scale = 0;
  for (std::size_t n = 0; n < expected.size(); ++n) {
    error += std::abs(found.at(n) - expected[n]);
    scale += std::abs(expected[n] - datum);
  }
  return error / scale;
}

Samples block_means(const Samples& field, std::size_t columns, std::size_t wide, std::size_t high) {
  Samples means(field.size() / (wide * high));
  for (std::size_t n = 0; n < field.size(); ++n)
    means[n / columns / high * (columns / wide) + n % columns / wide] +=
        field[n] / static_cast<double>(wide * high);
  return means;
}

double bisect(const std::function<double(double)>& function, double low, double high) {
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (low + high) / 2;
    (function(middle) < 0 ? low : high) = middle;
  }
  return low;
}

void expect_error(const std::function<void()>& work, const std::string& text, Status status) {
  try {
    work();
    ADD_FAILURE() << "no error; expected one with: " << text;
  } catch (const Error& error) {
    EXPECT_EQ(error.status(), status) << error.what();
    EXPECT_PRED_FORMAT2(testing::IsSubstring, text, error.what());
  }
}

}  // namespace ingot::test
