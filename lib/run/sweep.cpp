#include "run/sweep.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <iostream>
#include <map>

#include "io/csv.hpp"
#include "io/folder.hpp"
#include "petsc/collective.hpp"
#include "petsc/launch.hpp"
#include "run/resources.hpp"
#include "run/runner.hpp"
#include "run/stopping.hpp"
#include "run/summary.hpp"

namespace ingot {
namespace {

/// Why a member could not start, for the table: such a member has no summary.
constexpr const char* error_note = "error.txt";

/// A limit of zero seconds would mean none.
constexpr double no_time_left = 1e-3;

static_assert(Status::stopped > Status::io_failure,
              "a stop outranks any failure, so that the sweep is resumed");

std::vector<std::string> setting_keys(const std::vector<Member>& members) {
  std::vector<std::string> keys;
  for (const Member& member : members) {
    for (const auto& [key, value] : member.settings) {
      if (std::count(keys.begin(), keys.end(), key) == 0) keys.push_back(key);
    }
  }
  return keys;
}

/// From the members' summaries, so the jobs of an array can each bring it up to date.
void write_table(const std::vector<Member>& members, SweepResult& result) {
  const fs::path folder = result.folder;
  const std::vector<std::string> measures = {"status",
                                             "cells",
                                             "steps",
                                             "wall_seconds",
                                             "time",
                                             "solidification_time",
                                             "concentration_min",
                                             "concentration_max",
                                             "segregation_index",
                                             "solute_error",
                                             "energy_error",
                                             "reason"};
  const std::vector<std::string> keys = setting_keys(members);
  File guard(folder / ".ingot.lock", O_RDWR | O_CREAT);
  static_cast<void>(guard.lock(true));  // without locks, the last job to finish still has it right

  std::vector<std::string> cells = {"member"};
  cells.insert(cells.end(), keys.begin(), keys.end());
  cells.insert(cells.end(), measures.begin(), measures.end());
  std::string text = csv_line(cells);
  for (const Member& member : members) {
    std::vector<std::string> values = read_summary(folder / member.name / "summary.json", measures);
    if (values.front().empty()) {
      values.back() = first_line_of(folder / member.name / error_note);
      values.front() = values.back().empty() ? "pending" : "failed";
    }
    if (values.front() == "finished") result.finished.push_back(folder / member.name);
    if (values.front() == "pending" || values.front() == "stopped") result.complete = false;
    std::map<std::string, std::string> settings(member.settings.begin(), member.settings.end());
    cells = {member.name};
    for (const std::string& key : keys) cells.push_back(settings[key]);
    cells.insert(cells.end(), values.begin(), values.end());
    text += csv_line(cells);
  }
  write_atomically(folder / "table.csv", text);
}

Status run_member(MPI_Comm comm, const Member& member, const RunOptions& options) {
  const fs::path note = fs::path(options.output) / error_note;
  try {
    if (rank_of(comm) == 0) unlink(note.c_str());
    return run_case(comm, member.input, options, {}, "[" + member.name + "] ");
  } catch (const Error& error) {
    if (rank_of(comm) == 0) {
      std::cerr << fmt::format("ingot: error: member {}: {}\n", member.name, error.what());
      std::error_code ignored;
      fs::create_directories(options.output, ignored);
      std::ofstream(note) << error.what() << "\n";
    }
    return error.status();
  }
}

void require_fresh(const std::vector<const Member*>& chosen, const fs::path& folder) {
  for (const Member* member : chosen) {
    if (fs::exists(folder / member->name / "history.csv")) {
      throw Error(Status::bad_input,
                  (folder / member->name).string() +
                      " already holds results; use --resume, --overwrite or another --output");
    }
  }
}

/// The members of one group. They are dealt largest first, each to the group with the fewest cells.
std::vector<const Member*> deal(std::vector<const Member*> members, int groups, int group) {
  std::stable_sort(members.begin(), members.end(), [](const Member* a, const Member* b) {
    return a->input.domain.cell_count() > b->input.domain.cell_count();
  });
  std::vector<double> loads(groups);
  std::vector<const Member*> hand;
  for (const Member* member : members) {
    const auto lightest = std::min_element(loads.begin(), loads.end());
    *lightest += member->input.domain.cell_count();
    if (lightest - loads.begin() == group) hand.push_back(member);
  }
  return hand;
}

/// This rank's part of the largest member. One that is too large even alone will fail by itself.
double largest_need(MPI_Comm team, const std::vector<const Member*>& hand) {
  double largest = 0;
  for (const Member* member : hand) {
    if (memory_on_node(team, member->input) > available_memory()) continue;
    largest = std::max(largest, memory_estimate(member->input, size_of(team)) / size_of(team));
  }
  return largest;
}

}  // namespace

std::vector<Member> load_study(MPI_Comm comm, const SweepOptions& options) {
  const std::string& source = options.run.case_source;
  const bool of_case = !options.variations.empty() && find_shipped("cases", source);
  return parse_study(
      read_on_root(comm, source, of_case ? "cases" : "cases/studies"),
      [&](const std::string& base) { return read_on_root(comm, base, "cases"); },
      options.run.overrides, reader_on_root(comm), options.variations);
}

SweepResult sweep(MPI_Comm comm, const SweepOptions& options) {
  const Stopwatch watch;
  const RunOptions& common = options.run;
  const std::vector<Member> members = load_study(comm, options);
  const fs::path folder = common.output.empty() ? "results" / fs::path(common.case_source).stem()
                                                : fs::path(common.output);
  std::vector<const Member*> chosen;
  for (int n = 0; n < std::ssize(members); ++n) {
    if (options.index.value_or(n) == n) chosen.push_back(&members[n]);
  }
  if (chosen.empty()) {
    throw Error(Status::bad_input,
                fmt::format("--index: the members are numbered 0 to {}", members.size() - 1));
  }
  on_root(comm, [&] {
    if (!common.resume && !common.overwrite) require_fresh(chosen, folder);
    fs::create_directories(folder);
  });
  require_shared_folder(comm, folder);

  const int ranks = size_of(comm);
  const int groups =
      std::clamp(ranks / std::max(options.ranks_per_member, 1), 1, static_cast<int>(chosen.size()));
  const int group = rank_of(comm) * groups / ranks;
  const OwnedComm team(comm, group);
  const std::vector<const Member*> hand = deal(chosen, groups, group);
  require_shared_memory(comm, largest_need(team, hand));
  Status worst = Status::finished;
  for (const Member* member : hand) {
    RunOptions own = common;
    own.output = folder / member->name;
    if (common.max_wall_seconds > 0) {
      own.max_wall_seconds = std::max(common.max_wall_seconds - watch.seconds(), no_time_left);
    }
    worst = std::max(worst, run_member(team, *member, own));
    if (worst == Status::stopped) break;
  }

  wait_idly(comm);
  SweepResult result = {
      static_cast<Status>(max_over_ranks(comm, static_cast<double>(worst))), folder, {}, true};
  on_root(comm, [&] { write_table(members, result); });
  return result;
}

}  // namespace ingot
