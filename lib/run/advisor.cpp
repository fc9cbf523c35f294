#include "run/advisor.hpp"

#include <fmt/format.h>

#include <cmath>

#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// Flow under this Peclet number carries next to no heat.
constexpr double resting_peclet = 0.01;

/// The e-folds after which a melt at rest is reported. If nothing disturbs it, that is before the
/// solvers' noise can start it; if something does, after even rounding would have.
constexpr double undisturbed_growth = 3;
constexpr double disturbed_growth = 60;

/// The front is looked at whenever the solid fraction has gained this much, and reported when it
/// has been sharp three times in a row. A chill's first skin is sharp only once.
constexpr double front_check_interval = 0.05;
constexpr int sharp_checks = 3;

/// A front is sharp where the liquid fraction passes both of these within one cell.
constexpr double nearly_solid = 0.2;
constexpr double nearly_liquid = 0.99;

/// Steps times cells on each rank: about a minute with the default preset.
constexpr double long_run = 6e7;

/// Whether most of the front is sharp. Collective.
bool has_sharp_front(const RegionMap& regions, const Field& fraction) {
  const Grid& grid = regions.grid();
  std::array<double, 2> counts{};  // of cells in the front, and of those where it is sharp
  const Layout& layout = grid.layout();
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    double low = fraction[n];
    double high = fraction[n];
    for (int wall = 0; wall < 2 * grid.dim(); ++wall) {
      const int axis = wall / 2;
      const int toward = 2 * (wall % 2) - 1;
      if (grid.domain().width(axis, grid.start()[axis] + cell[axis] + toward) == 0) continue;
      if (!regions.is_metal(n + toward * layout.stride(axis))) continue;
      low = std::min(low, fraction[n + toward * layout.stride(axis)]);
      high = std::max(high, fraction[n + toward * layout.stride(axis)]);
    }
    if (fraction[n] > nearly_liquid || high <= nearly_liquid) return;
    counts = {counts[0] + 1, counts[1] + (low < nearly_solid ? 1 : 0)};
  });
  sum_over_ranks(grid.comm(), counts);
  return counts[1] > counts[0] / 2;
}

}  // namespace

Advisor::Advisor(const Simulation& simulation)
    : simulation_(simulation),
      next_front_check_(simulation.diagnostics().solid_fraction + front_check_interval) {}

void Advisor::say_once(const std::string& kind, const std::string& text) {
  if (said_.insert(kind).second) news_.push_back(text);
}

void Advisor::watch_rest() {
  const Case& input = simulation_.input();
  const Overturning& layers = simulation_.overturning();
  const double peclet =
      simulation_.diagnostics().top_speed * layers.depth / input.model.material.thermal_diffusivity;
  growth_at_rest_ += layers.growth_rate * simulation_.clock().last_step;
  if (peclet > resting_peclet || layers.growth_rate == 0) growth_at_rest_ = 0;
  const bool disturbed = input.initial.amplitude != 0;
  if (growth_at_rest_ < (disturbed ? disturbed_growth : undisturbed_growth)) return;
  say_once(
      "rest",
      fmt::format("at t = {:.6g} s the melt is still at rest, although a layer {:.3g} m deep is "
                  "top-heavy at about {:.2g} times the Rayleigh number of onset. A real melt "
                  "would convect; this one will do so late or never. {}",
                  simulation_.clock().time, layers.depth, layers.criticality,
                  disturbed ? "The perturbation has died away or does not change the density; "
                              "start nearer this time, or disturb a wall with a patch"
                            : "Disturb it with initial.perturbation: {type: random}"));
}

