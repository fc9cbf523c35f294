// How the ranks of a sweep share its members.
#pragma once

#include <functional>

#include "io/files.hpp"

namespace ingot {

/// The ranks of each team. Team n begins with the nth of the `costs`, which fall. A member that
/// would outlast all others on `least` ranks gets ranks in proportion to its cost, where `fits`
/// allows that many.
std::vector<int> plan_teams(const std::vector<double>& costs, int ranks, int least,
                            const std::function<bool(int)>& fits);

/// Lets teams take members without waiting for each other. A claim is a folder, as all ranks share
/// a file system, and none of them is free to answer messages.
/// Returns whether this call is the first for that member.
bool claim_member(const fs::path& results, std::size_t member);

/// One rank calls it, before any claims and after all.
void clear_claims(const fs::path& results);

}  // namespace ingot
