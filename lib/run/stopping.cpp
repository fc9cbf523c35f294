#include "run/stopping.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <csignal>

#include "ingot/error.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// Wall seconds between looks at the file system.
constexpr double flush_interval = 0.25;

/// On its way to a steady state a field changes by about its own scale. One that travels this many
/// times as far, and no less than before, is going round in circles.
constexpr double restless_travel = 20;

/// Nor will one that still flickers after so many times the wait for the first check.
constexpr double endless_wait = 1e12;

/// Freezing has stalled when a span as long as all before adds less than these shares: of the heat
/// lost so far, and of the liquid left.
constexpr double stalled_heat = 1e-4;
constexpr double stalled_freezing = 1e-3;

volatile std::sig_atomic_t signal_seen = 0;

constexpr std::array<std::pair<int, const char*>, 4> stop_signals = {
    {{SIGTERM, "SIGTERM"}, {SIGINT, "SIGINT"}, {SIGUSR1, "SIGUSR1"}, {SIGXCPU, "SIGXCPU"}}};

void note_signal(int number) {
  if (signal_seen == 0) signal_seen = number;
}

}  // namespace

void catch_stop_signals() {
  struct sigaction action = {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  for (const auto& [number, name] : stop_signals) sigaction(number, &action, nullptr);
  action.sa_handler = SIG_IGN;
  for (const int number : {SIGXFSZ, SIGPIPE}) sigaction(number, &action, nullptr);
}

bool stop_signal_seen() { return signal_seen != 0; }

std::string stop_signal_name(MPI_Comm comm) {
  const double seen = max_over_ranks(comm, signal_seen);
  for (const auto& [number, name] : stop_signals) {
    if (number == seen) return name;
  }
  return "";
}

StopWatcher::StopWatcher(MPI_Comm comm, const fs::path& folder, const Stopwatch& watch,
                         double max_wall_seconds, std::optional<double> checkpoint_wall_interval)
    : comm_(comm),
      stop_file_(folder / "STOP"),
      watch_(watch),
      limit_(max_wall_seconds),
      checkpoint_interval_(checkpoint_wall_interval.value_or(never)),
      last_poll_(watch.seconds()),
      last_checkpoint_(watch.seconds()) {}

Verdict StopWatcher::poll(bool caller_stops, double reserve) {
  static constexpr std::array reasons = {"", "wall_time", "callback", "signal", "stop_file"};
  const double now = watch_.seconds();
  const double step_seconds = now - std::exchange(last_poll_, now);
  const bool flush = now > last_flush_ + flush_interval;
  enum Reason { none, wall_time, callback, signal, stop_file };  // a later one wins
  Reason reason = none;
  if (limit_ > 0 && now + step_seconds + reserve > limit_) reason = wall_time;
  if (caller_stops) reason = callback;
  if (stop_signal_seen()) reason = signal;
  // Removing the file is both the test for it and what lets a later --resume go on.
  if (flush && rank_of(comm_) == 0 && unlink(stop_file_.c_str()) == 0) reason = stop_file;

  std::array<double, 3> votes = {static_cast<double>(reason),
                                 now > last_checkpoint_ + checkpoint_interval_ ? 1.0 : 0.0,
                                 flush && rank_of(comm_) == 0 ? 1.0 : 0.0};
  max_over_ranks(comm_, votes);
  Verdict verdict = {reasons[static_cast<std::size_t>(votes[0])], votes[1] > 0, votes[2] > 0};
  if (verdict.checkpoint) last_checkpoint_ = now;
  if (verdict.flush) last_flush_ = now;
  return verdict;
}

StallWatcher::StallWatcher(const Case& input) {
  const double solidus = input.model.closure->landmarks().solidus;
  patience_ = std::max(0.0, table_times(input.model).back());
  for_each_condition(input.model, [&](const ThermalCondition& condition) {
    if (condition.value.rate < 0) {  // the time that this wall takes to pass the end of freezing
      patience_ = std::max(patience_, (solidus - condition.value.last()) / condition.value.rate);
    }
  });
  constexpr double passages = 20;  // of a pulled casting through its box
  patience_ += std::min(box_diffusion_time(input.model, input.domain),
                        passages * input.domain.longest_side() / (input.model.pull + vanishing));
  if (input.time.end) patience_ = never;
}

void StallWatcher::check_freezing(const Simulation& simulation) const {
  const Clock& clock = simulation.clock();
  const Diagnostics& now = simulation.diagnostics();
  const double lost = clock.initial_enthalpy - now.mean_enthalpy;
  if (mark_enthalpy_ - now.mean_enthalpy <= stalled_heat * std::abs(lost) &&
      now.solid_fraction - mark_solid_ <= stalled_freezing * (1 - now.solid_fraction)) {
    throw Error(
        Status::numerical_failure,
        fmt::format(
            "this case will never solidify: between t = {:.4g} s and {:.4g} s it stopped "
            "losing heat, with {:.3g}% still liquid. Cool it more, or give time.end in seconds",
            mark_time_, clock.time, 100 * (1 - now.solid_fraction)));
  }
}

void StallWatcher::check_settling(const Simulation& simulation) const {
  const double time = simulation.clock().time;
  const bool restless = mark_travel_ >= restless_travel && travel_ >= mark_travel_;
  if (!restless && time < endless_wait * patience_) return;
  std::string cause = "Its flow seems to oscillate; give time.end in seconds";
  if (!restless) {
    cause =
        "Those changes are slight, so that this state may serve; or try a tighter time.tolerance";
  } else if (simulation.input().model.numerics.scheme.layer_stiffening[0] == 0) {
    cause =
        "Long steps of the `published` scheme make a flow oscillate; use `numerics.scheme: "
        "large_step` or a short time.max_step, or give time.end in seconds";
  }
  throw Error(Status::numerical_failure,
              fmt::format("this case does not become steady: between t = {:.4g} s and {:.4g} s it "
                          "went on changing as much as before. {}",
                          mark_time_, time, cause));
}

// Comparing over ever longer spans, each as long as all before, lets cooling be as slow as it
// likes.
void StallWatcher::check(const Simulation& simulation) {
  const double time = simulation.clock().time;
  travel_ += simulation.relative_change();
  if (time < std::max(patience_, 2 * mark_time_) || simulation.finished()) return;
  if (mark_time_ > 0) {
    simulation.input().time.until_steady ? check_settling(simulation) : check_freezing(simulation);
    mark_travel_ = travel_;
  }
  travel_ = 0;
  mark_time_ = time;
  mark_enthalpy_ = simulation.diagnostics().mean_enthalpy;
  mark_solid_ = simulation.diagnostics().solid_fraction;
}

}  // namespace ingot
