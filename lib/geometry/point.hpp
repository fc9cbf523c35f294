#pragma once

#include <array>
#include <cmath>

namespace ingot {

using Point = std::array<double, 3>;

inline double dot(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline double norm(const Point& a) { return std::sqrt(dot(a, a)); }

inline Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// a + factor b
inline Point moved(const Point& a, double factor, const Point& b) {
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

inline Point difference(const Point& a, const Point& b) { return moved(a, -1, b); }

/// Zero stays zero.
inline Point normalized(const Point& a) { return norm(a) > 0 ? moved({}, 1 / norm(a), a) : a; }

inline Point unit_vector(int axis) {
  Point unit{};
  unit[axis] = 1;
  return unit;
}

}  // namespace ingot
