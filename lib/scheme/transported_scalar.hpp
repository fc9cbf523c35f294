// The seam for anything that the melt carries: heat, and each solute.
#pragma once

#include "assembly/diffusion.hpp"
#include "assembly/diffusion_rows.hpp"
#include "assembly/wall_terms.hpp"
#include "scheme/mass/moving_store.hpp"
#include "scheme/workspace.hpp"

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
    bool in_solid;                    ///< whether it moves there too, and in moulds
    bool evolving;                    ///< see LinearSolver
    const BodyMap* bodies = nullptr;  ///< it must outlive this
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
    const Field& old;               ///< the content
    const Field& predicted;         ///< the same
    const Field* weight = nullptr;  ///< of each cell's error in squared_error(); null for 1
  };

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
  void set_scales(const Scales& scales) { settings_.scales = scales; }

  /// For a diffusivity that never changes.
  void probe_constant_diffusion(double diffusivity);

  /// For one that does: call the first once, and the second whenever it has changed.
  void prepare_variable_diffusion();
  void set_diffusivity(const FaceField& on_faces);

  /// Lets another flux than the melt's carry the value. It must outlive this.
  void carry_by(const FaceField& flux) { flux_ = &flux; }

  /// Finds the new value. It first cuts any correction fluxes down to what keeps it within
  /// `bounds`.
  void solve_first(const Change& change, const Linearisation& about, const Bounds& bounds,
                   Field& solved);

  /// The same again, about another point and with the same correction fluxes.
  void solve(const Change& change, const Linearisation& about, Field& solved);

  /// Updates the content from the fluxes of `solved`, which conserves it at any solver tolerance.
  /// It may replace the predicted one. Returns this rank's part of what the walls bring.
  WallFlows update(const Change& change, const Field& solved, Field& content);

  /// Of the last update's prediction, summed over this rank's volume. It is found only for what
  /// does not move in solid.
  [[nodiscard]] double squared_error() const { return squared_error_; }

  /// This rank's part of what the pull and the openings brought in the last update.
  [[nodiscard]] double carried_in() const { return carried_in_; }

  [[nodiscard]] const LinearSolver& solver() const { return solver_; }

 private:
  template <bool Judged, bool Weighted>
  void add_inflow(const Change& change, const Field& inflow, Field& content);
  void add_storage(Rows rows, const Change& change, const Linearisation& about, Stencil& matrix,
                   Field& imbalance) const;
  [[nodiscard]] MatrixTraits traits_for(double dt);
  void find_inflow(Rows rows, const Field& value, Field& inflow);
  [[nodiscard]] const DiffusionRows* diffusion() const {
    return diffusion_ ? &*diffusion_ : nullptr;
  }

  Workspace& work_;
  Settings settings_;
  const Layout& layout_;
  const FaceField* flux_;
  double narrowest_cell_;
  double squared_error_ = 0;
  double carried_in_ = 0;
  std::optional<MovingStore> store_;
  std::span<const WallFace> walls_;
  bool same_couplings_ = false;  ///< as in the last solve
  Stencil variable_diffusion_;
  std::optional<DiffusionRows> diffusion_;
  LinearSolver solver_;
};

}  // namespace ingot
