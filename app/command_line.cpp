#include "app/command_line.hpp"

#include <CLI/CLI.hpp>

#include "formats/text.hpp"
#include "input/keys.hpp"
#include "input/quantity.hpp"
#include "petsc/launch.hpp"
#include "run/stopping.hpp"
#include "run/summary.hpp"

namespace ingot::app {
namespace {

using PythonCommand = std::pair<const char*, const char*>;
constexpr std::array<PythonCommand, 5> python_commands = {
    {{"preview", "Draw a case without running it"},
     {"plot", "Draw the figures and report.html of a results folder"},
     {"compare", "Compare runs: their differences, profiles and maps"},
     {"fit", "Find the values of keys that best match measurements"},
     {"converge", "Estimate the errors due to the grid and the time steps"}}};

bool is_petsc_option(const std::string& word) {
  return word.size() > 2 && word[0] == '-' &&
         std::isalpha(static_cast<unsigned char>(word[1])) != 0;
}

/// Our words and PETSc's. The word after a PETSc option is its value, unless no other could name
/// the case, so that `ingot run -log_view CASE` works.
struct Arguments {
  explicit Arguments(const Words& words) : petsc{words.front()} {
    const Words with_value = {"--output",           "--set",  "--max-wall-time", "--index",
                              "--ranks-per-member", "--vary", "--column"};
    int positional = 0;
    std::size_t last_value = 0;
    for (std::size_t n = 1; n < words.size(); ++n) {
      const bool more = n + 1 < words.size();
      if (is_petsc_option(words[n])) {
        petsc.push_back(words[n]);
        if (more && !is_petsc_option(words[n + 1]) && !words[n + 1].starts_with("--")) {
          last_value = petsc.size();
          petsc.push_back(words[++n]);
        }
        continue;
      }
      own.push_back(words[n]);
      if (!words[n].starts_with('-')) ++positional;
      if (more && std::count(with_value.begin(), with_value.end(), words[n]) > 0)
        own.push_back(words[++n]);
    }
    if (positional == 1 && last_value > 0) {
      own.push_back(petsc[last_value]);
      petsc.erase(petsc.begin() + static_cast<std::ptrdiff_t>(last_value));
    }
    std::reverse(own.begin(), own.end());  // as CLI11 wants them
  }
  Words own, petsc;
};

void add_source(CLI::App& command, RunOptions& options, const std::string& kind) {
  command
      .add_option(kind == "case" ? "CASE" : "STUDY", options.case_source,
                  "A YAML file, or the name of a shipped " + kind)
      ->required();
  command
      .add_option("--set", options.overrides,
                  "Override a key with a YAML value: 'domain.cells=[50,60]'")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_run_options(CLI::App& command, RunOptions& options) {
  command.add_option("--output", options.output, "The results folder (default: results/NAME)")
      ->type_name("DIR");
  CLI::Option* resume = command.add_flag("--resume", options.resume,
                                         "Go on from the checkpoint, or start if there is none");
  command
      .add_flag("--overwrite", options.overwrite,
                "Replace earlier results in the folder, and keep other files")
      ->excludes(resume);
  command
      .add_option_function<std::string>(
          "--max-wall-time",
          [&options](const std::string& text) {
            options.max_wall_seconds = parse_duration(text, "--max-wall-time");
          },
          "Stop with a checkpoint within this wall-clock time, such as 3h30m")
      ->type_name("TIME");
  command.add_flag("--quiet", options.quiet, "Print no progress");
  command.footer(
      "Single-dash options go to PETSc; the solver prefixes are -momentum_, -pressure_,\n-solute_ "
      "and -energy_.");
}

CLI::App& add_table_command(CLI::App& program, TableOptions& options) {
  CLI::App& table = *program.add_subcommand(
      "table", "Show how a table, a logger's file or a CALPHAD export is read");
  table.add_option("FILE", options.file, "A text file")->required();
  table.add_flag("--json", options.as_json, "Print the description as JSON");
  CLI::Option* measurements =
      table.add_flag("--measurements", options.as_measurements,
                     "Print as JSON what plot and fit would read from it as --data");
  table.add_option("--column", options.columns, "Say what a column holds: 'A.temperature (K)=3'")
      ->type_name("HEADING=COLUMN")
      ->allow_extra_args(false)
      ->needs(measurements);
  return table;
}

/// CLI11 would only say that a subcommand is required.
void require_known_command(const CLI::App& program, const Words& words) {
  if (words.size() < 2 || words[1].starts_with('-')) return;
  Words names;
  for (const CLI::App* command : program.get_subcommands({})) names.push_back(command->get_name());
  if (std::count(names.begin(), names.end(), words[1]) == 0) {
    throw Error(Status::bad_input,
                "there is no command '" + words[1] + "'; " + suggest(words[1], names));
  }
}

}  // namespace

int dispatch(const Words& words) {
  if (words.size() > 1 &&
      std::ranges::count(python_commands, words[1], &PythonCommand::first) > 0) {
    return is_first_process() ? python_command({words.begin() + 1, words.end()}) : 0;
  }
  // Before anything can fail, since a rank that left early would keep the others waiting.
  std::optional<MpiLifetime> mpi;
  if (words.size() > 1 && (words[1] == "run" || words[1] == "sweep" || words[1] == "check")) {
    if (words[1] != "check") catch_stop_signals();
    mpi.emplace();
    require_same_words(words);
  }
  SweepOptions options;
  bool list_only = false;
  bool as_json = false;
  std::string name;
  CLI::App program("ingot predicts how an alloy freezes and where its solute ends up.", "ingot");
  program.set_version_flag("--version",
                           [] { return "ingot " + version() + "\n" + library_versions(); });
  program.require_subcommand(1);
  program.footer(
      "Exit status: 0 finished, 2 bad input, 3 numerical failure, 4 I/O failure,\n85 stopped early "
      "with a checkpoint.");
  CLI::App& run =
      *program.add_subcommand("run", "Solidify a case; start it with mpirun -n N for N MPI ranks");
  add_source(run, options.run, "case");
  add_run_options(run, options.run);
  CLI::App& check = *program.add_subcommand(
      "check", "Validate a case; print it with all defaults, and derived numbers");
  add_source(check, options.run, "case");
  check.add_flag("--json", as_json, "Print a description of the case as JSON instead");
  CLI::App& cases =
      *program.add_subcommand("cases", "List the shipped cases, studies and alloys, or print one");
  cases.add_option("NAME", name, "The one to print; without it, all are listed");
  program.add_subcommand("keys", "Describe every key of a case file")
      ->add_flag("--schema", as_json, "Print a JSON Schema instead, for completion in editors");
  TableOptions table_options;
  const CLI::App& table = add_table_command(program, table_options);
  for (const auto& [command, purpose] : python_commands) program.add_subcommand(command, purpose);
  CLI::App& sweep = *program.add_subcommand(
      "sweep", "Run the cases of a study (its members) and tabulate the results");
  add_source(sweep, options.run, "study");
  add_run_options(sweep, options.run);
  sweep.add_option("--index", options.index,
                   "Run this member alone, counting from 0; for job arrays");
  sweep
      .add_option("--ranks-per-member", options.ranks_per_member,
                  "Give each member at least this many MPI ranks")
      ->check(CLI::PositiveNumber);
  sweep
      .add_option("--vary", options.variations,
                  "Run a study or a case for each value of a key: 'domain.size[1]=[2 mm, 8 mm]'")
      ->type_name("KEY=LIST")
      ->allow_extra_args(false);
  sweep.add_flag("--list", list_only, "Validate and list the members; run none");

  require_known_command(program, words);
  Arguments arguments(words);
  try {
    program.parse(arguments.own);
  } catch (const CLI::Success& request) {
    return is_first_process() ? program.exit(request) : 0;
  } catch (const CLI::ParseError& error) {
    throw Error(Status::bad_input, std::string(error.what()) + "; see ingot --help");
  }
  if (run) return run_command(options.run, arguments.petsc);
  if (sweep) return sweep_command(options, list_only, arguments.petsc);
  if (check) return check_command(options.run, as_json, arguments.petsc);
  if (!is_first_process()) return 0;
  if (table) return table_command(table_options);
  if (cases) return cases_command(name);
  std::cout << (as_json ? key_schema() : key_manual());
  return 0;
}

}  // namespace ingot::app
