#include "formats/table/fault_codes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace ingot {
namespace {

/// SCPI instruments write 9.9e37, and others the largest float.
constexpr double overflow_code = 1e30;
/// With either sign.
constexpr std::array code_sizes = {888.88,  999.0,   999.9,   999.99,  3276.7,  3276.8,
                                   6999.0,  7999.0,  8888.0,  9999.0,  9999.9,  9999.99,
                                   32767.0, 32768.0, 65535.0, 99999.0, 99999.9, 999999.0};
/// No temperature lies outside these, in any unit.
constexpr double coldest_reading = -460;
constexpr double hottest_reading = 6500;

constexpr double unplugged_ds18b20 = -127;
constexpr double outlying_factor = 3;
constexpr double outlying_degrees = 50;
/// In fewer rows, nothing stands out.
constexpr std::size_t fewest_logged_rows = 5;

bool has_code_size(double value) { return std::ranges::binary_search(code_sizes, std::abs(value)); }

bool lies_far_below(const std::vector<double>& values, double code) {
  return values.size() >= fewest_logged_rows && std::ranges::count(values, code) > 0 &&
         std::ranges::none_of(values, [&](double value) {
           return value != code && value > coldest_reading && value < code + outlying_degrees;
         });
}

}  // namespace

std::vector<std::size_t> blank_fault_codes(std::vector<double>& values, bool is_temperature) {
  double largest = 0;
  for (const double value : values) {
    if (std::abs(value) < overflow_code && !has_code_size(value))
      largest = std::max(largest, std::abs(value));
  }
  const bool unplugged = is_temperature && lies_far_below(values, unplugged_ds18b20);
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double value = values[row];
    const bool impossible = is_temperature && (value < coldest_reading || value > hottest_reading);
    const bool outlying = largest > 0 && std::abs(value) > outlying_factor * largest &&
                          (values.size() >= fewest_logged_rows || value < 0);
    if (std::abs(value) >= overflow_code || (has_code_size(value) && (impossible || outlying)) ||
        (unplugged && value == unplugged_ds18b20)) {
      values[row] = NAN;
      rows.push_back(row);
    }
  }
  return rows;
}

std::optional<double> possible_fault_code(const std::vector<double>& values) {
  for (const double code : {-100.0, -200.0, -270.0, -99.0, -99.9}) {
    if (lies_far_below(values, code)) return code;
  }
  return std::nullopt;
}

}  // namespace ingot
