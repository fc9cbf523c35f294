#pragma once

#include "scheme/grains/packing.hpp"

namespace ingot {

/// Loose grains slipping through the melt by their weight. Solid goes one way across a face and the
/// same mass of liquid the other, each with the heat and solutes of the cell that it leaves. This
/// follows a step, in explicit parts that are short enough to keep every fraction within its
/// bounds.
class Settling {
 public:
  Settling(const RegionMap& regions, const Model& model, GrainPacking& packing);

  /// Collective. Returns the root mean square of the solid that cells have gained or lost.
  /// `capacity` is room to work in.
  double settle(double dt, State& state, Field& capacity);

 private:
  /// Across one face.
  struct Move {
    Index from, to;
    double mass;   ///< in a second, until the part's length is known
    double share;  ///< of the room in the cell that it enters
  };

  /// Returns this rank's largest Courant number of a second.
  double find_moves(const State& state);
  void fit_moves(const State& state, double dt);
  /// Applies the moves to a quantity for each unit of mass. `difference` gives what a unit of solid
  /// takes along, less what the liquid brings back.
  template <class Difference>
  void exchange(const State& state, Field& field, Difference difference);
  void move_all(State& state);
  void equilibrate(State& state, Field& capacity);
  void exchange_ghosts(State& state) const;
  [[nodiscard]] double solid(const State& state, Index n) const {
    return material_.solid_by_mass(state.liquid_fraction[n]);
  }

  const RegionMap& regions_;
  const Material& material_;
  const Closure& closure_;
  const GrainLaw& law_;
  GrainPacking& packing_;
  std::vector<Memory> memories_;
  Point way_{};      ///< the unit vector along which grains go
  double axes_ = 0;  ///< the sum of its components' magnitudes
  Field volume_;
  Field room_;    ///< for solid, as a mass
  Field gained_;  ///< solid, as a share of the mass, by all parts so far
  std::vector<Move> moves_;
  std::vector<double> amounts_;
};

}  // namespace ingot
