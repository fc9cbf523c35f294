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
#include "run/teams.hpp"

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

std::vector<int> teams_for(const std::vector<const Member*>& members, int ranks, int least) {
  std::vector<double> costs;
  costs.reserve(members.size());
  for (const Member* member : members) costs.push_back(member->input.domain.cell_count());
  return plan_teams(costs, ranks, std::max(least, 1), [&](int count) {
    return std::ranges::all_of(members, [&](const Member* member) {
      return process_grid(member->input.domain.cells(), count).has_value();
    });
  });
}

/// A member whose claim cannot be written falls to the `first` team, which gives any message.
bool wins_claim(MPI_Comm team, bool first, const fs::path& folder, std::size_t member) {
  const auto claim = [&] {
    try {
      return claim_member(folder, member);
    } catch (const fs::filesystem_error&) {
      return first;
    }
  };
  return max_over_ranks(team, rank_of(team) == 0 && claim() ? 1 : 0) > 0;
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
  std::ranges::stable_sort(chosen, std::greater(),
                           [](const Member* member) { return member->input.domain.cell_count(); });
  on_root(comm, [&] {
    if (!common.resume && !common.overwrite) require_fresh(chosen, folder);
    if (!options.index) clear_claims(folder);
    fs::create_directories(folder);
  });
  require_shared_folder(comm, folder);

  const std::vector<int> teams = teams_for(chosen, size_of(comm), options.ranks_per_member);
  std::size_t group = 0;
  for (int first = teams[0]; first <= rank_of(comm);) first += teams[++group];
  const OwnedComm team(comm, static_cast<int>(group));
  // Its first member, and then all that it may claim.
  std::vector<const Member*> hand = {chosen[group]};
  hand.insert(hand.end(), chosen.begin() + std::ssize(teams), chosen.end());
  require_shared_memory(comm, largest_need(team, hand));
  Status worst = Status::finished;
  for (const Member* member : hand) {
    if (member != hand[0] && teams.size() > 1 &&
        !wins_claim(team, group == 0, folder, member - members.data()))
      continue;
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
  on_root(comm, [&] {
    if (!options.index) clear_claims(folder);
    write_table(members, result);
  });
  return result;
}

}  // namespace ingot
