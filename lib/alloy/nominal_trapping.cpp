#include "alloy/nominal_trapping.hpp"

namespace ingot {

std::vector<TablePoints> nominal_trapping(const Closure& closure,
                                          const std::vector<SoluteData>& solutes) {
  constexpr int samples = 4000;
  const std::vector<std::string> names = closure.history_names();
  const auto limit = std::ranges::find(names, "primary_limit") - names.begin();
  std::vector<LoneCell> path;
  for (int left = samples; left >= 0 && !names.empty(); --left) {
    // Most of the solid forms just under the liquidus.
    const double share = std::pow(static_cast<double>(left) / samples, 3);
    LoneCell cell(solutes);
    closure.cool_to(cell.cells(), 0,
                    std::lerp(closure.landmarks().liquidus, closure.landmarks().solidus, share), 1);
    if (path.empty() || cell.history[limit] > path.back().history[limit]) path.push_back(cell);
  }
  std::vector<TablePoints> tables(names.size());
  for (std::size_t field = 0; field < names.size(); ++field) {
    if (!names[field].starts_with("trapped")) continue;
    for (const LoneCell& cell : path)
      tables[field].push_back({cell.history[limit], cell.history[field]});
  }
  return tables;
}

}  // namespace ingot
