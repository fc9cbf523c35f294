#pragma once

#include "scheme/flow/buoyancy.hpp"
#include "scheme/flow/channel_filter.hpp"
#include "scheme/flow/forces.hpp"
#include "scheme/flow/viscosity.hpp"

namespace ingot {

struct BuoyancyTerm;

/// Step 1: the velocity u* under a given pressure, with convection, viscosity and drag implicit.
class Momentum {
 public:
  /// Inertia is added once the melt crosses more than this share of the box in a step.
  static constexpr double free_crossings = 0.25;

  Momentum(Workspace& work, const Model& model, Buoyancy& buoyancy, Viscosity& viscosity);

  /// Lets them act besides the weight. They must outlive this.
  void add_forces(const Forces& forces);

  /// Replaces the velocity of `next` by u*, and leaves mobility() for the projection.
  void predict(const Step& step, const States& states, const Field& pressure);

  /// nu / K in the cells.
  void find_drag(const States& states, Field& drag) const;

  /// How far a pressure gradient moves the velocity on each face, relative to free liquid.
  [[nodiscard]] const FaceField& mobility() const { return mobility_; }
  /// The step over the time in which the walls' friction stops a flow, where the melt is most
  /// viscous.
  [[nodiscard]] double viscous_share(double dt) const {
    return dt * wall_friction_ * material_.relative_viscosity.largest();
  }
  /// How far added inertia leaves the velocity behind, in multiples of its change in the step.
  [[nodiscard]] double steps_behind(const Step& step) const;
  [[nodiscard]] const LinearSolver& solver() const { return solver_; }

 private:
  /// One component's system for the change to the velocity in `next`, while it is being built.
  struct System {
    int component;
    const Step& step;
    const States& states;
    const Field& pressure;
    const Field& drag;  ///< nu / K in the cells
    const DiffusionRows& viscous;
    Stencil& matrix;
    Field& outflow;  ///< of momentum at that velocity, by convection and viscosity
    Field& rhs;
  };

  [[nodiscard]] double relaxation(const Step& step) const;
  [[nodiscard]] BuoyancyTerm buoyancy_term(const System& system) const;
  [[nodiscard]] const Field& with_braking(int component, const Field& drag);
  void solve_component(int component, const Step& step, const States& states, const Field& pressure,
                       const Field& drag);
  void add_transport(const System& system, Rows rows);
  void add_pull(const System& system, Rows rows);
  void add_push(const System& system, Rows rows) const;
  void weigh_by_porosity(const System& system, Rows rows);
  void add_flux_correction(const System& system, Rows rows);
  template <bool Minimal, bool Buoyant>
  void add_local_terms(const System& system, Rows rows);
  void close_moulds(int component, Rows rows);
  void scale_couplings(Row row, Stencil& matrix) const;
  void apply_increment(int component, Rows rows, const Field& increment, Field& velocity);

  Workspace& work_;
  const Material& material_;
  Numerics numerics_;
  Buoyancy& buoyancy_;
  Viscosity& viscosity_;
  double smoothest_mode_;  ///< its wavenumber squared
  double wall_friction_;   ///< 1/s
  std::optional<ChannelFilter> channels_;
  const Forces* forces_ = nullptr;
  Field braked_;  ///< the drag and their braking
  FaceField mobility_;
  std::vector<double> row_scale_;
  LinearSolver solver_;
};

}  // namespace ingot
