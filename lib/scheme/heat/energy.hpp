#pragma once

#include "scheme/heat/front_depths.hpp"
#include "scheme/heat/phase_change.hpp"
#include "scheme/heat/wall_heat.hpp"
#include "scheme/transported_scalar.hpp"

namespace ingot {

/// Step 6: transports heat to get T*, and updates the enthalpy from the fluxes of T*.
class Energy {
 public:
  Energy(Workspace& work, const Model& model, PhaseChange& phase_change);

  /// Linearised about the enthalpy and temperature of `next`, and the capacity in `pass`. Returns
  /// this rank's inward flows: watts, for each metre of depth if planar.
  WallFlows transport(const Step& step, const States& states, HeatPass& pass);

  /// Whether steps 6 to 8 must be repeated, as some cell had the wrong capacity. It throws
  /// StepFailure if they do not settle.
  bool needs_another(const Step& step, const States& states, HeatPass& pass);

  /// This rank's sum by volume of the squared error in the predicted temperature of the melt.
  [[nodiscard]] double squared_surprise(const States& states, const HeatPass& pass) const;

  /// Collective. The watts through each patch, inward, and then through each gap, in the last pass.
  std::span<const double> find_part_flows(const HeatPass& pass);

  /// See TransportedScalar.
  void add_inflow(const Field& inflow) { scalar_.add_inflow(inflow); }

  /// With the terms of the last pass; null unless FrontDepths::matter_to() the case.
  [[nodiscard]] const Outlets* outlets() const { return fronts_ ? &fronts_->outlets() : nullptr; }

  /// See Store.
  [[nodiscard]] double carried_in() const { return scalar_.store().carried_in(); }
  [[nodiscard]] SolverCounts counts() const { return scalar_.counts(); }

 private:
  void prepare_terms(const Step& step, const State& state);
  void find_correction(const States& states);
  void weigh_flux_by_specific_heat(const Field& temperature);
  void relinearise_halfway(const States& states, HeatPass& pass);
  [[nodiscard]] double allowed_mismatch(const Step& step, double temperature_range) const;
  [[nodiscard]] bool is_settled(const Step& step, const State& state, HeatPass& pass) const;

  Workspace& work_;
  const Material& material_;
  PhaseChange& phase_change_;
  int most_passes_;
  bool prunes_;  ///< not if a pull carries the plateau along, or the open melt lies on it
  Conduction conduction_;
  bool conduction_assembled_;
  WallHeat walls_;
  BodyMap bodies_;
  std::unique_ptr<StiffCells> stiff_;
  TransportedScalar scalar_;
  std::optional<FrontDepths> fronts_;
  std::size_t patches_;
  std::vector<double> part_flows_;
  FaceField heat_flux_;  ///< empty unless the liquid's specific heat varies
};

}  // namespace ingot
