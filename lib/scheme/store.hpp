// The one balance of what a cell holds.
#pragma once

#include "assembly/stencil.hpp"
#include "scheme/mass/throughflow.hpp"
#include "scheme/workspace.hpp"

namespace ingot {

/// The storage term of a transported scalar. A cell holds its true volume, times its mass m, times
/// its content above that of the nominal melt at its liquidus, which is just what the flow carries.
/// The Step's formula for that product is
///   m' c' = m* c + (1 - share) m- (predicted - c) + share dt inflow / volume,
/// with the masses of Feeding::Masses. Where all of them are 1, faster loops leave them out.
class Store {
 public:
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

  Store(const Workspace& work, const Layout& layout, bool holds_heat);

  void set_datums(const Datums& datums) { datums_ = datums; }

  /// For each unit of volume, from one for each unit of mass. It holds until linearise().
  [[nodiscard]] const Field& by_volume(const Field& capacity);

  // The system for the change in the value: call the first, the second for all rows, and the third.
  void linearise(Rows rows, const Linearisation& about);
  void add_rows(Rows rows, const Change& change, const Linearisation& about, Stencil& matrix,
                Field& rhs) const;
  void add_openings(const Field& value, Stencil& matrix, Field& rhs) const;
  /// In place of that system, for cells of unit mass: the change that `inflow` would bring, over
  /// one plus the damping.
  void relax(Rows rows, const Change& change, const Linearisation& about, double damping,
             const Field& inflow, Field& increment) const;
  /// Takes in the solution of that system.
  void follow(const Field& increment);

  /// Finds the new content from the `inflow` of all other terms. It may replace the predicted one.
  void update(const Change& change, const Field& solved, Field& inflow, Field& content);

  /// Of the last update's prediction, summed over this rank's mass. It is not found for heat.
  [[nodiscard]] double squared_error() const { return squared_error_; }
  /// This rank's part of what the pull and the openings brought in the last update.
  [[nodiscard]] double carried_in() const { return carried_in_; }

 private:
  template <bool Fed>
  void add_imbalance(Rows rows, const Change& change, const Field& held, Field& rhs) const;
  template <bool Fed, bool Judged, bool Weighted>
  double add_inflow(Rows rows, const Change& change, const Field& inflow, Field& content) const;
  template <bool Fed>
  double add_inflow(Rows rows, const Change& change, const Field& inflow, Field& content) const;

  const Workspace& work_;
  const Layout& layout_;
  bool holds_heat_;
  Datums datums_{};
  double squared_error_ = 0;
  double carried_in_ = 0;
  // These exist only where cells exchange mass.
  std::optional<Throughflow> through_;
  Field held_, capacity_;
};

}  // namespace ingot
