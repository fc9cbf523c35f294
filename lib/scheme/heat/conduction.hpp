#pragma once

#include "alloy/freezing_curve.hpp"
#include "assembly/stencil.hpp"
#include "grid/body_map.hpp"
#include "scheme/flow/eddies.hpp"
#include "scheme/heat/film_law.hpp"
#include "scheme/heat/insulated_steps.hpp"
#include "scheme/step.hpp"

namespace ingot {

/// How well heat is conducted: in each cell, and across the faces between regions.
class Conduction {
 public:
  /// Collective. `eddies` may be null, and must outlive this.
  Conduction(const RegionMap& regions, const Model& model, const Eddies* eddies = nullptr);

  /// Whether a model has one conductivity everywhere and always.
  static bool is_uniform(const Model& model);
  /// Whether find_couplings() can give other values in another step.
  [[nodiscard]] bool varies() const { return varies_; }

  /// W/(m K), in a cell or a ghost.
  [[nodiscard]] double conductivity(const State& state, Index n) const;

  /// Its mean in a cell of metal, on the way to a place at `temperature`.
  [[nodiscard]] double conductivity_toward(const State& state, Index n, double temperature) const {
    return conductivity(state, n) + (by_phase_ ? gain_toward(state, n, temperature) : 0);
  }

  [[nodiscard]] FilmLaw::Phase phase_of(const State& state, Index n) const {
    return {state.liquid_fraction[n], regions_.is_metal(n) ? &curve_ : nullptr};
  }

  /// Heat leaves a freezing cell through the solid that has formed on its cold side, and not
  /// through its mean mixture. This is the resistance of the `depth` from its centre to a surface,
  /// where that of the mixture is `plain`, and the heat goes on to `beyond`.
  [[nodiscard]] double resistance_to(const State& state, Index n, double depth, double plain,
                                     const FilmLaw::Side& beyond) const;

  /// Collective if varies(). For each face, what passes the right heat between the two centres,
  /// over the metal's heat capacity. `in_cells` is room to work in.
  void find_couplings(const Step& step, const State& state, Field& in_cells, Stencil& matrix) const;

  /// Adds what this rank's faces of each gap pass from its first side to its second. `couplings` is
  /// the matrix of conduction.
  void add_gap_flows(const Stencil& couplings, const Field& temperature,
                     std::span<double> flows) const;

 private:
  /// The contacts that share a film, or have none.
  struct Joint {
    const Film* film;
    std::vector<std::pair<Contact, int>> faces;  ///< each with the side that the film sees
  };

  /// Through which one side of a contact conducts, `age` seconds after pouring.
  [[nodiscard]] double depth_of(const Contact& contact, int side, const State& state,
                                double age) const;
  void find_cells(const State& state, Field& diffusivity) const;
  /// What a cell of metal gains in conductivity on the way to another temperature.
  [[nodiscard]] double gain_toward(const State& state, Index n, double temperature) const;
  /// W/(m2 K) between the two centres. `film` may be null; it sees the `near` side.
  [[nodiscard]] double conductance_of(const Contact& contact, int near, const FilmLaw* film,
                                      const Step& step, const State& state,
                                      const Field& diffusivity) const;
  void couple_across_fronts(const State& state, const Field& diffusivity, Stencil& matrix) const;

  const RegionMap& regions_;
  const Metric& cells_;
  const Model& model_;
  const Eddies* eddies_;
  FreezingCurve curve_;
  bool by_phase_;  ///< whether the phases conduct differently
  Layout melt_;
  InsulatedSteps steps_;
  std::vector<Joint> joints_;
  std::vector<Span> runs_;  ///< of cells of one region, ghosts included
  bool varies_;
};

/// Regions share a body if they conduct alike, and no interface is listed between them.
BodyMap find_bodies(const RegionMap& regions, const Model& model);

/// The last interface between two regions, and which of them is on its first side.
std::optional<std::array<int, 2>> find_interface(const Model& model,
                                                 const std::array<int, 2>& regions);

}  // namespace ingot
