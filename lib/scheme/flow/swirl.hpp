#pragma once

#include "scheme/flow/forces.hpp"
#include "scheme/flow/viscosity.hpp"

namespace ingot {

/// The flow around the axis of an axisymmetric case. Its unknown is the angular velocity W, and its
/// equation the balance of angular momentum:
///   d(r^2 W)/dt + div(u r^2 W) = div(nu r^2 grad W) + r f - (nu / K) r^2 W.
/// A melt that turns as a solid has no stress, whatever the grid.
class Swirl {
 public:
  Swirl(Workspace& work, const Model& model, const Viscosity& viscosity);

  /// Before step 1. Adds the centrifugal force of the lagged swirl.
  void fling(const Step& step, const States& states, Forces& forces);

  /// After step 3. `drag` is nu / K in the cells. Returns this rank's sum by volume of the squared
  /// change from the swirl that `next` held.
  double transport(const Step& step, const States& states, const Field& drag, const Forces& forces);

  [[nodiscard]] const SolverCounts& counts() const { return solver_.counts(); }

 private:
  /// A face to which the melt sticks.
  struct Grip {
    Index cell;
    double conductance;  ///< over the viscosity
    double distance;
  };

  void find_grips(const Walls& walls);
  /// The mean of r^2 over a cell or over its lower face along an axis.
  [[nodiscard]] double squared_radius(const Triple& cell, int face_axis = 1) const;
  [[nodiscard]] double radius(const Triple& cell) const;
  /// Into `turning_`, with its ghosts.
  void find_turning(const Field& swirl);
  void assemble(const States& states, Stencil& matrix, Field& inflow);
  void add_local_terms(const Step& step, const States& states, const Field& drag,
                       const Forces& forces, Stencil& matrix, Field& rhs) const;

  Workspace& work_;
  const Material& material_;
  const Viscosity& viscosity_;
  std::array<double, 2> stiffening_;  ///< see Variant
  std::vector<Grip> grips_;
  FaceField flux_;  ///< times r^2
  Stencil viscous_;
  DiffusionRows viscous_rows_;
  Field turning_;
  LinearSolver solver_;
};

}  // namespace ingot
