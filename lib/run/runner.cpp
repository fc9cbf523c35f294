#include "run/runner.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/checkpoint.hpp"
#include "io/progress.hpp"
#include "io/snapshot.hpp"
#include "io/snapshot_start.hpp"
#include "petsc/collective.hpp"
#include "run/advisor.hpp"
#include "run/recorder.hpp"
#include "run/resources.hpp"
#include "run/resume.hpp"
#include "run/snapshot_plan.hpp"
#include "run/stopping.hpp"
#include "run/summary.hpp"

namespace ingot {
namespace {

/// One job of a run: from the start or a checkpoint, to the end, a stop or a failure.
class Job {
 public:
  Job(MPI_Comm comm, const Case& input, const RunOptions& options, const std::string& label,
      WarningsFile& warnings)
      : comm_(comm),
        options_(options),
        path_(options.output.empty() ? fs::path("results") / input.name : fs::path(options.output)),
        simulation_(comm, options.resume ? case_to_resume(comm, input, path_) : input),
        progress_(rank_of(comm) == 0 && !options.quiet, label) {
    for (const std::string& warning : region_warnings(simulation_.regions(), input))
      warn(comm, warning);
    open_folder();
    recorder_.emplace(simulation_, path_, folder_.get(), ledger_, warnings);
  }

  Status run(const StepCallback& after_step) {
    try {
      announce();
      return conclude(advance(after_step));
    } catch (const Error& error) {
      salvage(error);
      if (error.status() != Status::numerical_failure || !saved_) throw;
      throw Error(error.status(), fmt::format("{}. The last good state is saved in {}",
                                              error.what(), path_.string()));
    }
  }

 private:
  [[nodiscard]] std::vector<std::string> draft_inputs() const {
    std::vector<std::string> names;
    for (const InputFile& file : simulation_.input().files) {
      require_unchanged(file);
      folder_->draft_input(file.source, names.emplace_back(file.copy));
    }
    return names;
  }

  void open_folder() {
    on_root(comm_, [&] { folder_ = std::make_unique<ResultsFolder>(path_); });
    require_shared_folder(comm_, path_);
    if (options_.resume) {
      if (auto ledger = resume(simulation_, path_)) {
        ledger_ = std::move(*ledger);
        saved_ = true;
        on_root(comm_, [&] { folder_->publish_inputs(draft_inputs()); });
        return;
      }
    }
    const std::optional<fs::path>& start = simulation_.input().initial_snapshot;
    if (start) start_from_snapshot(simulation_);
    on_root(comm_, [&] {
      if (!folder_->own_files().empty() && !options_.resume && !options_.overwrite) {
        throw Error(Status::bad_input, path_.string() +
                                           " already holds results; use --resume to go on, "
                                           "--overwrite to replace them, or another --output");
      }
      std::vector<std::string> inputs = draft_inputs();  // they may be among the files that go
      if (start) folder_->draft_input(*start, inputs.emplace_back(initial_snapshot_name));
      if (options_.resume && fs::exists(path_ / snapshot_path(1))) {
        warn(comm_,
             "there is no checkpoint, so the run starts afresh; the earlier results are now in " +
                 folder_->set_aside().string());
      }
      folder_->remove_own_files();
      folder_->publish_inputs(inputs);
    });
  }

  void announce() {
    const Case& input = simulation_.input();
    const Triple cells = input.domain.cells();
    progress_.say(fmt::format("{}: {} cells on {} rank{}, into {}", input.name,
                              fmt::join(cells.begin(), cells.begin() + input.domain.dim, " x "),
                              size_of(comm_), size_of(comm_) > 1 ? "s" : "", path_.string()));
    if (ledger_.snapshot_times.empty()) {
      recorder_->log_step();
      recorder_->snapshot(false);
    } else {
      progress_.say(fmt::format("resuming at t = {:.6g} s", simulation_.clock().time));
    }
    first_step_ = simulation_.clock().steps;
    first_traffic_ = petsc::traffic();
  }

  /// The time loop. Returns the reason for stopping early, if any.
  std::string advance(const StepCallback& after_step) {
    const Case& input = simulation_.input();
    const Clock& clock = simulation_.clock();
    StopWatcher stops(comm_, path_, watch_, options_.max_wall_seconds,
                      input.checkpoint.wall_interval);
    StallWatcher stalls(input);
    Advisor advisor(simulation_);
    SnapshotPlan snapshots(simulation_, ledger_);
    double checkpoint_time = next_multiple(clock.time, input.checkpoint.interval);
    while (!simulation_.finished()) {
      simulation_.step(snapshots.next_time());
      saved_ = false;
      recorder_->log_step();
      if (snapshots.take_if_due()) {
        const Stopwatch writing;
        recorder_->snapshot(false);
        snapshot_seconds_ = writing.seconds();
      }
      for (const std::string& advice : advisor.review(ledger_.snapshot_times.size()))
        warn(comm_, advice);
      report_progress();
      try {
        stalls.check(simulation_);
      } catch (const Error&) {
        for (const std::string& advice : advisor.explain_stall()) warn(comm_, advice);
        throw;
      }

      const Verdict verdict =
          stops.poll(after_step && !after_step(step_info()), 3 * snapshot_seconds_);
      if (simulation_.finished()) break;
      if (!verdict.stop_reason.empty()) return verdict.stop_reason;
      if (verdict.checkpoint || clock.time >= checkpoint_time * (1 - 1e-12)) {
        checkpoint();
        checkpoint_time = next_multiple(clock.time, input.checkpoint.interval);
      }
      if (verdict.flush) recorder_->flush(false);
    }
    for (const std::string& advice : advisor.conclude()) warn(comm_, advice);
    return "";
  }

