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

  /// Sums are taken for each layer of each pocket. Add to them, then merge them.
  void add(std::size_t piece, double layer, const Sums& sums);
  /// Collective.
  void merge();
  /// The merged sums of a piece's whole pocket, from its highest layer down. They hold until the
  /// next merge().
  [[nodiscard]] std::span<const Tally> layers_of(std::size_t piece) const;

 private:
  struct Piece {
    double pocket;  ///< the least global index of its cells
    bool shared = false;
    std::size_t last_added = 0;
  };
  struct Touch {
    Index own, ghost;
  };

  void label(const Field& openness);
  void join_across_ranks(const Field& openness);

  const Grid& grid_;
  Rows rows_;
  std::vector<Touch> borders_;
  BasicField<int> labels_;
  Field pocket_at_border_;
  std::vector<int> parents_, numbers_;
  std::vector<Piece> pieces_;
  std::vector<std::pair<std::size_t, Tally>> added_;
  std::vector<Tally> merged_;
  std::vector<double> outgoing_, incoming_;
};

}  // namespace ingot
