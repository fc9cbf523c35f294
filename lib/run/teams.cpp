#include "run/teams.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ingot {
namespace {

constexpr const char* claims_folder = ".ingot.claims";

}  // namespace

std::vector<int> plan_teams(const std::vector<double>& costs, int ranks, int least,
                            const std::function<bool(int)>& fits) {
  std::vector<int> teams;
  double cost_left = std::reduce(costs.begin(), costs.end());
  const auto equal_teams = [&] {
    return std::clamp(ranks / least, 1, static_cast<int>(costs.size() - teams.size()));
  };
  while (ranks > 0 && equal_teams() > 1) {
    const double cost = costs[teams.size()];
    int share = static_cast<int>(std::lround(ranks * cost / cost_left));
    if (ranks - share < least) share = ranks;
    if (share <= ranks / equal_teams() || !fits(share)) break;
    teams.push_back(share);
    ranks -= share;
    cost_left -= cost;
  }
  for (int left = ranks > 0 ? equal_teams() : 0; left > 0; --left)
    ranks -= teams.emplace_back((ranks + left - 1) / left);
  return teams;
}

bool claim_member(const fs::path& results, std::size_t member) {
  fs::create_directories(results / claims_folder);
  return fs::create_directory(results / claims_folder / std::to_string(member));
}

void clear_claims(const fs::path& results) { fs::remove_all(results / claims_folder); }

}  // namespace ingot
