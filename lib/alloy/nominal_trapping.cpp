#include "alloy/nominal_trapping.hpp"

namespace ingot {

std::vector<TablePoints> nominal_trapping(const Closure& closure,
                                          const std::vector<SoluteData>& solutes) {
  constexpr int samples = 4000;
  const std::vector<Memory> memories = closure.memories();
  const auto limit =
      std::ranges::find(memories, Memory::Kind::primary_limit, &Memory::kind) - memories.begin();
  std::vector<LoneCell> path;
  for (int left = samples; left >= 0 && !memories.empty(); --left) {
    // Most of the solid forms just under the liquidus.
    const double share = std::pow(static_cast<double>(left) / samples, 3);
    LoneCell cell(solutes);
    closure.cool_to(cell.cells(), 0,
                    std::lerp(closure.landmarks().liquidus, closure.landmarks().solidus, share), 1);
    if (path.empty() || cell.history[limit] > path.back().history[limit]) path.push_back(cell);
  }
  std::vector<TablePoints> tables(memories.size());
  for (std::size_t field = 0; field < memories.size(); ++field) {
    if (memories[field].kind != Memory::Kind::in_solid) continue;
    for (const LoneCell& cell : path)
      tables[field].push_back({cell.history[limit], cell.history[field]});
  }
  return tables;
}

}  // namespace ingot
