#include "scheme/solute/bead_damping.hpp"

#include <cmath>

#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// The beads reach so many cells into the metal.
constexpr int beaded_layers = 3;

/// So many times the flow through a cell is exchanged with each neighbour along the wall. Melt that
/// passes a few cells before they freeze then spreads a bead over the tread of a shallow step.
constexpr double mixing_per_flow = 10;

/// Of a cell's liquid, through one face in a step. The flux is explicit, and more would overshoot.
constexpr double most_mixed = 0.125;

/// The error of a face's flux is at most about this share of the flow times the contrast.
constexpr double error_per_contrast = 0.1;

/// The cells near sloping walls, ghosts included.
struct WallLayers {
  explicit WallLayers(const RegionMap& regions)
      : count(regions.grid().layout()), normal(make_face_field(regions.grid().layout())) {
    for (const Contact& contact : regions.contacts()) {
      const int side = regions.is_metal(contact.cells[0]) ? 0 : 1;
      if (!is_sloping(contact.normal) || !regions.is_metal(contact.cells[side])) continue;
      const double inward = (2 * side - 1) * std::copysign(1.0, contact.normal[contact.axis]);
      add(contact.cells[side], moved({}, inward, contact.normal));
    }
    take_means(regions);
    for (int layer = 1; layer < beaded_layers; ++layer) {
      const WallLayers outer = *this;
      for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
        if (outer.holds(n)) return;
        for_each_neighbour(regions, cell, [&](Index other, int /*axis*/, const Triple& /*face*/) {
          if (outer.holds(other)) add(n, outer.normal_at(other));
        });
      });
      take_means(regions);
    }
  }

  [[nodiscard]] bool holds(Index n) const { return count[n] > 0; }
  [[nodiscard]] Point normal_at(Index n) const {
    Point found{};
    for (int axis = 0; axis < 3 && !normal[axis].empty(); ++axis) found[axis] = normal[axis][n];
    return found;
  }

  void add(Index n, const Point& inward) {
    ++count[n];
    for (int axis = 0; axis < 3 && !normal[axis].empty(); ++axis) normal[axis][n] += inward[axis];
  }

  void take_means(const RegionMap& regions) {
    for_each_cell(regions.metal(), [&](Index n, const Triple& /*cell*/) {
      if (!holds(n)) return;
      for (int axis = 0; axis < regions.grid().dim(); ++axis) normal[axis][n] /= count[n];
      count[n] = 1;
    });
    auto& [x, y, z] = normal;
    regions.grid().halo().exchange({&count, &x, &y, &z});
  }

  Field count;
  FaceField normal;
};

}  // namespace

BeadDamping::BeadDamping(Workspace& work, const FaceField& flux) : work_(work), flux_(flux) {
  const RegionMap& regions = work.regions;
  if (!regions.cuts_cells()) return;
  const WallLayers layers(regions);
  const Metric whole(work.grid);
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    if (layers.holds(n)) cells_.push_back({cell, layers.normal_at(n)});
  });
  any_ = max_over_ranks(work.grid.comm(), cells_.empty() ? 0.0 : 1.0) > 0;
  for (int axis = 0; axis < work.layout.dim(); ++axis) {
    for_each_cell(work.layout.face_rows(axis), [&](Index n, const Triple& cell) {
      const Index back = n - work.layout.stride(axis);
      if (!layers.holds(n) || !layers.holds(back) || work.cells.conductance[axis].at(cell) == 0)
        return;
      Triple below = cell;
      --below[axis];
      const double across =
          std::max(std::abs(layers.normal[axis][n]), std::abs(layers.normal[axis][back]));
      const auto share_of = [&](const Triple& one) {
        return work.cells.volume.at(one) / whole.volume.at(one);
      };
      const auto [less, more] = std::minmax({share_of(cell), share_of(below)});
      faces_.push_back({axis, n, std::max(1 - across * across, 1 - less / more),
                        std::min(work.cells.volume.at(cell), work.cells.volume.at(below))});
    });
  }
}

double BeadDamping::contrast_in(const Cell& cell, const double* liquid) const {
  const Index n = work_.layout.at(cell.place);
  Point rise{};
  Point count{};
  for_each_neighbour(work_.regions, cell.place, [&](Index other, int axis, const Triple& /*face*/) {
    rise[axis] += (other > n ? 1 : -1) * (liquid[other] - liquid[n]);
    ++count[axis];
  });
  for (int axis = 0; axis < 3; ++axis) rise[axis] /= std::max(count[axis], 1.0);
  return std::abs(dot(cell.normal, rise));
}

void BeadDamping::add(const Field& mixture, const RejectedSolute& rejected,
                      const Field& liquid_fraction, double dt) {
  if (!any_) return;
  const Layout& layout = work_.layout;
  const Loan flows = work_.fields.borrow("flow along a sloping wall");
  const Loan contrasts = work_.fields.borrow("contrast at a sloping wall");
  for (const Cell& cell : cells_) {
    const Index n = layout.at(cell.place);
    (*contrasts)[n] = contrast_in(cell, rejected.liquid);
    (*flows)[n] = 0;
    for (int axis = 0; axis < layout.dim(); ++axis)
      (*flows)[n] +=
          (std::abs(flux_[axis][n]) + std::abs(flux_[axis][n + layout.stride(axis)])) / 2;
  }
  work_.grid.halo().exchange({&*flows, &*contrasts});
  for (const auto& [axis, above, weight, volume] : faces_) {
    const Index below = above - layout.stride(axis);
    const double flow = ((*flows)[below] + (*flows)[above]) / 2;
    const double liquid = volume * std::min(liquid_fraction[below], liquid_fraction[above]);
    const double mixed = std::min(weight * mixing_per_flow * flow, most_mixed * liquid / dt);
    const double error =
        error_per_contrast * flow * std::max((*contrasts)[below], (*contrasts)[above]);
    work_.correction->fluxes()[axis][above] -= std::clamp(
        mixed * rejected.allowed(mixture[above] - mixture[below], below, above), -error, error);
  }
}

}  // namespace ingot
