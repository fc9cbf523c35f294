#pragma once

#include <optional>

#include "grid/domain.hpp"
#include "input/node.hpp"
#include "scheme/settings.hpp"

namespace ingot {

struct TimeSettings {
  std::optional<double> end;   ///< none: until all is solid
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
  std::optional<double> interval;
  std::vector<double> times;
  std::vector<Probe> probes;
  std::vector<SampleLine> lines;
  double freezing_isotherm = 0;
};

struct CheckpointSettings {
  std::optional<double> interval;
  std::optional<double> wall_interval;
};

/// A validated case.
struct Case {
  std::string name;
  Domain domain;
  Model model;
  InitialCondition initial;
  TimeSettings time;
  std::string solver_preset;
  std::string solver_options;
  OutputSettings output;
  CheckpointSettings checkpoint;
  Node resolved;  ///< as YAML, it repeats the case
};

/// Throws a bad-input Error that names the file, the line and the key.
Case make_case(Node document, const std::string& name);

/// From YAML text that `source` names, after `overrides` in the form key.path=value.
Case parse_case(const std::string& text, const std::string& source,
                const std::vector<std::string>& overrides = {});

/// Values that are possible but more likely a slip of units.
std::vector<std::string> likely_slips(const Case& input);

/// The paths of the values that differ.
std::vector<std::string> differences(const Node& one, const Node& other);

}  // namespace ingot
