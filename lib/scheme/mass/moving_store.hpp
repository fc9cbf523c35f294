#pragma once

#include "assembly/stencil.hpp"
#include "scheme/mass/feeding.hpp"

namespace ingot {

/// The storage term of a transported scalar where cells change their mass, with what the pull and
/// the openings carry. A cell stores its mass times its content above that of the nominal melt at
/// its liquidus, which is just what the flow carries. It is of first order in time.
class MovingStore {
 public:
  struct Scalar {
    double content_datum, value_datum;
    bool is_heat;
  };

  MovingStore(const Feeding& feeding, const RegionMap& regions, const Metric& cells,
              const Layout& layout);

  /// Near `content` and `value`, with `capacity` but no more than `most`.
  void linearise(const Scalar& scalar, const Field& content, const Field& value,
                 const Field& capacity, double most);
  /// To the system for the change in the value.
  void add_rows(Rows rows, const Field& old, double dt, Stencil& matrix, Field& rhs) const;
  void add_openings(const Field& value, Stencil& matrix, Field& rhs) const;
  /// Takes in the solution of that system.
  void follow(const Field& increment);

  /// Finds the new content from what the other fluxes bring. Returns this rank's inflow through the
  /// openings and the lowest wall.
  double update(const Field& old, const Field& solved, double dt, Field& inflow,
                Field& content) const;

 private:
  [[nodiscard]] double carried_by(const Opening& opening, const Field& value) const;
  [[nodiscard]] double stored_before(const Field& old, Index n) const {
    return feeding_.old_mass()[n] * (old[n] - scalar_.content_datum);
  }

  const Feeding& feeding_;
  const Pull& pull_;
  const RegionMap& regions_;
  const Metric& cells_;
  const Layout& layout_;
  Scalar scalar_{};
  Field stored_, capacity_;
};

}  // namespace ingot