void Advisor::watch_front() {
  const Alloy& alloy = simulation_.input().alloy;
  const double solid_fraction = simulation_.diagnostics().solid_fraction;
  if (!alloy.has_solute() || solid_fraction < next_front_check_) return;
  next_front_check_ = solid_fraction + front_check_interval;
  // Much eutectic makes a sharp front too, but one that rightly keeps its solute.
  const Closure& closure = *simulation_.input().model.closure;
  LoneCell frozen(alloy.solutes());
  closure.cool_to(frozen.cells(), 0, absolute_zero, 0);
  if (closure.eutectic_fraction(frozen.cells().as_const(), 0) > nearly_solid) return;
  const bool sharp = has_sharp_front(simulation_.regions(), simulation_.state().liquid_fraction);
  sharp_fronts_ = sharp ? sharp_fronts_ + 1 : 0;
  if (sharp_fronts_ < sharp_checks) return;
  say_once(
      "front",
      fmt::format("at t = {:.6g} s the freezing front is thinner than a cell. The model takes "
                  "each freezing cell for a mush, which keeps the solute between its dendrites. "
                  "If the real front is planar it pushes that solute ahead, and the solid here "
                  "may hold far too much. {}; see \"Planar fronts\" in docs/model.md",
                  simulation_.clock().time,
                  alloy.solid_mixing > 0 || alloy.liquid_diffusivity == 0
                      ? "Use `alloy.microsegregation: scheil` with a liquid_diffusivity, and "
                        "refine the grid across the front"
                      : "Take it as an upper estimate"));
}

void Advisor::watch_preset() {
  const Case& input = simulation_.input();
  if (input.solver_preset != "gamg" || simulation_.counts()[1].solves == 0) return;
  const double steps = input.time.step && input.time.end
                           ? *input.time.end / *input.time.step
                           : static_cast<double>(simulation_.clock().steps);
  if (steps * input.domain.cell_count() / size_of(simulation_.grid().comm()) < long_run) return;
  say_once(
      "preset",
      "this is a long run, and `solver.preset: fast` would give the same answer about three times "
      "sooner. --resume can change the preset");
}

void Advisor::watch_snapshots(std::size_t snapshots) {
  const Case& input = simulation_.input();
  if (input.time.end || !input.output.interval) return;  // the count was known before the run
  const auto count = static_cast<double>(snapshots);
  const double limit = input.output.too_many_snapshots();
  const double done = input.time.until_steady ? 1 : simulation_.diagnostics().solid_fraction;
  if (count < limit / 10 || count <= limit * done) return;
  say_once("snapshots", fmt::format("{:g} s between snapshots has made {} of them by t = {:.6g} s; "
                                    "`output.interval: auto` gives a few dozen in all",
                                    *input.output.interval, snapshots, simulation_.clock().time));
}

// A solver reads some of its options only when it first runs, and a melt that starts solid does not
// flow at once.
void Advisor::watch_options(bool finished) {
  const auto counts = simulation_.counts();
  const auto solved = static_cast<int>(std::count_if(
      counts.begin(), counts.end(), [](const SolverCounts& each) { return each.solves > 0; }));
  if (std::exchange(equations_solved_, solved) == solved && !finished) return;
  const auto warn_of = [&](const std::string& option, const std::string& why) {
    say_once(option, "nothing has used the PETSc option " + option + "; " + why);
  };
  for (const std::string& option : simulation_.unused_options()) {
    const auto* equation =
        std::find_if(equation_names.begin(), equation_names.end(),
                     [&](auto name) { return option.starts_with(fmt::format("-{}_", name)); });
    if (equation == equation_names.end() || counts[equation - equation_names.begin()].solves > 0) {
      warn_of(option, "is it misspelt, or meant for another solver type?");
    } else if (finished) {
      warn_of(option, fmt::format("this run never had to solve for {}", *equation));
    }
  }
}

std::vector<std::string> Advisor::review(std::size_t snapshots) {
  watch_options(false);
  watch_rest();
  watch_front();
  watch_preset();
  watch_snapshots(snapshots);
  return std::exchange(news_, {});
}

std::vector<std::string> Advisor::conclude() {
  if (equations_solved_ > 0) watch_options(true);
  return std::exchange(news_, {});
}

}  // namespace ingot
