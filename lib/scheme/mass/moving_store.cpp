#include "scheme/mass/moving_store.hpp"

namespace ingot {
namespace {

/// Draining leaves a cell at least this share of its capacity for solute.
constexpr double least_kept_capacity = 1e-3;

}  // namespace

MovingStore::MovingStore(const Feeding& feeding, const RegionMap& regions, const Metric& cells,
                         const Layout& layout)
    : feeding_(feeding),
      pull_(feeding.pull()),
      regions_(regions),
      cells_(cells),
      layout_(layout),
      stored_(layout),
      capacity_(layout) {}

// Solute is linearised as if the mass that a cell gains or loses were its own liquid.
void MovingStore::linearise(const Scalar& scalar, const Field& content, const Field& value,
                            const Field& capacity, double most) {
  scalar_ = scalar;
  const Field& mass = feeding_.new_mass();
  const Field& before = scalar.is_heat ? mass : feeding_.old_mass();
  for (const Row& row : layout_.rows()) {
    for (Index n = row.start; n < row.end(); ++n) {
      const double added = mass[n] - before[n];
      const double own = before[n] * std::min(capacity[n], most);
      stored_[n] =
          before[n] * (content[n] - scalar.content_datum) + added * (value[n] - scalar.value_datum);
      capacity_[n] = std::max(own + added, least_kept_capacity * own);
    }
  }
  if (pull_.speed() > 0) regions_.grid().halo().exchange({&stored_, &capacity_});
}

void MovingStore::add_rows(Rows rows, const Field& old, double dt, Stencil& matrix,
                           Field& rhs) const {
  double* centre = matrix.centre();
  for (const Row& row : rows) {
    const auto volume = cells_.volume.along(row);
    for (Index n = row.start; n < row.end(); ++n) {
      centre[n] += volume[n] / dt * capacity_[n];
      rhs[n] -= volume[n] / dt * (stored_[n] - stored_before(old, n));
    }
  }
  if (pull_.speed() == 0) return;
  for_each_cell(rows, [&](Index n, const Triple& cell) {
    if (!regions_.is_metal(n)) return;
    rhs[n] += pull_.gain(stored_, n, cell);
    centre[n] += pull_.flow(cell) * capacity_[n];
    if (pull_.is_followed(n, cell))
      matrix.upper(pull_.axis())[n] -= pull_.flow(cell) * capacity_[n + pull_.up()];
  });
}

double MovingStore::carried_by(const Opening& opening, const Field& value) const {
  if (opening.flow < 0) return opening.flow * (value[opening.cell] - scalar_.value_datum);
  return scalar_.is_heat ? opening.flow * opening.enthalpy : 0;
}

void MovingStore::add_openings(const Field& value, Stencil& matrix, Field& rhs) const {
  for (const Opening& opening : feeding_.voids().openings()) {
    matrix.centre()[opening.cell] -= std::min(opening.flow, 0.0);
    rhs[opening.cell] += carried_by(opening, value);
  }
}

void MovingStore::follow(const Field& increment) {
  if (pull_.speed() == 0) return;
  for (const auto [first, end] : layout_.spans()) {
    for (Index n = first; n < end; ++n) stored_[n] += capacity_[n] * increment[n];
  }
}

double MovingStore::update(const Field& old, const Field& solved, double dt, Field& inflow,
                           Field& content) const {
  double through_walls = 0;
  for (const Opening& opening : feeding_.voids().openings()) {
    inflow[opening.cell] += carried_by(opening, solved);
    through_walls += carried_by(opening, solved);
  }
  for_each_cell(pull_.speed() > 0 ? regions_.metal() : Rows(), [&](Index n, const Triple& cell) {
    inflow[n] += pull_.gain(stored_, n, cell);
    if (pull_.leaves(cell)) through_walls -= pull_.flow(cell) * stored_[n];
  });
  const Field& before = feeding_.old_mass();
  const Field& mass = feeding_.new_mass();
  for (const Row& row : layout_.rows()) {
    const auto inverse_volume = cells_.inverse_volume.along(row);
    for (Index n = row.start; n < row.end(); ++n) {
      const double diluted = (before[n] - mass[n]) * (old[n] - scalar_.content_datum);
      content[n] = old[n] + (diluted + dt * inverse_volume[n] * inflow[n]) / mass[n];
    }
  }
  return through_walls;
}

}  // namespace ingot
