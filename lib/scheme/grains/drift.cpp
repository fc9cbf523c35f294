#include "scheme/grains/drift.hpp"

#include <cmath>

#include "assembly/convection.hpp"
#include "assembly/diffusion.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// Less solid than this is rounding, and is not moved.
constexpr double trace_of_grains = 1e-9;
/// Keeps the rows of a solid cell regular.
constexpr double least_slurry = 1e-6;

/// Hunt's: grains stop a columnar front once they fill this share of what they would when packed.
constexpr double blocking_share = 0.49;

}  // namespace

Drift::Drift(Workspace& work, const Model& model)
    : work_(work),
      material_(model.material),
      memories_(model.closure->memories()),
      locked_solid_((1 - 1e-9) * model.grains->packed_mass()),
      sieve_(work.regions, *model.grains),
      solver_(work.melt_solvers(), "solute", false),
      fixed_(work.layout, 1),
      loose_(work.layout),
      start_(work.layout),
      moved_(work.layout),
      heat_(work.layout),
      history_(memories_.size(), Field(work.layout)) {
  if (!work.eddies) return;
  mixing_ = Stencil(work.layout, Stencil::symmetric);
  mixing_rows_ = DiffusionRows::view_of(work.layout, mixing_);
}

double Drift::mobile(Index n) const { return std::max(1 - fixed_[n], least_slurry); }

// As the rest of its history, fixed solid follows a pull by a cell at most.
Drift::Standing Drift::standing(const Step& step, const States& states, Index n,
                                const Triple& cell) const {
  const State& old = states.old;
  const auto amounts = [&](Index at) -> Standing {
    const double fixed = old.mass_at(at) * (1 - old.looseness[at]) *
                         material_.solid_by_mass(old.liquid_fraction[at]);
    return {fixed, fixed * old.equiaxed[at]};
  };
  Standing found = amounts(n);
  if (work_.feeding && work_.feeding->pull().speed() > 0) {
    const Pull& pull = work_.feeding->pull();
    const Standing above = pull.is_followed(n, cell) ? amounts(n + pull.up()) : Standing{};
    const double moved = std::min(pull.courant(cell, step.dt), 1.0);
    found = {std::lerp(found.fixed, above.fixed, moved),
             std::lerp(found.equiaxed, above.equiaxed, moved)};
  }
  return {std::min(found.fixed / states.next.mass_at(n), 1.0),
          found.fixed > 0 ? found.equiaxed / found.fixed : 0};
}

// Grains are taken to go on growing as in the last step, so that the flux is that at its end.
bool Drift::find_start(const Step& step, const States& states) {
  double most = 0;
  for_each_cell(work_.regions.metal(), [&](Index n, const Triple& cell) {
    const Standing stays = standing(step, states, n, cell);
    fixed_[n] = stays.fixed;
    states.next.equiaxed[n] = stays.equiaxed;
    const double solid = material_.solid_by_mass(states.old.liquid_fraction[n]);
    const double loose = states.old.looseness[n] * solid;
    const double share = loose / std::max(1 - solid + loose, least_slurry);
    start_[n] = std::clamp(share + step.dt * states.old.grain_growth[n] / mobile(n), 0.0, 1.0);
    loose_[n] = (share - start_[n]) * mobile(n);
    most = std::max(most, start_[n]);
  });
  work_.grid.halo().exchange(fixed_);
  return max_over_ranks(work_.grid.comm(), most) > trace_of_grains && step.flows;
}

void Drift::follow_eddies(const Eddies& eddies) {
  const Loan diffusivity = work_.fields.borrow("diffusivity");
  for (const auto [first, end] : work_.melt.spans()) {
    for (Index n = first; n < end; ++n) (*diffusivity)[n] = eddies.diffusivity(n);
  }
  couple_in_series(work_.melt, work_.cells, *diffusivity, mixing_);
}

