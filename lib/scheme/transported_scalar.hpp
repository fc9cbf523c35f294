// The seam for anything that the melt carries: heat, and each solute.
#pragma once

#include "assembly/diffusion.hpp"
#include "assembly/diffusion_rows.hpp"
#include "assembly/wall_terms.hpp"
#include "scheme/heat/stiff_cells.hpp"
#include "scheme/store.hpp"

namespace ingot {

/// One implicit step of   d(content)/dt + div(u value) = div(D grad value) + walls.
/// The content is conserved (H, C), and the value is what moves (T, C_l).
class TransportedScalar {
 public:
  struct Scales {
    double datum;                ///< a typical value; see net_inflow()
    double content_datum;        ///< the content of a liquid at that value
    double rounding;             ///< a change of content this small means nothing
    double largest_diffusivity;  ///< 0 if nothing diffuses
  };

  struct Settings {
    const char* name;  ///< of its solver
    Scales scales;
    bool in_solid;                      ///< whether it moves there too, and in moulds
    bool evolving;                      ///< see LinearSolver
    const BodyMap* bodies = nullptr;    ///< it must outlive this
    const StiffCells* stiff = nullptr;  ///< likewise; null to solve for all cells in every step
  };

  using Linearisation = Store::Linearisation;
  using Change = Store::Change;

  /// See FluxCorrection::keep_bounded().
  struct Bounds {
    const Field& value;
    const Field& least_capacity;
    std::optional<double> centre{};
  };

  /// `walls` must outlive this, and may change between steps.
  TransportedScalar(Workspace& work, const Settings& settings,
                    std::span<const WallFace> walls = {});

  /// Lets it serve several scalars in turn.
  void set_scales(const Scales& scales) {
    settings_.scales = scales;
    store_.set_datums({scales.content_datum, scales.datum});
  }

  /// For a diffusivity that never changes.
  void probe_constant_diffusion(double diffusivity);

  /// For one that does: call the first once. Whenever it has changed, write the couplings of the
  /// second; their centres are found as they are needed.
  void prepare_variable_diffusion();
  [[nodiscard]] Stencil& couplings_to_change() {
    same_couplings_ = false;
    return variable_diffusion_;
  }

  [[nodiscard]] const Stencil& variable_diffusion() const { return variable_diffusion_; }

  /// Lets another flux than the melt's carry the value. It must outlive this.
  void carry_by(const FaceField& flux) { flux_ = &flux; }

  /// Adds an inflow that does not depend on the value. It must outlive this.
  void add_inflow(const Field& inflow) { known_inflows_.push_back(&inflow); }

  /// Finds the new value. It first cuts any correction fluxes down to what keeps it within
  /// `bounds`.
  void solve_first(const Change& change, const Linearisation& about, const Bounds& bounds,
                   Field& solved);

  /// The same again, about another point and with the same correction fluxes.
  void solve(const Change& change, const Linearisation& about, Field& solved);

  /// Updates the content from the fluxes of `solved`, which conserves it at any solver tolerance.
  /// It may replace the predicted one. Returns this rank's part of what the walls bring.
  WallFlows update(const Change& change, const Field& solved, Field& content);

  [[nodiscard]] const Store& store() const { return store_; }
  [[nodiscard]] SolverCounts counts() const;

 private:
  /// For the steps in which only the stiff cells are solved for.
  struct StiffSystem {
    StiffSystem(Workspace& work, const Settings& settings)
        : space(settings.stiff->grid(), work.fields),
          solver(space, settings.name, settings.evolving) {}
    SolverSpace space;
    LinearSolver solver;
  };

  [[nodiscard]] MatrixTraits traits_for(double dt);
  void sweep_others(const Change& change, const Linearisation& about, double damping, Field& inflow,
                    Field& increment);
  void add_known_inflows(Rows rows, Field& inflow) const;
  void find_inflow(Rows rows, const Field& value, Field& inflow);
  [[nodiscard]] const DiffusionRows* diffusion() const {
    return diffusion_ ? &*diffusion_ : nullptr;
  }

  Workspace& work_;
  Settings settings_;
  const Layout& layout_;
  const FaceField* flux_;
  std::vector<const Field*> known_inflows_;
  double narrowest_cell_;
  Store store_;
  std::span<const WallFace> walls_;
  bool same_couplings_ = false;  ///< as in the last solve
  Stencil variable_diffusion_;
  std::optional<DiffusionRows> diffusion_;
  LinearSolver solver_;
  std::optional<StiffSystem> stiff_system_;
  std::optional<double> damping_;  ///< set if it is used in this step; see StiffCells
};

}  // namespace ingot
