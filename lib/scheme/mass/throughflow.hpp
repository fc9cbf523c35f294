#pragma once

#include "assembly/stencil.hpp"
#include "scheme/mass/feeding.hpp"

namespace ingot {

/// A transported scalar in the nominal melt at its liquidus.
struct Datums {
  double content, value;
};

/// What the pull and the openings carry of a transported scalar; see Store for what is `held`.
class Throughflow {
 public:
  Throughflow(const RegionMap& regions, const Feeding& feeding, bool of_heat)
      : regions_(regions), feeding_(feeding), pull_(feeding.pull()), of_heat_(of_heat) {}

  [[nodiscard]] bool pulls() const { return pull_.speed() > 0; }

  // These add to the system for the change in the value.
  void add_pull(Rows rows, const Field& held, const Field& capacity, Stencil& matrix,
                Field& rhs) const;
  void add_openings(const Field& value, const Datums& datums, Stencil& matrix, Field& rhs) const;

  /// Adds to the inflow of each cell. Returns this rank's part of what crosses the walls.
  double bring(const Field& held, const Field& value, const Datums& datums, Field& inflow) const;

 private:
  [[nodiscard]] double carried_by(const Opening& opening, const Field& value,
                                  const Datums& datums) const;

  const RegionMap& regions_;
  const Feeding& feeding_;
  const Pull& pull_;
  bool of_heat_;
};

}  // namespace ingot
