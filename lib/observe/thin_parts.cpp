#include "observe/thin_parts.hpp"

#include "grid/statistics.hpp"
#include "petsc/collective.hpp"
#include "scheme/heat/conduction.hpp"
#include "scheme/heat/film_law.hpp"

namespace ingot {
namespace {

/// Two surfaces bound a plate if their normals are within 18 degrees of opposite; otherwise they
/// meet in a corner, where every shape is thin.
constexpr double plate_cosine = 0.95;

/// A box is often drawn to just touch a tapered or round shape, so only a layer that runs along its
/// wall counts there.
constexpr double lining_cosine = 1 - 1e-9;

/// A plate is measured by the lines that cross it most squarely: at least at this cosine.
constexpr double squarest_crossing = 0.57;

/// Shares of a cell. Under the first, a layer is the rounding between two shapes that touch.
constexpr double sliver_share = 1e-3;
constexpr double thin_share = 0.99;

/// A film chills if the Biot number of one cell is over this. The metal's own resistance then sets
/// the freezing time, and a wall needs so many cells to follow its front.
constexpr double chilling_biot = 0.3;
constexpr double chilled_wall_cells = 7.99;

/// How far a stretch of a line is a plate that is thinner than so many of the cells there.
Finding thinness(const Domain& domain, int axis, Crossing from, Crossing to, Point place,
                 double cells) {
  const bool at_wall = from.position < domain.low(axis) || to.position > domain.high(axis);
  if (from.position < domain.low(axis)) from = {domain.low(axis), unit_vector(axis)};
  if (to.position > domain.high(axis)) to = {domain.high(axis), unit_vector(axis)};
  place[axis] = (from.position + to.position) / 2;
  const double squareness = std::abs(from.normal[axis]);
  const double thickness = (to.position - from.position) * squareness;
  const double share = thickness / domain.width(axis, domain.cell_at(axis, place[axis]));
  const double facing =
      dot(from.normal, to.normal) * (from.normal[axis] * to.normal[axis] > 0 ? 1 : -1);
  const bool thin = facing > (at_wall ? lining_cosine : plate_cosine) &&
                    squareness > squarest_crossing && share > sliver_share && share < cells;
  return {thin ? 1 - share / cells : 0, place, thickness};
}

/// Calls `visit(line, first, end)` for each run of stretches that are one body.
template <class Visit>
void for_each_body(const RegionMap& regions, const Overlay& overlay, Visit visit) {
  for (std::size_t line = 0; line < overlay.stretches.size(); ++line) {
    const std::vector<Stretch>& all = overlay.stretches[line];
    for (std::size_t first = 0, end = 1; first < all.size(); first = end++) {
      while (end < all.size() && regions.same_body(all[first].shape, all[end].shape)) ++end;
      visit(line, first, end);
    }
  }
}

Crossing start_of(const std::vector<Stretch>& all, std::size_t index) {
  return index < all.size() ? all[index].start
                            : Crossing{std::numeric_limits<double>::infinity(), {}};
}

constexpr double perfect_contact = std::numeric_limits<double>::infinity();

/// A film that follows the liquid fraction makes a coarse wall as wrong as a constant one that is
/// so many times as strong.
constexpr double fraction_weight = 2;

double cooling_by(const Model& model, const Film& film) {
  return (film.follows_fraction() ? fraction_weight : 1) *
         largest_coefficient(film, model.closure->landmarks().liquidus);
}

/// A flux counts as a film across this many times the latent heat, in kelvin.
constexpr double flux_drop = 2;

/// The largest heat transfer coefficient with which a condition can freeze the metal, or melt it.
double cooling_by(const Model& model, const ThermalCondition& condition, bool melts) {
  const Closure::Landmarks& alloy = model.closure->landmarks();
  const auto [least, most] =
      std::ranges::minmax(condition.value.points, {}, [](const auto& point) { return point[1]; });
  if (condition.kind == Thermal::flux)
    return std::max(-least[1], melts ? most[1] : 0) / (flux_drop * model.material.heat.latent());
  if (!can_cool(condition, alloy.liquidus) && !(melts && most[1] > alloy.solidus)) return 0;
  if (condition.kind == Thermal::exchange) return cooling_by(model, condition.film);
  return condition.kind == Thermal::temperature ? perfect_contact : 0;
}

/// The same for a region beside the metal. A mould that is no chill counts for nothing.
double cooling_by(const Model& model, int region, int metal, bool melts) {
  if (model.regions[region].role == Role::outside)
    return cooling_by(model, model.regions[region].surface, melts);
  if (is_insulator(model.regions[region].solid, model.material)) return 0;
  const auto gap = find_interface(model, {region, metal});
  return gap ? cooling_by(model, model.interfaces[(*gap)[0]].film) : perfect_contact;
}

}  // namespace

void Finding::agree(MPI_Comm comm) {
  const bool worst = severity == max_over_ranks(comm, severity);
  const bool chosen =
      max_over_ranks(comm, worst ? -rank_of(comm) : -size_of(comm)) == -rank_of(comm);
  *this = summed_over_ranks(comm, chosen ? *this : Finding{});
}

std::vector<Finding> parts_thinner_than_a_cell(const RegionMap& regions) {
  const Grid& grid = regions.grid();
  std::vector<Finding> thinnest(regions.count());
  for (int axis = 0; axis < grid.dim(); ++axis) {
    const Lines lines = own_lines(grid, axis);
    const Overlay overlay(regions.shapes(), lines);
    for_each_body(regions, overlay, [&](std::size_t line, std::size_t first, std::size_t end) {
      const std::vector<Stretch>& all = overlay.stretches[line];
      thinnest[all[first].shape].offer(thinness(grid.domain(), axis, all[first].start,
                                                start_of(all, end), lines.point(line, 0),
                                                thin_share));
    });
  }
  for (Finding& thin : thinnest) thin.agree(grid.comm());
  return thinnest;
}

Finding thinnest_chilled_wall(const RegionMap& regions, const Model& model, bool melts) {
  const Grid& grid = regions.grid();
  const Domain& domain = grid.domain();
  Finding worst;
  for (int axis = 0; axis < grid.dim(); ++axis) {
    const Lines lines = own_lines(grid, axis);
    const Overlay overlay(regions.shapes(), lines);
    for_each_body(regions, overlay, [&](std::size_t line, std::size_t first, std::size_t end) {
      const std::vector<Stretch>& all = overlay.stretches[line];
      if (regions.role_of(all[first].shape) != Role::metal) return;
      const Crossing from = all[first].start;
      const Crossing to = start_of(all, end);
      if (to.position <= domain.low(axis) || from.position >= domain.high(axis)) return;
      const std::array cooling = {
          from.position > domain.low(axis)
              ? cooling_by(model, all[first - 1].shape, all[first].shape, melts)
              : cooling_by(model, model.walls[2 * axis].thermal, melts),
          to.position < domain.high(axis)
              ? cooling_by(model, all[end].shape, all[end - 1].shape, melts)
              : cooling_by(model, model.walls[2 * axis + 1].thermal, melts)};
      const double middle =
          (std::max(from.position, domain.low(axis)) + std::min(to.position, domain.high(axis))) /
          2;
      const double chilling = chilling_biot * model.material.conductivity.solid.least() /
                              domain.width(axis, domain.cell_at(axis, middle));
      // A plate that is chilled on one side is half of one that is chilled on both.
      const auto sides = std::ranges::count_if(cooling, [&](double h) { return h > chilling; });
      if (sides == 0) return;
      worst.offer(thinness(domain, axis, from, to, lines.point(line, 0),
                           chilled_wall_cells * static_cast<double>(sides) / 2));
    });
  }
  worst.agree(grid.comm());
  return worst;
}

}  // namespace ingot
