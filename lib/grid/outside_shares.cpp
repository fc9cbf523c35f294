#include "grid/outside_shares.hpp"

#include <cmath>

namespace ingot {
namespace {

/// The lines through each face form a Fibonacci lattice, which is even along either side.
constexpr int samples = 21;
constexpr std::array lattice = {1, 13};

Lines sample_lines(const Grid& grid, int axis, int sample) {
  Lines lines = own_lines(grid, axis);
  for (const int turn : {0, 1}) {
    const int along = (axis + 1 + turn) % 3;
    if (along >= grid.dim()) continue;
    const double share = (sample * lattice[turn] % samples + 0.5) / samples - 0.5;
    int index = grid.start()[along];
    for (double& place : turn == 0 ? lines.first : lines.second)
      place += share * grid.domain().width(along, index++);
  }
  return lines;
}

/// The side of a contact that is cut out, if just one is.
std::optional<int> outer_side(const RegionMap& regions, const Contact& contact) {
  const bool above = regions.role(contact.cells[1]) == Role::outside;
  if (above == (regions.role(contact.cells[0]) == Role::outside)) return std::nullopt;
  return above ? 1 : 0;
}

/// The cut-out that a line beside the contact's own meets at the same surface. A line that has
/// passed the edge of that surface counts for the contact's own cut-out.
int cut_out_on(const RegionMap& regions, const Contact& contact, int outer, const Lines& lines,
               const Overlay& overlay) {
  const Grid& grid = regions.grid();
  const int axis = contact.axis;
  const std::size_t line = line_through(grid.layout(), axis, contact.cell);
  const int face = grid.start()[axis] + contact.cell[axis];
  Triple inner = contact.cell;
  inner[axis] = 0;
  Point own = grid.centre(inner);
  own[axis] = grid.domain().faces[axis][face] + contact.offset;

  int found = contact.regions[outer];
  const double width = grid.domain().width(axis, face - outer);
  double nearest = width;
  const std::vector<Stretch>& all = overlay.stretches[line];
  for (std::size_t next = 1; next < all.size(); ++next) {
    const Crossing& crossing = all[next].start;
    const std::array sides = {overlay.find(line, crossing.position - flush_share * width)->shape,
                              overlay.find(line, crossing.position + flush_share * width)->shape};
    if (regions.role_of(sides[outer]) != Role::outside ||
        regions.role_of(sides[1 - outer]) == Role::outside ||
        std::abs(dot(crossing.normal, contact.normal)) < smooth_cosine)
      continue;
    const double away =
        std::abs(dot(difference(lines.point(line, crossing.position), own), contact.normal));
    if (away >= nearest) continue;
    nearest = away;
    found = sides[outer];
  }
  return found;
}

}  // namespace

std::vector<OutsideShares> find_outside_shares(const RegionMap& regions) {
  const std::vector<Contact>& contacts = regions.contacts();
  int cut_outs = 0;
  for (int region = 0; region < regions.count(); ++region)
    cut_outs += regions.role_of(region) == Role::outside ? 1 : 0;

  std::vector<OutsideShares> shares(contacts.size());
  std::array<std::vector<std::pair<std::size_t, int>>, 3> sloping;  // each with its outer side
  for (std::size_t index = 0; index < contacts.size(); ++index) {
    const Contact& contact = contacts[index];
    const std::optional<int> outer = outer_side(regions, contact);
    if (!outer) continue;
    if (cut_outs > 1 && is_sloping(contact.normal)) {
      sloping[contact.axis].emplace_back(index, *outer);
    } else {
      shares[index][contact.regions[*outer]] = 1;
    }
  }
  for (int axis = 0; axis < 3; ++axis) {
    for (int sample = 0; sample < samples && !sloping[axis].empty(); ++sample) {
      const Lines lines = sample_lines(regions.grid(), axis, sample);
      const Overlay overlay(regions.shapes(), lines);
      for (const auto& [index, outer] : sloping[axis])
        ++shares[index][cut_out_on(regions, contacts[index], outer, lines, overlay)];
    }
    for (const auto& [index, outer] : sloping[axis]) {
      for (auto& [region, share] : shares[index]) share /= samples;
    }
  }
  return shares;
}

}  // namespace ingot