// The slurry's own balance is taken off, which leaves each value a mean of those upstream.
void Drift::assemble(const Step& step, const States& states, Stencil& matrix) const {
  const Layout& layout = work_.melt;
  matrix.set_symmetry(Stencil::general);
  assemble_transport(layout, layout.rows(), mixing(), work_.flux, matrix);
  balance_couplings(layout.dim(), layout.rows(), matrix);
  sieve_.close(matrix);
  const Pull* pull = work_.feeding ? &work_.feeding->pull() : nullptr;
  for_each_cell(layout.rows(), [&](Index n, const Triple& cell) {
    matrix.centre()[n] += work_.cells.volume.at(cell) * states.old.mass_at(n) * mobile(n) / step.dt;
    if (pull == nullptr || pull->speed() == 0 || !work_.regions.is_metal(n)) return;
    const bool followed = pull->is_followed(n, cell);
    const double inflow = pull->flow(cell) * (followed ? mobile(n + pull->up()) : 1);
    matrix.centre()[n] += inflow;
    if (followed) matrix.upper(pull->axis())[n] -= inflow;
  });
}

void Drift::advect(const Step& step, const States& states, Stencil& matrix, bool again,
                   Field& value) {
  const Layout& layout = work_.melt;
  const Loan rhs = work_.fields.borrow("imbalance");
  const Loan change = work_.fields.borrow("increment");
  work_.melt_grid.halo().exchange(value);
  multiply(layout, layout.rows(), matrix, value, *rhs);
  for_each_cell(layout.rows(), [&](Index n, const Triple& cell) {
    const double held = work_.cells.volume.at(cell) * states.old.mass_at(n) * mobile(n) * value[n];
    (*rhs)[n] = held / step.dt - (*rhs)[n];
  });
  solver_.solve(matrix, *rhs, *change,
                {.noise = 1e-6 * trace_of_grains / step.dt, .same_matrix = again});
  for (const Row& row : work_.regions.metal()) {
    for (Index n = row.start; n < row.end(); ++n) value[n] = std::max(value[n] + (*change)[n], 0.0);
  }
}

// Loose and fixed solid of one cell have the same mean properties.
void Drift::carry_history(const Step& step, const States& states, Stencil& matrix) {
  const State& old = states.old;
  const ConstCells base = work_.remembered(old);
  const Loan amount = work_.fields.borrow("what grains remember");
  for (std::size_t index = 0; index < memories_.size(); ++index) {
    const Memory::Kind kind = memories_[index].kind;
    const double* before = base.history[index];
    Field& after = history_[index];
    std::copy_n(before, work_.layout.padded_cells(), after.data());
    if (kind == Memory::Kind::label) continue;
    const auto held = [&](const double* values, Index n) {
      return kind == Memory::Kind::primary_limit ? 1 - values[n] : values[n];
    };
    const auto in_solid = [&](Index n) {
      const double solid = material_.solid_by_mass(old.liquid_fraction[n]);
      return solid > trace_of_grains ? held(old.history[index].second.data(), n) / solid : 0;
    };
    amount->fill(0, work_.melt);
    for_each_cell(work_.regions.metal(),
                  [&](Index n, const Triple& /*cell*/) { (*amount)[n] = start_[n] * in_solid(n); });
    advect(step, states, matrix, true, *amount);
    for_each_cell(work_.regions.metal(), [&](Index n, const Triple& /*cell*/) {
      if (old.looseness[n] == 0 && moved_[n] < trace_of_grains) return;
      const double staying = fixed_[n] > 0 ? (1 - old.looseness[n]) * held(before, n) : 0;
      const double all = staying + loose_[n] * (*amount)[n] / std::max(moved_[n], trace_of_grains);
      after[n] = kind == Memory::Kind::primary_limit
                     ? std::max(1 - all, std::min(before[n], least_slurry))
                     : all;
    });
  }
  work_.moved_history = &history_;
}

