#pragma once

#include "assembly/wall_terms.hpp"
#include "scheme/heat/conduction.hpp"
#include "scheme/heat/film_law.hpp"

namespace ingot {

/// The faces on which one thermal condition holds.
struct Surface {
  struct Face {
    Index cell;
    double area;        ///< the part that the condition covers
    double distance;    ///< from the cell centre
    double area_share;  ///< see Contact::exposure()
    int way;            ///< from the cell: twice the axis, plus 1 for the upper side
  };

  const ThermalCondition* condition;
  int wall;  ///< its place in WallFlows
  std::vector<Face> faces;
  std::optional<std::size_t> patch{};  ///< its place among those of all walls
};

struct WallPart {
  Surface surface;
  const Inlet* inlet;
};

/// This rank's faces of each patch of a wall, and of the rest of it.
std::vector<WallPart> parts_of_wall(const RegionMap& regions, const Wall& wall, int index);

/// This rank's part of all walls, patches and surfaces of regions that are not adiabatic.
std::vector<Surface> find_surfaces(const RegionMap& regions, const Model& model);

/// Turns each thermal condition into linear terms, for one step at a time.
class WallHeat {
 public:
  WallHeat(const RegionMap& regions, const Model& model, const Conduction& conduction);

  /// Fixes the terms for a step. A film is linearised about the surface temperature that goes with
  /// `state`.
  void prepare(const Step& step, const State& state);

  /// For an iteration toward a steady state, after prepare(). Where h rises with the liquid
  /// fraction, long steps would swing unless that slope is implicit too. `capacity` is dH/dT, and
  /// counts up to `most`.
  void follow_fraction(const Step& step, const State& state, const Field& capacity, double most);

  /// Whether some film has a table over temperature.
  [[nodiscard]] bool follow_temperature() const { return follow_temperature_; }
  /// The most, in kelvin, by which a cell of `state` is off because such a table was linearised.
  [[nodiscard]] double mismatch(const Step& step, const State& state) const;

  /// Adds what this rank's faces of each patch bring in.
  void add_patch_flows(const Field& temperature, std::span<double> flows) const;

  /// Multiplies the conductance of a term, now and whenever it is found again.
  void set_factor(std::size_t term, double factor);
  /// For the terms that are found from now on.
  void forget_factors() { std::ranges::fill(factors_, 1.0); }

  [[nodiscard]] std::span<const Surface> surfaces() const { return surfaces_; }
  /// In the order of their faces.
  [[nodiscard]] std::span<const WallFace> terms() const { return terms_; }

 private:
  /// Calls `visit(index, term)` for the faces of the `wanted` surfaces.
  template <class Wanted, class Visit>
  void find_terms(const Step& step, const State& state, Wanted wanted, Visit visit) const;
  void linearise(const FilmLaw& film, const Surface& surface, const Surface::Face& face,
                 const State& state, WallFace& term) const;

  const Conduction& conduction_;
  const Layout& layout_;
  const Metric& cells_;
  bool follow_temperature_ = false;
  double heat_capacity_, latent_;
  std::vector<Surface> surfaces_;
  std::vector<WallFace> terms_;  ///< one for each face of each
  std::vector<double> factors_;  ///< of those; empty until one is set
};

}  // namespace ingot
