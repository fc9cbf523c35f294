#pragma once

#include "scheme/workspace.hpp"

namespace ingot {

/// The current that an electric field E drives through all the metal, solid or not, over its
/// conductivity: E - grad(phi), with the potential that keeps it from leaving. It may leave through
/// a symmetry plane and with a pull, as the real casting goes on there.
///
/// In an axisymmetric case this is one section of a current that goes once round the axis as a
/// cosine. A current that only circles the axis needs no potential, and gets none.
class InducedCurrent {
 public:
  /// Of a position, with z upward; an axisymmetric case lies in the plane y = 0.
  using VectorField = std::function<Point(const Point&)>;

  InducedCurrent(Workspace& work, const Model& model);

  /// Collective.
  void drive(const VectorField& electric);

  /// At the centre of a cell of metal, and in those coordinates.
  [[nodiscard]] Point position(const Triple& cell) const;
  [[nodiscard]] Point at(Index n, const Triple& cell) const;

  /// The component in space of an axis of the grid. In 2D the third is that around the axis.
  [[nodiscard]] int in_space(int axis) const {
    return work_.layout.dim() == 3 || axis == 0 ? axis : 3 - axis;
  }

 private:
  /// One over the distance across a face; 0 if no current crosses it.
  [[nodiscard]] double link(int axis, Index n, const Triple& face) const;
  [[nodiscard]] double across(int axis, Index n, const Triple& face) const;
  [[nodiscard]] double around(const Triple& cell) const;
  void assemble(Stencil& matrix) const;
  /// Returns the largest.
  double find_imbalance(Field& imbalance) const;

  Workspace& work_;
  std::array<bool, 6> goes_on_{};  ///< beyond each wall
  VectorField electric_;
  Field potential_;
  FaceField slant_;  ///< the squared sine between a face and the true surface on it
};

}  // namespace ingot
