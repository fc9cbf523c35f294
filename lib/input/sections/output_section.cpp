#include <fmt/format.h>

#include <cmath>

#include "formats/text.hpp"
#include "input/sections/sections.hpp"
#include "observe/freezing_record.hpp"

namespace ingot {
namespace {

Point make_position(const Node& list, const Domain& domain) {
  const Point point = make_vector(list, domain.dim);
  for (int axis = 0; axis < domain.dim; ++axis) {
    if (!domain.holds(axis, point[axis])) {
      list.fail(fmt::format("{} = {} m is outside the box, which spans {} to {} m",
                            axis_names[axis], point[axis], domain.low(axis), domain.high(axis)));
    }
  }
  return point;
}

SampleLine make_line(const Node& node, const Domain& domain) {
  require_printable_name(node, node.name);
  if (node.name.find('/') != std::string::npos || node.name.starts_with('.')) {
    node.fail("a line's name becomes a file name, so it cannot hold '/' or begin with '.'");
  }
  const Point from = make_position(node["from"], domain);
  const Point to = make_position(node["to"], domain);
  double crossed = 1;
  for (int axis = 0; axis < domain.dim; ++axis) {
    crossed = std::max(crossed, std::round(std::abs(to[axis] - from[axis]) / domain.length(axis) *
                                           domain.cells(axis)));
  }
  const auto count = static_cast<int>(number_if_any(node.find("points")).value_or(crossed + 1));
  SampleLine line = {node.name, std::vector<Point>(count)};
  for (int n = 0; n < count; ++n) {
    for (int axis = 0; axis < 3; ++axis)
      line.points[n][axis] = std::lerp(from[axis], to[axis], n / (count - 1.0));
  }
  return line;
}

/// The centres of the lowest cells, along x; in 3D, half way along y.
SampleLine outlet_line(const Domain& domain) {
  SampleLine line = {"outlet", {}};
  Point point = {0, (domain.low(1) + domain.high(1)) / 2, 0};
  point[domain.dim - 1] = domain.centre(domain.dim - 1, 0);
  for (int cell = 0; cell < domain.cells(0); ++cell) {
    point[0] = domain.centre(0, cell);
    line.points.push_back(point);
  }
  return line;
}

/// The shortest of 1, 2 or 5 times a power of ten that gives at most 50 snapshots, and so at
/// least 20.
double round_interval(double end) {
  const double least = end / 50 * (1 - 1e-12);
  const auto exponent = static_cast<int>(std::floor(std::log10(least)));
  double interval = 0;
  for (const int digit : {1, 2, 5, 10}) {
    interval = std::stod(fmt::format("{}e{}", digit, exponent));
    if (interval >= least) break;
  }
  return interval;
}

std::vector<std::string> chosen_fields(const Node& list, const Alloy& alloy) {
  std::vector<std::string> known = split(
      "temperature concentration liquid_fraction liquid_concentration solid_concentration velocity "
      "pressure porosity solidification_time local_solidification_time freezing_start_time "
      "thermal_gradient cooling_rate front_speed niyama microporosity hot_tearing "
      "eutectic_fraction mushy_rayleigh dendrite_arm_spacing mush_age mush_cooling volume region "
      "metal free_solid equiaxed grain_number burnt eddy_viscosity",
      ' ');
  for (const SoluteData& solute : alloy.named_solutes) {
    for (const char* phase : {"", "liquid_", "solid_"})
      known.push_back(fmt::format("{}concentration_{}", phase, lower_case(solute.name)));
  }
  std::vector<std::string> chosen;
  for (const Node& name : list.items) {
    if (std::ranges::count(known, chosen.emplace_back(lower_case(name.text))) == 0)
      name.fail("'" + name.text + "' is not a field; " + suggest(name.text, known));
  }
  return chosen;
}

}  // namespace

void require_printable_name(const Node& node, const std::string& name) {
  const auto control = [](unsigned char letter) { return letter < ' '; };
  if (name.empty() || name.size() > 100 || std::ranges::any_of(name, control)) {
    node.fail("a name needs 1 to 100 printable characters");
  }
}

OutputSettings make_output(const Node& section, const Case& input) {
  const Domain& domain = input.domain;
  OutputSettings output;
  output.interval = number_if_any(section.find("interval"));
  if (section["interval"].text == "auto") {
    output.by_progress = !input.time.end;
    if (input.time.end) output.interval = round_interval(*input.time.end);
  }
  if (const auto single = number_if_any(section.find("times"))) output.times = {*single};
  for (const Node& time : section["times"].items) output.times.push_back(time.number);
  std::sort(output.times.begin(), output.times.end());
  for (const Node& probe : section["probes"].items) {
    require_printable_name(probe, probe.name);
    output.probes.push_back({probe.name, make_position(probe, domain)});
  }
  for (const Node& line : section["lines"].items) output.lines.push_back(make_line(line, domain));
  if (input.model.pull > 0 && section["lines"].find("outlet") == nullptr)
    output.lines.push_back(outlet_line(domain));
  if (const Node* fields = section.find("fields"))
    output.fields = chosen_fields(*fields, input.alloy);
  output.single_precision = section["precision"].text == "single";
  output.freezing_isotherm = number_if_any(section.find("freezing_isotherm"))
                                 .value_or(default_freezing_isotherm(*input.model.closure));
  return output;
}

}  // namespace ingot
