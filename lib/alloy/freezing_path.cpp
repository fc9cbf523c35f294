#include "alloy/freezing_path.hpp"

#include <cmath>
#include <numeric>

namespace ingot {
namespace {

/// A liquid fraction under this leaves too little liquid to find its composition.
constexpr double least_path_fraction = 1e-4;

/// The weights start from the change in the liquid down to this fraction, as flow matters most
/// before it, and so do the partition coefficients of leaner liquids down to the second.
constexpr double mobile_fraction = 0.5;
constexpr double early_fraction = 0.9;

constexpr int most_weighing_passes = 200;

std::vector<double> direction(const PathPoint& from, const PathPoint& to) {
  std::vector<double> change(from.liquid.size());
  std::ranges::transform(to.liquid, from.liquid, change.begin(), std::minus());
  const double length =
      std::sqrt(std::inner_product(change.begin(), change.end(), change.begin(), 0.0));
  for (double& part : change) part /= length + vanishing;
  return change;
}

const PathPoint& first_under(const std::vector<PathPoint>& points, double fraction) {
  return *std::find_if(points.begin(), points.end() - 1,
                       [&](const PathPoint& point) { return point.liquid_fraction <= fraction; });
}

}  // namespace

FreezingPath::FreezingPath(const std::vector<PathPoint>& points) : points_(points) {
  const auto adds_nothing = [&] {
    return points_.back().liquid_fraction < least_path_fraction ||
           points_.back().liquid == points_.end()[-2].liquid;
  };
  while (points_.size() > 1 && adds_nothing()) points_.pop_back();
  tail_ = points_.back().temperature - points.back().temperature;
  choose_weights();
  extend_to_lean_liquids();
  for (const PathPoint& point : points_) richness_.push_back(richness_of(point));
  const std::vector<double>& nominal = points.front().liquid;
  rounding_ = 1e-10 * std::reduce(nominal.begin(), nominal.end());
}

double FreezingPath::richness_of(const PathPoint& point) const {
  return std::inner_product(weights_.begin(), weights_.end(), point.liquid.begin(), 0.0);
}

// The perceptron's rule: each stretch along which richness fails to rise pulls the weights its way.
void FreezingPath::choose_weights() {
  weights_ = direction(points_.front(), first_under(points_, mobile_fraction));
  for (int pass = 0, pulls = 1; pass < most_weighing_passes && pulls > 0; ++pass) {
    pulls = 0;
    for (std::size_t row = 1; row < points_.size(); ++row) {
      const PathPoint way = {0, 0, direction(points_[row - 1], points_[row])};
      const bool moves = points_[row - 1].temperature > points_[row].temperature &&
                         points_[row - 1].liquid_fraction > points_[row].liquid_fraction &&
                         points_[row - 1].liquid != points_[row].liquid;
      if (!moves || richness_of(way) > 0) continue;
      for (std::size_t n = 0; n < weights_.size(); ++n) weights_[n] += 0.1 * way.liquid[n];
      ++pulls;
    }
  }
}

// These are the liquids that would reach the nominal one by Scheil's rule.
void FreezingPath::extend_to_lean_liquids() {
  const PathPoint nominal = points_.front();
  const PathPoint early = first_under(points_, early_fraction);
  const double gain = richness_of(early) - richness_of(nominal);
  for (const double fraction : {1.02, 1.1, 1.25, 1.5, 2.0, 3.0, 5.0}) {
    PathPoint lean = {nominal.temperature, fraction, nominal.liquid};
    if (gain > 0) {
      const double power = std::log(fraction) / std::log(early.liquid_fraction);
      for (std::size_t n = 0; n < lean.liquid.size(); ++n)
        lean.liquid[n] *= std::pow(std::max(early.liquid[n] / nominal.liquid[n], 0.5), power);
      lean.temperature += (early.temperature - nominal.temperature) *
                          std::min(richness_of(lean) - richness_of(nominal), 0.0) / gain;
    }
    points_.insert(points_.begin(), lean);
    ++start_;
  }
}

double FreezingPath::partition(double place, std::size_t solute) const {
  const PathPoint& hot = points_[row_of(place)];
  const PathPoint& cold = points_[row_of(place) + 1];
  const double frozen = hot.liquid_fraction - cold.liquid_fraction;
  if (frozen <= 0) return 1;
  const double taken =
      hot.liquid_fraction * hot.liquid[solute] - cold.liquid_fraction * cold.liquid[solute];
  return std::max(taken, 0.0) / (frozen * liquid(place, solute) + vanishing);
}

double FreezingPath::place_of(double richness, double from) const {
  from = std::clamp(from, 0.0, end());
  const double excess =
      richness - in_liquid(from, [this](std::size_t row) { return richness_[row]; });
  if (std::abs(excess) <= rounding_) return from;
  std::size_t row = row_of(from);
  while (excess > 0 && richness_[row + 1] < richness) {
    if (++row + 1 == points_.size()) return end();
  }
  while (excess < 0 && richness_[row] > richness) {
    if (row-- == 0) return 0;
  }
  const double past = points_[row].liquid_fraction * (richness - richness_[row]);
  const double ahead = points_[row + 1].liquid_fraction * (richness_[row + 1] - richness);
  return static_cast<double>(row) + past / (past + ahead);
}

}  // namespace ingot
