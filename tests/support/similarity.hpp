#pragma once

#include "support/fixtures.hpp"

namespace ingot::test {

/// A half space with the heats of Sn-10Pb, at 230 C with its wall at 150 C. With eta = x / (2
/// sqrt(alpha t)) and q = dT/deta, the heat equation is dq = -2 eta dH, which is integrated in T by
/// shooting.
class Similarity {
 public:
  explicit Similarity(const std::function<double(double)>& liquid_fraction) {
    for (int n = 0; n <= 80000; ++n)
      enthalpies_.push_back(n * step + 6.1e4 / 260 * liquid_fraction(150 + n * step));
    shoot(bisect([this](double slope) { return shoot(slope); }, 10, 1000));
  }
  [[nodiscard]] double eta(double temperature) const {
    return etas_[std::lround((temperature - 150) / step)];
  }
  [[nodiscard]] double slope(double temperature) const {
    return 0.2 / (eta(temperature + 0.1) - eta(temperature - 0.1));
  }
  [[nodiscard]] double temperature(double at) const {
    return 150 + step * static_cast<double>(std::lower_bound(etas_.begin(), etas_.end(), at) -
                                            etas_.begin());
  }

 private:
  static constexpr double step = 1e-3;

  double shoot(double slope) {
    etas_ = {0};
    for (int n = 0; n < 80000 && slope > 0; ++n) {
      etas_.push_back(etas_.back() + step / slope);
      slope -= (etas_[n] + etas_[n + 1]) * (enthalpies_[n + 1] - enthalpies_[n]);
    }
    return slope;
  }
  Samples enthalpies_, etas_;
};

}  // namespace ingot::test
