#include "run/resume.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "formats/text.hpp"
#include "ingot/error.hpp"
#include "input/sections/sections.hpp"
#include "io/checkpoint.hpp"
#include "io/snapshot_start.hpp"
#include "observe/hot_tearing.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

constexpr std::uint64_t last_format_of_whole_cells = 2;
constexpr std::uint64_t last_format_without_tearing = 3;

bool is_there(MPI_Comm comm, const fs::path& file) {
  return !from_root(comm, [&] { return fs::exists(file) ? "there" : ""; }).empty();
}

/// A snapshot that has gone since the run began is taken to be the same.
bool starts_alike(MPI_Comm comm, const Node& stored, const Case& input, const fs::path& folder) {
  const bool from_snapshot = stored["initial"].find("from") != nullptr;
  if (!from_snapshot || !input.initial_snapshot)
    return from_snapshot == input.initial_snapshot.has_value();
  const fs::path& named = *input.initial_snapshot;
  const fs::path copy = folder / inputs_folder / initial_snapshot_name;
  return !from_root(comm, [&] {
            const bool differs =
                fs::is_regular_file(named) && fs::exists(copy) && !same_contents(named, copy);
            return differs ? "" : "alike";
          }).empty();
}

/// Whether a changed key would make the stored fields mean something else.
bool redefines_state(const std::string& path) {
  if (path.starts_with("regions")) return path.find("].thermal.") == std::string::npos;
  if (path.starts_with("materials")) return path.find(".conductivity") == std::string::npos;
  return path.starts_with("alloy") || path.starts_with("domain") || path.starts_with("initial");
}

bool is_physical(const std::string& path) {
  const std::array sections = {"boundaries", "gravity",   "numerics",   "pull",
                               "regions",    "materials", "interfaces", "sources"};
  return std::ranges::any_of(sections,
                             [&](const char* section) { return path.starts_with(section); });
}

/// Returns whether the physics that the run goes on with has changed.
bool require_continuation(MPI_Comm comm, const CheckpointHeader& header, const Case& input,
                          const fs::path& file) {
  const Node stored = resolve_stored_case(parse_yaml(header.case_text, file));
  const bool same_faces = make_domain(stored["domain"]).faces == input.domain.faces;
  std::vector<std::string> refused;
  std::vector<std::string> physical;
  for (const std::string& path : differences(stored, with_digests(input))) {
    if (path.ends_with(".preset")) continue;  // its values are compared one by one
    if (path == "initial.from") continue;     // and this by its contents
    if (same_faces && (path.starts_with("domain.grading") || path == "domain.origin")) continue;
    if (redefines_state(path)) {
      refused.push_back(path);
    } else if (is_physical(path)) {
      physical.push_back(path);
    }
  }
  const fs::path folder = file.parent_path();
  if (!starts_alike(comm, stored, input, folder)) refused.emplace_back("initial.from");
  if ((number_if_any(stored.find("pull")).value_or(0) > 0) != (input.model.pull > 0))
    refused.emplace_back("whether it is pulled");
  if (periodic_axes(stored["boundaries"]) != input.domain.periodic)
    refused.emplace_back("the periodic boundaries");
  if (!refused.empty()) {
    throw Error(
        Status::bad_input,
        fmt::format("cannot resume from {}: the case differs from it in {}. The stored run "
                    "still resumes from its own case: ingot run {} --output {} --resume. Or "
                    "start again with --overwrite or another --output",
                    file.string(), fmt::join(refused, ", "),
                    shell_word((folder / "case.yaml").string()), shell_word(folder.string())));
  }
  if (input.time.end && *input.time.end < header.clock.time) {
    input.resolved["time"]["end"].fail(
        fmt::format("{} is already at t = {} s", file.string(), header.clock.time));
  }
  if (!physical.empty()) {
    warn(comm, fmt::format("from t = {:.6g} s the run goes on with a changed {}", header.clock.time,
                           fmt::join(physical, ", ")));
  }
  return !physical.empty();
}

