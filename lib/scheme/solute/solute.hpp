#pragma once

#include "scheme/solute/meniscus.hpp"
#include "scheme/solute/ripple_damping.hpp"
#include "scheme/solute/slurry.hpp"
#include "scheme/state.hpp"
#include "scheme/transported_scalar.hpp"

namespace ingot {

/// Step 4: dC/dt + div(u C_l) = div(g D grad C_l), with C_l = A_g C at the lagged liquid fraction.
/// Solving for the change in C_l is the matrix (I/dt + A_con A_g) with its columns divided by A_g.
class Solute {
 public:
  Solute(Workspace& work, const Model& model);

  /// Makes the flow carry the Slurry in place of the liquid. `sieve` must outlive this.
  void carry_grains(const Sieve& sieve);

  /// Writes the new concentrations. Returns this rank's sums by volume of the prediction's squared
  /// error.
  Composition transport(const Step& step, const States& states);

  /// See TransportedScalar.
  [[nodiscard]] const Composition& carried_in() const { return carried_in_; }
  [[nodiscard]] SolverCounts counts() const { return scalar_.counts(); }

 private:
  [[nodiscard]] const FaceField& flux() const { return meniscus_ ? meniscus_->flux() : work_.flux; }
  /// The share of each cell that is not fixed solid.
  [[nodiscard]] const Field& porosity(const State& state) const {
    return slurry_ ? slurry_->porosity() : state.liquid_fraction;
  }
  [[nodiscard]] bool diffuses() const { return material_.solute_diffusivity > 0 || work_.eddies; }
  void set_diffusivity(double diffusivity, const Field& liquid_fraction);
  void find_correction(std::size_t solute, const States& states);
  void fade_correction_in_voids(const Field& mass);
  void weigh_errors(double eddies, const Field& liquid_fraction, Field& weight) const;
  double transport_one(std::size_t solute, const Step& step, const States& states);

  Workspace& work_;
  const Material& material_;
  const Closure& closure_;
  /// Liquid that is made too lean freezes. Unless step 6 sees that latent heat, it overheats the
  /// cell.
  bool widens_range_;
  TransportedScalar scalar_;
  std::optional<Meniscus> meniscus_;
  std::optional<RippleDamping> ripples_;
  std::optional<Slurry> slurry_;
  Composition carried_in_{};
};

}  // namespace ingot
