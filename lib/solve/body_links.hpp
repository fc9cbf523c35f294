#pragma once

#include "solve/coarsening.hpp"

namespace ingot {

/// The couplings between different bodies on one level of the multigrid. Each is listed once for
/// either of its cells, by the rank that owns that cell.
class BodyLinks {
 public:
  struct End {
    int body;
    Index cell;
  };
  struct Link {
    End own, other;
    int diagonal;  ///< of the faces that it stands for, as seen from `own`
  };

  BodyLinks() = default;
  /// Of the finest level.
  BodyLinks(const Layout& layout, const BodyMap& bodies);
  /// Collective. Those of the next level, to which these are then tied.
  BodyLinks coarsened(const LevelShape& fine, const LevelShape& coarse);

  /// Takes the conductances of the finest level from its matrix.
  void load(const BasicStencil<float>& matrix);
  /// Adds the resistance that a body's cells gain as they are paired. `matrix` is that of the body
  /// on this level, with current ghosts.
  void lengthen(int body, const BasicStencil<float>& matrix);
  /// Collective. Once that is done for every body, sums the conductances of the next level.
  void sum_into(const LevelShape& fine, const LevelShape& shape, BodyLinks& coarse);

  /// Calls `visit(link, conductance)`.
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t n = 0; n < links_.size(); ++n) visit(links_[n], conductances_[n]);
  }

 private:
  /// How a link enters the next level.
  struct Descent {
    std::size_t parent;
    std::array<bool, 2> paired_behind;  ///< whether each end joins the cell away from the other
    float resistance = 0;               ///< that this adds
  };

  std::vector<Link> links_;
  std::vector<float> conductances_;
  std::vector<Descent> descents_;
};

}  // namespace ingot
