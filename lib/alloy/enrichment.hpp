// How one solute's liquid grows richer as a cell freezes without flow. With b the solid mixing, the
// solute that moves in step with the liquid is C_l times the storage b k + (1 - b k) g, and
//   C_l is in proportion to the storage to the power (k - 1) / (1 - b k).
#pragma once

#include <array>
#include <cmath>

namespace ingot {

class Enrichment {
 public:
  /// `mixed` is b k.
  Enrichment(double partition, double mixed)
      : rate_(partition - 1),
        growth_(1 - mixed),
        series_reach_(0.06 / std::fmax(std::fmax(std::abs(rate_), std::abs(growth_)), 1e-6)) {
    double term = 1;
    for (int n = 0; n < terms; ++n) series_[n] = term *= (rate_ - n * growth_) / (n + 1);
  }

  /// The factor on C_l, for a `change` of the liquid fraction over the storage at the start.
  [[nodiscard]] double operator()(double change) const {
    if (is_small(change)) return of_small(change);
    return std::exp(rate_ * (growth_ == 0 ? change : std::log1p(growth_ * change) / growth_));
  }

  [[nodiscard]] bool is_small(double change) const { return std::abs(change) < series_reach_; }

  /// The same to rounding for a small change, as a polynomial that vectorizes.
  [[nodiscard]] double of_small(double change) const {
    double sum = 0;
#pragma GCC unroll 16
    for (int n = terms - 1; n >= 0; --n) sum = (sum + series_[n]) * change;
    return 1 + sum;
  }

 private:
  static constexpr int terms = 11;

  double rate_, growth_, series_reach_;
  std::array<double, terms> series_{};
};

}  // namespace ingot