  [[nodiscard]] StepInfo step_info() const {
    const Clock& clock = simulation_.clock();
    const Diagnostics& state = simulation_.diagnostics();
    return {clock.steps,
            clock.time,
            clock.last_step,
            state.solid_fraction,
            state.solutes[0].in_bulk.low,
            state.solutes[0].in_bulk.high,
            simulation_.segregation_index(),
            state.top_speed};
  }

  void report_progress() {
    const StepInfo now = step_info();
    const TimeSettings& time = simulation_.input().time;
    const double done = time.end            ? now.time / *time.end
                        : time.until_steady ? 0
                                            : now.solid_fraction;
    progress_.update(
        {watch_.seconds(), now.time, now.step_size, now.solid_fraction, now.step, done});
  }

  void checkpoint() {
    recorder_->flush(true);
    const petsc::StageTimer timer(simulation_.times(), "checkpoint");
    // Wall times differ between ranks, and a parallel write must not.
    const std::string header = from_root(comm_, [&] {
      return encode({to_yaml(with_digests(simulation_.input())), simulation_.clock(),
                     ledger_.including(simulation_, watch_.seconds())});
    });
    write_checkpoint(path_, simulation_.grid(), simulation_.clock().time, header,
                     simulation_.fields(simulation_.clock().has_trend));
    saved_ = true;
  }

  void summarize(const Outcome& outcome) {
    const auto steps = static_cast<double>(std::max(simulation_.clock().steps - first_step_, 1L));
    const petsc::Traffic now = petsc::traffic();
    const std::string text =
        summary_json(simulation_, ledger_.including(simulation_, watch_.seconds()), outcome,
                     {(now.messages - first_traffic_.messages) / steps,
                      (now.reductions - first_traffic_.reductions) / steps,
                      (now.bytes - first_traffic_.bytes) / steps});
    on_root(comm_, [&] { write_atomically(path_ / "summary.json", text); });
  }

  /// The checkpoint comes before a provisional snapshot: after a signal, time may be short.
  void save_final_state(bool provisional) {
    const std::size_t snapshots = ledger_.snapshot_times.size();
    if (!provisional) recorder_->snapshot(false);
    if (!saved_ || ledger_.snapshot_times.size() > snapshots) checkpoint();
    if (provisional) recorder_->snapshot(true);
  }

  Status conclude(const std::string& stop_reason) {
    const bool stopped = !stop_reason.empty();
    save_final_state(stopped);
    recorder_->flush(false);
    summarize({stopped ? "stopped" : "finished", stop_reason,
               stop_reason == "signal" ? stop_signal_name(comm_) : ""});
    const StepInfo end = step_info();
    const Model& model = simulation_.input().model;
    const std::string composition =
        model.material.has_solute()
            ? fmt::format(", concentration from {:.4g} to {:.4g} wt%{}", end.concentration_min,
                          end.concentration_max,
                          model.material.packing > 1 ? " in sound metal" : "")
            : "";
    progress_.say(fmt::format("{} at t = {:.6g} s after {} steps in {}: {:.1f}% solid{}",
                              stopped ? "stopped (" + stop_reason + ")" : "finished", end.time,
                              end.step, format_duration(watch_.seconds()), 100 * end.solid_fraction,
                              composition));
    progress_.say((stopped ? "--resume goes on from the checkpoint in " : "results are in ") +
                  path_.string());
    return stopped ? Status::stopped : Status::finished;
  }

  /// Saves what can be saved. The first error is the one to report, so later ones only warn.
  void salvage(const Error& cause) {
    const auto attempt = [&](const std::function<void()>& work) {
      try {
        work();
      } catch (const Error& error) {
        if (cause.status() != Status::io_failure) warn(comm_, error.what());
      }
    };
    // After a failed write a snapshot may be missing, which a checkpoint would make permanent.
    if (cause.status() != Status::io_failure) attempt([&] { save_final_state(true); });
    attempt([&] { recorder_->flush(false); });
    attempt([&] { summarize({"failed", cause.what()}); });
  }

  Stopwatch watch_;
  MPI_Comm comm_;
  const RunOptions& options_;
  fs::path path_;
  Simulation simulation_;
  Progress progress_;
  std::unique_ptr<ResultsFolder> folder_;
  Ledger ledger_;
  std::optional<Recorder> recorder_;
  bool saved_ = false;  ///< whether the newest checkpoint holds the present state
  double snapshot_seconds_ = 0;
  long first_step_ = 0;
  petsc::Traffic first_traffic_;
};

}  // namespace

ShippedFile read_on_root(MPI_Comm comm, const std::string& source, std::string_view folder) {
  ShippedFile file;
  on_root(comm, [&] { file = read_file_or_shipped(source, folder); });
  broadcast(comm, file.name);
  broadcast(comm, file.text);
  return file;
}

FileReader reader_on_root(MPI_Comm comm) {
  return FileReader(
      [comm](const std::function<std::string()>& read) { return from_root(comm, read); });
}

Case load_case(MPI_Comm comm, const RunOptions& options) {
  const ShippedFile file = read_on_root(comm, options.case_source, "cases");
  return parse_case(file.text, file.name, options.overrides, reader_on_root(comm));
}

Status run_case(MPI_Comm comm, const Case& input, const RunOptions& options,
                const StepCallback& after_step, const std::string& label) {
  if (options.resume && options.overwrite) {
    throw Error(Status::bad_input, "--resume and --overwrite exclude each other");
  }
  WarningsFile warnings;
  for (const std::string& slip : likely_slips(input)) warn(comm, slip);
  require_resources(comm, input);
  const OwnedComm own(comm, 0);  // so that halo messages cannot meet the caller's
  return Job(own, input, options, label, warnings).run(after_step);
}

}  // namespace ingot
