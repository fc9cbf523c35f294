#pragma once

#include "grid/metric.hpp"
#include "scheme/flow/overturning.hpp"
#include "scheme/state.hpp"

namespace ingot {

/// The body force. The mean density of each horizontal layer may be held back:
/// its force is a pure gradient, which the momentum predictor would turn into false flow at no-slip
/// walls. A stratified melt then stays exactly at rest, however its layers change.
class Buoyancy {
 public:
  Buoyancy(const RegionMap& regions, const Model& model);

  /// Buoyancy is measured from the nominal melt at this temperature.
  void set_reference(double temperature);

  [[nodiscard]] const Point& gravity() const { return gravity_; }

  /// The law, and the two fields to which it applies. With a table of density, several solutes or
  /// grains, those hold the lightness that heat or solute gives, as of the last average_layers().
  [[nodiscard]] DensityExcess excess() const { return excess_; }
  [[nodiscard]] const double* temperature(const State& state) const {
    return (warmth_.empty() ? state.temperature : warmth_).data();
  }
  [[nodiscard]] const double* concentration(const State& state) const {
    return (richness_.empty() ? state.liquid_concentration : richness_).data();
  }

  /// Collective. Brings layer_mean() and overturning() up to date.
  void average_layers(const State& state);

  /// Along `axis`, the mean that is left out, at the cell centres.
  [[nodiscard]] const Separable& layer_mean(int axis) const { return means_[axis]; }

  [[nodiscard]] const Overturning& overturning() const { return overturning_; }

  /// The pressure in pascals, less only the hydrostatic pressure of the reference melt. Its mean
  /// over the liquid is zero, and so is its value in solid.
  void full_pressure(const State& state, Field& pressure);

 private:
  struct Layers {
    std::vector<double>
        sums;  ///< for one reduction: of weighted density in each layer, then of weight
    std::vector<double> density, liquid_fraction;
    std::vector<double> volume;  ///< of the metal
  };

  void find_lightness(const State& state);
  void sum_layers(const State& state, int axis);
  void average_along(const State& state, int axis);

  const RegionMap& regions_;
  const Grid& grid_;
  const Metric& cells_;
  const Material& material_;
  Point gravity_;
  DensityExcess excess_;
  double reference_ = 0;
  double grain_heaviness_;  ///< see GrainLaw
  Field warmth_, richness_;
  double held_back_;              ///< the share
  std::array<Layers, 3> layers_;  ///< empty along an axis without layers
  std::vector<OverturningEstimate> estimates_;
  Overturning overturning_;
  std::array<Separable, 3> means_;
};

}  // namespace ingot
