#include "scheme/buoyancy.hpp"

#include <cmath>

#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// Favours open liquid: in mush a gradient left in the force does no harm, as drag has no walls.
double openness(double liquid_fraction) {
  const double square = liquid_fraction * liquid_fraction;
  const double fourth = square * square;
  const double eighth = fourth * fourth;
  return eighth * eighth * eighth;
}

double fraction_of(double mean_openness) { return std::pow(mean_openness, 1.0 / 24); }

}  // namespace

Buoyancy::Buoyancy(const Grid& grid, const Metric& cells, const Model& model, bool hold_back_layers)
    : grid_(grid),
      cells_(cells),
      alloy_(model.alloy),
      gravity_(model.gravity),
      excess_{alloy_.thermal_expansion, 0, alloy_.solutal_expansion, alloy_.concentration},
      hold_back_layers_(hold_back_layers) {
  for (int axis = 0; axis < grid.dim(); ++axis) {
    means_[axis] = Separable(grid.layout(), [&](int a, int /*i*/) { return a == axis ? 0 : 1; });
    estimates_.emplace_back(grid.domain(), model, axis);
    if (gravity_[axis] != 0 && !grid.domain().periodic[axis]) {
      layers_[axis].resize(2 * static_cast<std::size_t>(grid.domain().cells(axis)));
    }
  }
}

void Buoyancy::average_along(const State& state, int axis) {
  std::vector<double>& layers = layers_[axis];
  const int count = grid_.domain().cells(axis);
  const int start = grid_.start()[axis];
  std::fill(layers.begin(), layers.end(), 0.0);
  const double* fraction = state.liquid_fraction.data();
  const double* temperature = state.temperature.data();
  const double* liquid = state.liquid_concentration.data();
  const DensityExcess density = excess_;
  for (const Row row : grid_.layout().rows()) {
    const auto volume = cells_.volume.along(row);
    const Index run = axis == 0 ? 1 : row.length;  // of cells in one layer
    for (Index first = row.start; first < row.end(); first += run) {
      double sum = 0;
      double total = 0;
#pragma omp simd reduction(+ : sum, total)
      for (Index n = first; n < first + run; ++n) {
        const double weight = volume[n] * openness(fraction[n]);
        sum += weight * density(temperature[n], liquid[n]);
        total += weight;
      }
      const Index layer = start + (axis == 0 ? first - row.start : axis == 1 ? row.j : row.k);
      layers[layer] += sum;
      layers[count + layer] += total;
    }
  }
  sum_over_ranks(grid_.comm(), layers);
  const Domain& domain = grid_.domain();
  for (int layer = 0; layer < count; ++layer) {
    double& weight = layers[count + layer];
    layers[layer] /= weight + 1e-200;
    const double volume = domain.cell_count() * domain.width(axis, layer) / domain.length(axis);
    weight = fraction_of(weight / volume);
  }
  const Overturning found =
      estimates_[axis](std::span(layers).first(count), std::span(layers).last(count));
  if (found.criticality > overturning_.criticality) overturning_ = found;
  if (!hold_back_layers_) return;
  means_[axis].set_factors(axis,
                           [&](int i) { return layers[std::clamp(start + i, 0, count - 1)]; });
}

void Buoyancy::average_layers(const State& state) {
  overturning_ = {};
  for (int axis = 0; axis < grid_.dim(); ++axis) {
    if (!layers_[axis].empty()) average_along(state, axis);
  }
}

void Buoyancy::full_pressure(const State& state, Field& pressure) {
  average_layers(state);
  const Domain& domain = grid_.domain();
  std::array<std::vector<double>, 3> heads;
  for (int axis = 0; axis < 3; ++axis) {
    heads[axis].resize(domain.cells(axis));
    const auto half_layer = [&](int i) {
      return gravity_[axis] * layers_[axis][i] * domain.width(axis, i) / 2;
    };
    for (int i = 1; i < domain.cells(axis) && hold_back_layers_ && !layers_[axis].empty(); ++i) {
      heads[axis][i] = heads[axis][i - 1] + half_layer(i - 1) + half_layer(i);
    }
  }
  std::array<double, 2> sums{};
  for_each_cell(grid_.layout().rows(), [&](Index n, const Triple& cell) {
    double value = state.pressure[n];
    for (int axis = 0; axis < 3; ++axis) value += heads[axis][grid_.start()[axis] + cell[axis]];
    pressure[n] = alloy_.density * value;
    const double liquid = cells_.volume.at(cell) * state.liquid_fraction[n];
    sums = {sums[0] + liquid * pressure[n], sums[1] + liquid};
  });
  sum_over_ranks(grid_.comm(), sums);
  for_each_cell(grid_.layout().rows(), [&](Index n, const Triple& /*cell*/) {
    pressure[n] = state.liquid_fraction[n] > 0 ? pressure[n] - sums[0] / sums[1] : 0;
  });
}

}  // namespace ingot
