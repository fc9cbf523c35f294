#pragma once

#include "grid/grid.hpp"

namespace ingot {

/// The connected groups of wet cells, across ranks and periodic walls. A rank holds pieces of them.
class Pockets {
 public:
  using Sums = std::array<double, 4>;
  struct Tally {
    double pocket, layer;
    Sums sums;
  };

  Pockets(const Grid& grid, Rows rows);

  /// Collective. A cell is wet where `openness` is above zero; its ghosts must be current.
  void find(const Field& openness);

  [[nodiscard]] std::size_t pieces() const { return pieces_.size(); }

  /// Calls `visit(n, cell, piece)` for this rank's wet cells.
  template <class Visit>
  void for_each_wet(Visit visit) const {
    for_each_cell(rows_, [&](Index n, const Triple& cell) {
      if (labels_[n] >= 0) visit(n, cell, static_cast<std::size_t>(labels_[n]));
    });
  }
  /// Negative for a dry cell.
  [[nodiscard]] int piece_of(Index n) const { return labels_[n]; }

  /// Sums are taken for each layer of each pocket. Add to them, then merge them. Layers are whole
  /// numbers.
  void add(std::size_t piece, double layer, const Sums& sums);
  /// Collective.
  void merge();
  /// The merged sums of a piece's whole pocket, from its highest layer down. They hold until the
  /// next merge().
  [[nodiscard]] std::span<const Tally> layers_of(std::size_t piece) const;

 private:
  struct Piece {
    int number = -1;    ///< among this rank's pieces that touch another rank's, if it does
    double pocket = 0;  ///< the same on all ranks; the shared ones count from zero
    std::size_t last_added = 0;
  };
  struct Touch {
    Index own, ghost;
  };

  void label(const Field& openness);
  void find_ties(const Field& openness);
  void number_shared_pockets(const Field& openness);
  void sum_shared();

  const Grid& grid_;
  Rows rows_;
  std::vector<Touch> borders_;
  BasicField<int> labels_;
  Field at_border_;
  std::vector<int> parents_, numbers_;
  std::vector<Piece> pieces_;
  std::vector<std::pair<std::size_t, Tally>> added_;
  std::vector<Tally> merged_;
  /// Which shared piece touches which of another rank. While these stay, so do their pockets.
  std::vector<std::array<double, 2>> ties_, known_ties_;
  std::vector<double> shared_pockets_;  ///< of each shared piece
  std::vector<double> roots_;           ///< the least name among the pieces of each shared pocket
  std::vector<double> extents_, sums_;
  std::vector<std::size_t> starts_;
};

}  // namespace ingot