// The count is of the whole cell, and what flows is that of its slurry.
void Drift::carry_count(const Step& step, const States& states, Stencil& matrix) {
  Field& count = states.next.grain_count;
  for_each_cell(work_.regions.metal(),
                [&](Index n, const Triple& /*cell*/) { count[n] /= mobile(n); });
  advect(step, states, matrix, true, count);
  for_each_cell(work_.regions.metal(),
                [&](Index n, const Triple& /*cell*/) { count[n] *= mobile(n); });
}

void Drift::find_heat(const State& lagged) {
  const Loan lack = work_.fields.borrow("heat that grains lack");
  lack->fill(0, work_.melt);
  for_each_cell(work_.regions.metal(), [&](Index n, const Triple& /*cell*/) {
    if (moved_[n] > 0) (*lack)[n] = -moved_[n] * material_.latent_heat(lagged.temperature[n]);
  });
  work_.melt_grid.halo().exchange(*lack);
  net_inflow(work_.melt, work_.melt.rows(), mixing(), work_.flux, *lack, 0, heat_);
  sieve_.hold_back([&](Index n) { return -material_.latent_heat(lagged.temperature[n]); }, heat_);
}

void Drift::carry(const Step& step, const States& states) {
  const auto timer = work_.time("grains");
  const bool moves = find_start(step, states);
  const Loan matrix = work_.matrices.borrow("grains");
  moved_.copy_from(start_, work_.melt);
  sieve_.clear();
  if (moves) {
    if (work_.eddies) follow_eddies(*work_.eddies);
    sieve_.follow(work_.melt, work_.flux, states.old);
    if (work_.feeding) sieve_.open_along(work_.feeding->under_ceiling());
    assemble(step, states, *matrix);
    advect(step, states, *matrix, false, moved_);
  }
  for_each_cell(work_.regions.metal(), [&](Index n, const Triple& /*cell*/) {
    moved_[n] = std::min(moved_[n], 1.0);
    loose_[n] = std::max(loose_[n] + moved_[n] * mobile(n), 0.0);
  });
  Field& count = states.next.grain_count;
  if (!count.empty()) count.copy_from(states.old.grain_count, work_.melt);
  if (!moves) return heat_.fill(0, work_.melt);
  work_.melt_grid.halo().exchange(moved_);
  sieve_.weigh(moved_);
  find_heat(states.lagged);
  carry_history(step, states, *matrix);
  if (!count.empty()) carry_count(step, states, *matrix);
}

// New solid brings as many grains as nucleate, unless the cell has more. Grains that melt away in
// one step are lost.
void Drift::grow(const Step& step, const GrainPacking& packing, State& next) const {
  for_each_cell(work_.regions.metal(), [&](Index n, const Triple& cell) {
    const double solid = material_.solid_by_mass(next.liquid_fraction[n]);
    const bool columnar = next.liquid_fraction[n] > 0 && packing.is_columnar(next, n, cell);
    const double to_grains =
        columnar ? std::min(loose_[n] / (blocking_share * locked_solid_), 1.0) : 1;
    const double loose =
        std::clamp(loose_[n] + to_grains * (solid - fixed_[n] - loose_[n]), 0.0, solid);
    const bool was_locked = loose_[n] < trace_of_grains && fixed_[n] >= locked_solid_;
    next.looseness[n] = was_locked ? 0 : solid > 0 ? loose / solid : columnar ? 0 : 1;
    next.grain_growth[n] = was_locked ? 0 : (loose - loose_[n]) / step.dt;
    if (!was_locked && solid - loose > fixed_[n]) next.equiaxed[n] *= fixed_[n] / (solid - loose);
    if (next.grain_count.empty()) return;
    double& count = next.grain_count[n];
    const double fresh = std::max(loose - loose_[n], 0.0) / (loose + vanishing);
    count = loose > 0 && !was_locked ? std::lerp(count, std::max(count, 1.0), fresh) : 0;
  });
}

}  // namespace ingot
