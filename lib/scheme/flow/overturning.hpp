// How unstable the horizontal layers of a melt are, by linear theory. It is an estimate, good to a
// few percent for a uniform gradient between plates and to a small factor otherwise.
#pragma once

#include <span>

#include "grid/domain.hpp"
#include "scheme/settings.hpp"

namespace ingot {

/// Of the most unstable run of layers; all zero if none is near the onset of convection.
struct Overturning {
  double criticality = 0;  ///< its Rayleigh number over that of onset
  double depth = 0;        ///< m
  double growth_rate = 0;  ///< of a small disturbance, 1/s; zero below onset
  /// 1/s. Buoyancy acts one step late, which slows growth by this times the step, as a share.
  double feedback_rate = 0;
};

class OverturningEstimate {
 public:
  /// For the layers of the casting across `axis`.
  OverturningEstimate(const RegionMap& regions, const Model& model, int axis);

  /// From each layer's relative density and its liquid fraction.
  [[nodiscard]] Overturning operator()(std::span<const double> density,
                                       std::span<const double> liquid_fraction);

 private:
  void weigh_run(double depth, double density_rise, double drag, Overturning& worst) const;

  const Domain& domain_;
  const Material& material_;
  int axis_;
  double gravity_;
  double width_ = 0;  ///< the longest horizontal side with room for a roll
  double wall_friction_;
  std::vector<double> drag_below_;  ///< integrated from the lowest centre
};

}  // namespace ingot
