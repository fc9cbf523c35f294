#include "scheme/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace ingot {
namespace {

using Points = Schedule::Points;

/// A table with fewer points was typed rather than logged, so each of them is meant.
constexpr std::size_t shortest_log = 50;

/// Nine in ten points of Gaussian noise are within two standard deviations of the line through
/// their neighbours. This many times that is seven deviations, which noise alone does not reach.
constexpr double scatter_multiple = 3.5;

Points::const_iterator first_after(const Points& points, double time) {
  return std::upper_bound(points.begin(), points.end(), time,
                          [](double instant, const auto& point) { return instant < point[0]; });
}

double on_chord(const std::array<double, 2>& from, const std::array<double, 2>& to, double time) {
  return from[1] + (to[1] - from[1]) * (time - from[0]) / (to[0] - from[0]);
}

double departure(const Points& points, std::size_t from, std::size_t n, std::size_t to) {
  return std::abs(points[n][1] - on_chord(points[from], points[to], points[n][0]));
}

double scatter(const Points& points) {
  std::vector<double> departures;
  for (std::size_t n = 1; n + 1 < points.size(); ++n) {
    departures.push_back(departure(points, n - 1, n, n + 1));
  }
  const auto ninth_decile = departures.begin() + std::ssize(departures) * 9 / 10;
  std::nth_element(departures.begin(), ninth_decile, departures.end());
  return *ninth_decile;
}

}  // namespace

double Schedule::at(double time) const { return interpolate(points, time) + rate * time; }

double Schedule::mean(double time, double dt) const {
  const double end = time + dt;
  double done = time;
  double integral = 0;
  for (auto point = first_after(points, time); point != points.end() && (*point)[0] < end;
       ++point) {
    integral += ((*point)[0] - done) * at((done + (*point)[0]) / 2);
    done = (*point)[0];
  }
  const double rest = at((done + end) / 2);
  return done == time ? rest : (integral + (end - done) * rest) / (end - time);
}

double Schedule::at_end(double time, double dt) const {
  const auto spans_a_point_of = [&](const Points& table) {
    const double rounding = 1e-6 * dt;
    return first_after(table, time + rounding) != first_after(table, time + dt - rounding);
  };
  if (spans_a_point_of(corners())) return mean(time, dt) + rate * dt / 2;
  if (!spans_a_point_of(points)) return at(time + dt);
  const double trend = interpolate(outline, time + dt) - interpolate(outline, time);
  return mean(time, dt) + (trend + rate * dt) / 2;
}

// Douglas and Peucker's rule: keep the point farthest from each chord while that is too far.
void Schedule::find_outline(double least, double most) {
  outline.clear();
  if (points.size() < shortest_log) return;
  const double allowed = std::clamp(scatter_multiple * scatter(points), least, most);
  std::size_t from = 0;
  outline.push_back(points.front());
  for (std::vector<std::size_t> ends = {points.size() - 1}; !ends.empty();) {
    const std::size_t to = ends.back();
    std::size_t farthest = from;
    double largest = allowed;
    for (std::size_t n = from + 1; n < to; ++n) {
      if (const double distance = departure(points, from, n, to); distance > largest) {
        largest = distance;
        farthest = n;
      }
    }
    if (farthest != from) {
      ends.push_back(farthest);
      continue;
    }
    outline.push_back(points[to]);
    from = to;
    ends.pop_back();
  }
}

}  // namespace ingot
