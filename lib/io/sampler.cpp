#include "io/sampler.hpp"

#include <cmath>

#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// The two cells whose centres enclose a coordinate, and the weight of each.
std::array<std::pair<int, double>, 2> bracket(const Domain& domain, int axis, double coordinate) {
  const int count = domain.cells(axis);
  const int own = domain.cell_at(axis, coordinate);
  const double offset = coordinate - domain.centre(axis, own);
  const int other = own + (offset < 0 ? -1 : 1);
  const double reach = (domain.width(axis, own) + domain.width(axis, other)) / 2;
  double weight = domain.width(axis, other) > 0 ? std::abs(offset) / reach : 0;
  if (weight < 1e-9) weight = 0;  // a point meant to be at a centre sees that cell alone
  return {{{own, 1 - weight}, {(other + count) % count, weight}}};
}

/// Vectors have their components, and then their magnitude.
std::size_t width_of(const Quantity& quantity) { return quantity.components == 1 ? 1 : 4; }

}  // namespace

Sampler::Sampler(const RegionMap& regions, const std::vector<Point>& points, Placement placement)
    : comm_(regions.grid().comm()), layout_(&regions.grid().layout()), points_(points.size()) {
  const Grid& grid = regions.grid();
  for (std::size_t point = 0; point < points.size(); ++point) {
    for (int corner = 0; corner < 8; ++corner) {
      Triple cell{};
      double weight = 1;
      for (int axis = 0; axis < 3; ++axis) {
        const auto [index, share] =
            bracket(grid.domain(), axis, points[point][axis])[(corner >> axis) & 1];
        cell[axis] = index - grid.start()[axis];
        weight *= cell[axis] >= 0 && cell[axis] < grid.layout().size()[axis] ? share : 0;
      }
      if (weight == 0) continue;
      Point offset = difference(points[point], grid.centre(cell));
      for (int axis = 0; axis < grid.dim(); ++axis) {
        if (grid.domain().periodic[axis])
          offset[axis] = std::remainder(offset[axis], grid.domain().length(axis));
      }
      shares_.push_back({point, grid.layout().at(cell), weight, offset});
    }
  }
  if (!regions.is_plain()) keep_to_one_body(regions, points, placement);
}

// A point belongs to the body that has most of its weight or, if it is placed by shapes and that
// body has any, to the one whose shape holds it. A tie goes to the metal, then to a mould, so a
// point on a surface reads what is under it.
void Sampler::keep_to_one_body(const RegionMap& regions, const std::vector<Point>& points,
                               Placement placement) {
  constexpr double tie = 1e-6;
  const auto body_of = [&](int region) {
    return regions.role_of(region) == Role::metal ? 0 : region;
  };
  const auto bodies = static_cast<std::size_t>(regions.count());
  std::vector<double> weights(points_ * bodies);
  for (const Share& share : shares_)
    weights[share.point * bodies + body_of(regions.at(share.cell))] += share.weight;
  sum_over_ranks(comm_, weights);
  std::vector<int> chosen(points_);
  for (std::size_t point = 0; point < points_; ++point) {
    const int holder = placement == by_shapes ? body_of(regions.at(points[point])) : -1;
    const auto claim = [&](int body) {
      const double weight = weights[point * bodies + body];
      if (weight == 0) return 0.0;
      return weight + (body == holder ? 1 : 0) +
             tie * (2 - static_cast<int>(regions.role_of(body)));
    };
    for (int body = 1; body < regions.count(); ++body) {
      if (claim(body) > claim(chosen[point])) chosen[point] = body;
    }
  }
  std::erase_if(shares_, [&](const Share& share) {
    return body_of(regions.at(share.cell)) != chosen[share.point];
  });
  for (Share& share : shares_) share.weight /= weights[share.point * bodies + chosen[share.point]];
}

std::vector<std::string> Sampler::columns(const std::vector<Quantity>& quantities) {
  std::vector<std::string> names;
  for (const Quantity& quantity : quantities) {
    if (quantity.components == 1) {
      names.push_back(quantity.name);
      continue;
    }
    for (const char* axis : axis_names) names.push_back(quantity.name + "_" + axis);
    names.emplace_back("speed");
  }
  return names;
}

std::vector<double> Sampler::sample(const std::vector<Quantity>& quantities) const {
  std::size_t width = 0;
  for (const Quantity& quantity : quantities) width += width_of(quantity);
  std::vector<double> values(points_ * width);
  if (points_ == 0) return values;
  for (const Share& share : shares_) {
    double* value = &values[share.point * width];
    for (const Quantity& quantity : quantities) {
      for (int c = 0; c < quantity.components; ++c)
        value[c] += share.weight * quantity.value(share.cell, c);
      value += width_of(quantity);
    }
  }
  sum_over_ranks(comm_, values);
  for (std::size_t at = 0; at < values.size();) {
    for (const Quantity& quantity : quantities) {
      if (quantity.components > 1)
        values[at + 3] = std::hypot(values[at], values[at + 1], values[at + 2]);
      at += width_of(quantity);
    }
  }
  return values;
}

double Sampler::latest(std::size_t point, const Field& times) const {
  double time = 0;
  for (const Share& share : shares_) {
    if (share.point == point) time = std::fmax(time, times[share.cell]);
  }
  return max_over_ranks(comm_, time);
}

double Sampler::mean(std::size_t point, const Estimate& estimate) const {
  std::array sums = {0.0, 0.0};
  for (const Share& share : shares_) {
    if (share.point != point) continue;
    const double value = estimate(layout_->cell_of(share.cell), share.offset);
    if (!std::isnan(value)) sums = {sums[0] + share.weight * value, sums[1] + share.weight};
  }
  sum_over_ranks(comm_, sums);
  return sums[1] > 0 ? sums[0] / sums[1] : 0;
}

}  // namespace ingot
