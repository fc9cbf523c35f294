#include "scheme/flow/channel_filter.hpp"

#include "alloy/freezing_curve.hpp"
#include "grid/simd.hpp"

namespace ingot {
namespace {

/// Added to a cell's solid, so that a liquid cell too has a ratio of solid to undercooling.
constexpr double trace_of_solid = 0.01;

/// The flow sees at least this share of a cell's solid. Otherwise fast melt would pass freely
/// through the lean cells of a thin front, and leave speckle.
constexpr double least_solid_share = 0.9;

/// And at least this share of its liquid, so that only freezing can seal it.
constexpr double least_liquid_share = 0.5;

double undercooling_of_trace(const Model& model) {
  const FreezingPoint trace = nominal_point_at(model.material, *model.closure, 1 - trace_of_solid);
  // An alloy of eutectic composition has none, but its leaner cells do.
  const double least = 1e-6 * model.material.heat.latent();
  return std::max(model.closure->landmarks().liquidus - trace.temperature, least);
}

/// A Gaussian blur is about twice as wide as its standard deviation.
Smoothing::Reach reach_of(const Numerics& numerics) {
  if (numerics.channel_width) return {.length = *numerics.channel_width / 2};
  return {.cells = 0.5};
}

}  // namespace

ChannelFilter::ChannelFilter(Workspace& work, const Model& model)
    : work_(work),
      closure_(*model.closure),
      smoothing_(work.melt_grid, work.regions, reach_of(model.numerics)),
      trace_undercooling_(undercooling_of_trace(model)) {}

// The liquidus stands for the composition, whatever the alloy: one field, in kelvin. A cell's solid
// is taken to be in proportion to how far it is under its liquidus.
void ChannelFilter::find_porosity(const State& lagged, Field& porosity) const {
  const Loan own = work_.fields.borrow("liquidus");
  const Loan scratch = work_.fields.borrow("liquidus being smoothed");
  const ConstCells cells = lagged.cells();
  for (const Row row : work_.regions.metal())
    closure_.liquidus(cells, own->data(), {row.start, row.end()});
  work_.melt_grid.halo().exchange(*own);
  porosity.copy_from(*own, work_.melt);
  smoothing_.apply(porosity, *scratch);

  const double* liquidus = own->data();
  const double* temperature = lagged.temperature.data();
  const double* fraction = work_.openness(lagged).data();
  const double trace_undercooling = trace_undercooling_;
  const double most_opening = 1 - least_solid_share;
  double* result = porosity.data();
  for (const Span span : work_.melt.spans()) {
    INGOT_SIMD
    for (Index n = span.first; n < span.end; ++n) {
      const double liquid = fraction[n];
      const double undercooling = greater(liquidus[n] - temperature[n], 0.0);
      const double smoothed = greater(result[n] - temperature[n], 0.0);
      const double opening = (undercooling - smoothed) * (1 - liquid + trace_of_solid) /
                             (undercooling + trace_undercooling);
      const double most = lesser(most_opening * (1 - liquid), liquid);
      result[n] = greater(liquid + lesser(opening, most), least_liquid_share * liquid);
    }
  }
}

}  // namespace ingot
