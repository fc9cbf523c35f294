// The seam for anything that the melt carries: heat, and each solute.
#pragma once

#include "assembly/diffusion.hpp"
#include "assembly/diffusion_rows.hpp"
#include "assembly/wall_terms.hpp"
#include "scheme/workspace.hpp"

namespace ingot {

/// One implicit step of   d(content)/dt + div(u value) = div(D grad value) + walls.
/// The content is conserved (H, C), and the value is what moves (T, C_l).
class TransportedScalar {
 public:
  struct Settings {
    const char* name;            ///< of its solver
    double datum;                ///< a typical value; see net_inflow()
    double rounding;             ///< a change of content this small means nothing
    double largest_diffusivity;  ///< 0 if nothing diffuses
    bool in_solid;               ///< whether it moves there too
    bool evolving;               ///< see LinearSolver
  };

  /// Near this point, content changes by `capacity` times the change in value.
  struct Linearisation {
    const Field& value;
    const Field& content;
    const Field& capacity;
    double most_capacity = plateau_capacity;  ///< larger ones are cut to this
  };

  /// What a step changes.
  struct Change {
    const Step& step;
    const Field& old;        ///< the content
    const Field& predicted;  ///< the same
  };

  /// This rank's part of each.
  struct Outcome {
    WallFlows wall_flows;
    double squared_error;  ///< of the prediction, summed by volume
  };

  /// `walls` must outlive this, and may change between steps.
  TransportedScalar(Workspace& work, const Settings& settings,
                    std::span<const WallFace> walls = {});

  /// For a diffusivity that never changes.
  void probe_constant_diffusion(double diffusivity);

  /// For one that is `of_fraction` of each cell's liquid fraction, whose ghosts must be current.
  template <class Law>
  void assemble_variable_diffusion(const Field& liquid_fraction, Law of_fraction) {
    const Loan diffusivity = work_.fields.borrow("diffusivity");
    for (Index n = 0; n < work_.layout.padded_cells(); ++n)
      (*diffusivity)[n] = of_fraction(liquid_fraction[n]);
    assemble_diffusion_from(*diffusivity);
  }

  /// Finds the new value. With second-order convection it first fixes the step's correction fluxes
  /// from `lagged_value`, within what `least_capacity` can take.
  void solve_first(const Change& change, const Linearisation& about, const Field& lagged_value,
                   const Field& least_capacity, Field& solved);

  /// The same again, about another point and with the same correction fluxes.
  void solve(const Change& change, const Linearisation& about, Field& solved);

  /// Updates the content from the fluxes of `solved`, which conserves it at any solver tolerance.
  /// It may replace the predicted one.
  Outcome update(const Change& change, const Field& solved, Field& content);

  [[nodiscard]] const LinearSolver& solver() const { return solver_; }

 private:
  void assemble_diffusion_from(const Field& diffusivity);
  void find_inflow(Rows rows, const Field& value, Field& inflow);
  [[nodiscard]] const DiffusionRows* diffusion() const {
    return diffusion_ ? &*diffusion_ : nullptr;
  }

  Workspace& work_;
  Settings settings_;
  std::span<const WallFace> walls_;
  bool same_couplings_ = false;  ///< as in the last solve
  Stencil variable_diffusion_;
  std::optional<DiffusionRows> diffusion_;
  LinearSolver solver_;
};

}  // namespace ingot