Ledger load(Simulation& simulation, const fs::path& file) {
  MPI_Comm comm = simulation.grid().comm();
  CheckpointHeader header = decode_header(read_checkpoint_header(comm, file), simulation.clock());
  const bool changed = require_continuation(comm, header, simulation.input(), file);
  const std::uint64_t format = read_checkpoint_format(comm, file);
  const bool in_whole_cells = format <= last_format_of_whole_cells;
  const bool recut = in_whole_cells && simulation.regions().cuts_cells();
  if (changed) header.clock.changed_at = header.clock.time;
  if (changed || recut) header.clock.steady = header.clock.has_trend = false;
  if (in_whole_cells && simulation.input().model.feeds()) header.clock.has_trend = false;
  if (changed && simulation.input().time.until_steady) {
    // Its last steps were mere iterations, far too long to follow a change.
    header.clock.planned_step = simulation.clock().planned_step;
    header.clock.swings = {};
    header.clock.stalls = {};
    header.clock.planned_limit = simulation.clock().planned_limit;
  }
  NamedFields fields = simulation.fields(header.clock.has_trend);
  if (format <= last_format_without_tearing) {
    std::erase_if(fields, [](const auto& field) {
      return std::ranges::count(HotTearing::names, field.first) > 0;
    });
  }
  if (!checkpoint_has(comm, file, "swirl")) {
    std::erase_if(fields, [](const auto& field) { return field.first.ends_with("swirl"); });
  } else if (!simulation.input().model.swirls) {
    warn(comm, lost_swirl);
  }
  read_checkpoint_fields(file, simulation.grid(), fields);
  simulation.restore(header.clock);
  if (recut) {
    simulation.reopen_budgets();
    warn(comm,
         fmt::format("this run counted the cells that a surface cuts as whole; from t = "
                     "{:.6g} s they have their true volumes. Run it afresh for the best result",
                     header.clock.time));
  }
  return header.ledger;
}

}  // namespace

Case case_to_resume(MPI_Comm comm, const Case& input, const fs::path& folder) {
  for (const fs::path& file : {folder / newest_checkpoint, folder / previous_checkpoint}) {
    if (!is_there(comm, file)) continue;
    try {
      const CheckpointHeader header = decode_header(read_checkpoint_header(comm, file), {});
      return continuing(resolve_stored_case(parse_yaml(header.case_text, file)), input);
    } catch (const Error& error) {
      if (error.status() != Status::io_failure) throw;  // resume() reports the damage
    }
  }
  return input;
}

std::optional<Ledger> resume(Simulation& simulation, const fs::path& folder) {
  MPI_Comm comm = simulation.grid().comm();
  const fs::path newest = folder / newest_checkpoint;
  std::vector<std::string> faults;
  for (const fs::path& file : {newest, folder / previous_checkpoint}) {
    if (!is_there(comm, file)) continue;
    Ledger ledger;
    try {
      ledger = load(simulation, file);
    } catch (const Error& error) {
      if (error.status() != Status::io_failure) throw;
      faults.push_back(file.string() + " is damaged: " + error.what());
      continue;
    }
    if (file != newest) {
      warn(comm, fmt::format("{}; going on from the previous checkpoint, at t = {:.6g} s",
                             faults.empty() ? newest.string() + " is missing" : faults[0],
                             simulation.clock().time));
      // Out of the way, or the next checkpoint would keep it in place of the sound one.
      on_root(comm, [&] {
        if (!faults.empty()) fs::rename(newest, folder / "checkpoint.damaged.h5");
      });
    }
    return ledger;
  }
  if (faults.empty()) return std::nullopt;
  throw Error(Status::io_failure,
              fmt::format("cannot resume: {}. Nothing was changed; --overwrite starts again",
                          fmt::join(faults, "; ")));
}

}  // namespace ingot
