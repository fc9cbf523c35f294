#include "scheme/solute/ripple_damping.hpp"

#include <cmath>

#include "alloy/freezing_curve.hpp"
#include "grid/simd.hpp"

namespace ingot {
namespace {

/// Of a cell's liquid, through one face in a step. The flux is explicit, and more would overshoot.
constexpr double most_swept = 0.125;

}  // namespace

RippleDamping::RippleDamping(Workspace& work, const Model& model, const FaceField& flux)
    : work_(work),
      flux_(flux),
      sweep_(work.layout),
      packing_speed_(model.grains ? model.pull : 0),
      beads_(work, flux) {
  for (int axis = 0; axis < work.melt.dim(); ++axis) find_edges(model.walls, axis);
  const Composition liquid = nominal_point_at(model.material, *model.closure, 0.5).liquid;
  for (std::size_t solute = 0; solute < model.material.solutes.size(); ++solute) {
    nominal_[solute] = model.material.solutes[solute].concentration;
    side_[solute] = liquid[solute] < nominal_[solute] ? -1 : 1;
  }
}

// Beyond a symmetry plane lies the cell's own image, so there it stays level.
void RippleDamping::find_edges(const Walls& walls, int axis) {
  const Index stride = work_.melt.stride(axis);
  for_each_cell(work_.regions.metal(), [&](Index n, const Triple& cell) {
    Triple above = cell;
    ++above[axis];
    const std::array weights = {work_.cells.inverse_distance[axis].at(cell),
                                work_.cells.inverse_distance[axis].at(above)};
    const std::array neighbours = {n - stride, n + stride};
    const auto leads_on = [&](int side) {
      return weights[side] > 0 && work_.regions.is_metal(neighbours[side]);
    };
    for (const int side : {0, 1}) {
      const bool mirrored = weights[side] == 0 && walls[2 * axis + side].mirrors;
      if (!leads_on(side) && !mirrored && leads_on(1 - side))
        edges_[axis].push_back({n, neighbours[1 - side], (1 - 2 * side) * weights[1 - side]});
    }
  });
}

// Eddies leave their speckle in the first few percent of solid, and then the drag stops the flow
// that would damp it. So along the front, the pace is that of the open melt beside it. Under a pull
// a bed of grains stands still as a staircase, whose steps would draw lines; there it is the
// pull's.
void RippleDamping::find_sweep(const Field& liquid_fraction, double dt) {
  dt_ = dt;
  const Loan open_flow = work_.fields.borrow("flow through open melt");
  open_flow->fill(0, work_.melt);
  const double* fraction = liquid_fraction.data();
  double* flow = open_flow->data();
  for (int axis = 0; axis < work_.melt.dim(); ++axis) {
    const Index s = work_.melt.stride(axis);
    const double* through = work_.flux[axis].data();
    for (const Row row : work_.regions.metal()) {
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        const double open = fraction[n] > freezing_start_fraction ? 1 : 0;
        flow[n] += open * (std::abs(through[n]) + std::abs(through[n + s])) / 2;
      }
    }
  }
  work_.melt_grid.halo().exchange(*open_flow);
  const std::array s = {work_.melt.stride(0), work_.melt.stride(1),
                        work_.melt.stride(work_.melt.dim() - 1)};
  const double rate = most_swept / dt;
  const double pull = packing_speed_;
  double* sweep = sweep_.data();
  for (const Row row : work_.regions.metal()) {
    const auto volume = work_.cells.volume.along(row);
    const auto section = work_.cells.area[work_.melt.dim() - 1].along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double beside = greater(
          greater(greater(flow[n - s[0]], flow[n + s[0]]), greater(flow[n - s[1]], flow[n + s[1]])),
          greater(flow[n - s[2]], flow[n + s[2]]));
      sweep[n] = lesser(greater(greater(flow[n], beside), pull * section[n]) / 2,
                        rate * volume[n] * fraction[n]);
    }
  }
  work_.melt_grid.halo().exchange(sweep_);
}

// Only faces between two mushy cells count. Across the front the mixture has a true step, and to
// damp that would draw a false rich skin.
void RippleDamping::add(std::size_t solute, const Field& mixture, const Field& liquid,
                        const Field& liquid_fraction) {
  constexpr double per_solid = 1 / (1 - freezing_start_fraction);
  const Loan slopes = work_.fields.borrow("slope of the mixture");
  const double* value = mixture.data();
  const double* fraction = liquid_fraction.data();
  const double* slope = slopes->data();
  const double* sweep = sweep_.data();
  const RejectedSolute rejected = {liquid.data(), nominal_[solute], side_[solute]};
  beads_.add(mixture, rejected, liquid_fraction, dt_);
  for (int axis = 0; axis < work_.melt.dim(); ++axis) {
    work_.correction->find_slopes(work_.cells, axis, mixture, *slopes);
    for (const OneSidedSlope& edge : edges_[axis]) edge.set(mixture, *slopes);
    work_.melt_grid.halo().exchange(*slopes);
    const Index s = work_.melt.stride(axis);
    const double* through = flux_[axis].data();
    double* correction = work_.correction->fluxes()[axis].data();
    for (const Row row : work_.melt.face_rows(axis)) {
      const auto distance = work_.cells.distance[axis].along(row);
      const auto share = work_.cells.lower_share[axis].along(row);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        const double mushy = lesser(per_solid * (1 - greater(fraction[n - s], fraction[n])), 1.0);
        const double jump = value[n] - value[n - s] -
                            distance[n] * (slope[n - s] * share[n] + slope[n] * (1 - share[n]));
        const double allowed = rejected.allowed(jump, n - s, n);
        correction[n] -=
            mushy * (std::abs(through[n]) / 2 + lesser(sweep[n - s], sweep[n])) * allowed;
      }
    }
  }
}

}  // namespace ingot
