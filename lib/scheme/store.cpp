#include "scheme/store.hpp"

#include "assembly/storage.hpp"
#include "grid/simd.hpp"

namespace ingot {
namespace {

/// Draining leaves a cell at least this share of its capacity for solute.
constexpr double least_kept_capacity = 1e-3;

/// The masses of Feeding::Masses by field index, or 1 for all.
template <bool Fed>
struct MassArrays {
  explicit MassArrays(const Workspace& work) {
    if constexpr (Fed) {
      const Feeding::Masses masses = work.feeding->masses();
      arrays = {masses.earlier.data(), masses.start.data(), masses.next.data()};
    }
  }
  [[nodiscard]] double earlier(Index n) const { return Fed ? arrays[0][n] : 1; }
  [[nodiscard]] double start(Index n) const { return Fed ? arrays[1][n] : 1; }
  [[nodiscard]] double next(Index n) const { return Fed ? arrays[2][n] : 1; }

  std::array<const double*, 3> arrays{};
};

}  // namespace

Store::Store(const Workspace& work, const Layout& layout, bool holds_heat)
    : work_(work), layout_(layout), holds_heat_(holds_heat) {
  if (!work.feeding) return;
  through_.emplace(work.regions, *work.feeding, holds_heat);
  held_ = capacity_ = Field(layout);
}

const Field& Store::by_volume(const Field& capacity) {
  if (!through_) return capacity;
  const Feeding::Masses masses = work_.feeding->masses();
  for_each_cell(work_.regions.metal(), [&](Index n, const Triple& /*cell*/) {
    capacity_[n] = capacity[n] * std::min(masses.start[n], masses.next[n]);
  });
  return capacity_;
}

// Solute is linearised about the lagged state, as if the mass that a cell gains or loses from there
// were its own liquid. A cell that has just begun to melt can lose more than the liquid that it
// had. The rest is then what its solid held.
void Store::linearise(Rows rows, const Linearisation& about) {
  if (!through_) return;
  const Feeding::Masses masses = work_.feeding->masses();
  const double* next = masses.next.data();
  const double* before = (holds_heat_ ? masses.next : masses.lagged).data();
  const double* value = about.value.data();
  const double* content = about.content.data();
  const double* slope = about.capacity.data();
  const double most = about.most_capacity;
  const Datums datums = datums_;
  double* capacity = capacity_.data();
  double* held = held_.data();
  for (const Row row : rows) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double added = next[n] - before[n];
      const double own = before[n] * lesser(slope[n], most);
      const double kept = greater(own + added, least_kept_capacity * own);
      const double of_solid = own + added - kept;
      held[n] = before[n] * (content[n] - datums.content) + added * (value[n] - datums.value) +
                of_solid * (content[n] - (1 + slope[n]) * value[n]);
      capacity[n] = kept;
    }
  }
  if (through_->pulls()) work_.grid.halo().exchange({&held_, &capacity_});
}

template <bool Fed>
void Store::add_imbalance(Rows rows, const Change& change, const Field& held, Field& rhs) const {
  const MassArrays<Fed> mass(work_);
  const double rate = 1 / change.step.implicit_dt();
  const double carried = 1 - change.step.implicit_share();
  const double datum = Fed ? datums_.content : 0;
  const double* now = held.data();
  const double* old = change.old.data();
  const double* predicted = change.predicted.data();
  double* imbalance = rhs.data();
  for (const Row row : rows) {
    const auto volume = work_.cells.volume.along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      imbalance[n] -= rate * volume[n] *
                      (now[n] - mass.start(n) * (old[n] - datum) -
                       carried * mass.earlier(n) * (predicted[n] - old[n]));
    }
  }
}

void Store::add_rows(Rows rows, const Change& change, const Linearisation& about, Stencil& matrix,
                     Field& rhs) const {
  const double dt = change.step.implicit_dt();
  if (!through_) {
    add_capacity(rows, work_.cells, about.capacity, about.most_capacity, dt, matrix);
    return add_imbalance<false>(rows, change, about.content, rhs);
  }
  add_capacity(rows, work_.cells, capacity_, std::numeric_limits<double>::max(), dt, matrix);
  add_imbalance<true>(rows, change, held_, rhs);
  through_->add_pull(rows, held_, capacity_, matrix, rhs);
}

void Store::add_openings(const Field& value, Stencil& matrix, Field& rhs) const {
  if (through_) through_->add_openings(value, datums_, matrix, rhs);
}

void Store::relax(Rows rows, const Change& change, const Linearisation& about, double damping,
                  const Field& inflow, Field& increment) const {
  const double dt = change.step.implicit_dt();
  const double carried = 1 - change.step.implicit_share();
  const double* gain = inflow.data();
  const double* old = change.old.data();
  const double* predicted = change.predicted.data();
  const double* now = about.content.data();
  const double* capacity = about.capacity.data();
  double* result = increment.data();
  for (const Row row : rows) {
    const auto inverse_volume = work_.cells.inverse_volume.along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double found =
          old[n] + carried * (predicted[n] - old[n]) + dt * inverse_volume[n] * gain[n];
      result[n] = (found - now[n]) / ((1 + damping) * capacity[n]);
    }
  }
}

void Store::follow(const Field& increment) {
  if (!through_ || !through_->pulls()) return;
  for (const auto [first, end] : layout_.spans()) {
    for (Index n = first; n < end; ++n) held_[n] += capacity_[n] * increment[n];
  }
}

template <bool Fed, bool Judged, bool Weighted>
double Store::add_inflow(Rows rows, const Change& change, const Field& inflow,
                         Field& content) const {
  const MassArrays<Fed> mass(work_);
  const double dt = change.step.implicit_dt();
  const double carried = 1 - change.step.implicit_share();
  const double datum = datums_.content;
  const double* gain = inflow.data();
  const double* old = change.old.data();
  const double* predicted = change.predicted.data();
  const double* weight = Weighted ? change.weight->data() : nullptr;
  double* result = content.data();
  double squares = 0;
  for (const Row row : rows) {
    const auto volume = work_.cells.volume.along(row);
    const auto inverse_volume = work_.cells.inverse_volume.along(row);
#pragma omp simd reduction(+ : squares)
    for (Index n = row.start; n < row.end(); ++n) {
      const double expected = predicted[n] - old[n];
      double found = carried * mass.earlier(n) * expected + dt * inverse_volume[n] * gain[n];
      if constexpr (Fed)
        found = (found + (mass.start(n) - mass.next(n)) * (old[n] - datum)) / mass.next(n);
      const double error = (Weighted ? weight[n] : 1) * mass.next(n) * (found - expected);
      if constexpr (Judged) squares += volume[n] * error * error;
      result[n] = old[n] + found;
    }
  }
  return squares;
}

template <bool Fed>
double Store::add_inflow(Rows rows, const Change& change, const Field& inflow,
                         Field& content) const {
  if (holds_heat_) return add_inflow<Fed, false, false>(rows, change, inflow, content);
  if (change.weight != nullptr) return add_inflow<Fed, true, true>(rows, change, inflow, content);
  return add_inflow<Fed, true, false>(rows, change, inflow, content);
}

void Store::update(const Change& change, const Field& solved, Field& inflow, Field& content) {
  if (through_) carried_in_ = through_->bring(held_, solved, datums_, inflow);
  const Rows rows = work_.melt.rows();
  squared_error_ = through_ ? add_inflow<true>(rows, change, inflow, content)
                            : add_inflow<false>(rows, change, inflow, content);
  if (holds_heat_) add_inflow<false>(work_.dry_rows, change, inflow, content);
}

}  // namespace ingot
