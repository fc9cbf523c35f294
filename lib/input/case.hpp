#pragma once

#include <filesystem>
#include <optional>

#include "grid/domain.hpp"
#include "input/input_files.hpp"
#include "scheme/settings.hpp"

namespace ingot {

struct TimeSettings {
  std::optional<double> end;  ///< none: until all is solid, or steady
  bool until_steady = false;
  std::optional<double> step;  ///< none: automatic
  double tolerance = 0;
  std::optional<double> max_step;
};

struct Probe {
  std::string name;
  Point position;
};

struct SampleLine {
  std::string name;
  std::vector<Point> points;
};

struct OutputSettings {
  static constexpr double default_interval = 50;

  std::optional<double> interval;
  bool by_progress = false;  ///< `auto`, in a run whose end is not known
  std::vector<double> times;
  std::vector<Probe> probes;
  std::vector<SampleLine> lines;
  double freezing_isotherm = 0;
  /// Of the snapshots before the last. The names are in lower case.
  std::optional<std::vector<std::string>> fields;
  bool single_precision = false;

  /// More than this is likely an oversight; sooner so if the interval was left at its default.
  [[nodiscard]] double too_many_snapshots() const {
    return interval == default_interval ? 500 : 1e4;
  }
};

struct CheckpointSettings {
  std::optional<double> interval;
  std::optional<double> wall_interval;
};

/// A validated case.
struct Case {
  std::string name;
  Domain domain;
  Alloy alloy;  ///< as described; the equations see what `model` makes of it
  Model model;
  InitialCondition initial;
  std::optional<std::filesystem::path> initial_snapshot;
  TimeSettings time;
  std::string solver_preset;
  std::string solver_options;
  OutputSettings output;
  CheckpointSettings checkpoint;
  Node resolved;                 ///< as YAML, it repeats the case
  std::vector<InputFile> files;  ///< the tables and meshes that it names
  std::vector<FileNote> file_notes;
  std::vector<std::string> unstated_numerics;  ///< keys whose defaults differ between releases
};

/// With presets and defaults filled in, and checked against the key table. It opens no file.
Node resolve_case(Node document);

/// Throws a bad-input Error that names the file, the line and the key.
Case make_case(Node document, const std::string& name, FileReader files);

/// From YAML text that `source` names, after `overrides` in the form key.path=value.
Case parse_case(const std::string& text, const std::string& source,
                const std::vector<std::string>& overrides = {},
                const FileReader& files = FileReader());

/// resolve_case() for the case in a checkpoint, with what its release meant by the keys that it
/// lacked.
Node resolve_stored_case(Node document);

/// `input` as it goes on from a run of the `stored` case: where it leaves the convection scheme to
/// the defaults, it keeps that of the run.
Case continuing(const Node& stored, Case input);

/// The resolved case, naming the copies of its files in a results folder.
Node with_copies(const Case& input);
/// The same with a digest for each table and mesh, so that cases compare by what those hold.
Node with_digests(const Case& input);

/// Values that are possible but more likely a slip, and settings that can have no effect.
std::vector<std::string> likely_slips(const Case& input);

/// The paths of the values that differ.
std::vector<std::string> differences(const Node& one, const Node& other);

}  // namespace ingot
