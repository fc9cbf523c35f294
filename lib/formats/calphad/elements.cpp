#include "formats/calphad/elements.hpp"

#include <map>

#include "formats/text.hpp"

namespace ingot {

std::optional<double> atomic_weight(const std::string& symbol) {
  // IUPAC's standard atomic weights, abridged.
  // clang-format off
  static const std::map<std::string, double> weights = {
    {"h", 1.008}, {"li", 6.94}, {"be", 9.0122}, {"b", 10.81}, {"c", 12.011}, {"n", 14.007}, {"o", 15.999}, {"f", 18.998},
    {"na", 22.990}, {"mg", 24.305}, {"al", 26.982}, {"si", 28.085}, {"p", 30.974}, {"s", 32.06}, {"cl", 35.45}, {"k", 39.098},
    {"ca", 40.078}, {"sc", 44.956}, {"ti", 47.867}, {"v", 50.942}, {"cr", 51.996}, {"mn", 54.938}, {"fe", 55.845}, {"co", 58.933},
    {"ni", 58.693}, {"cu", 63.546}, {"zn", 65.38}, {"ga", 69.723}, {"ge", 72.630}, {"as", 74.922}, {"se", 78.971}, {"rb", 85.468},
    {"sr", 87.62}, {"y", 88.906}, {"zr", 91.224}, {"nb", 92.906}, {"mo", 95.95}, {"ru", 101.07}, {"rh", 102.91}, {"pd", 106.42},
    {"ag", 107.87}, {"cd", 112.41}, {"in", 114.82}, {"sn", 118.71}, {"sb", 121.76}, {"te", 127.60}, {"cs", 132.91}, {"ba", 137.33},
    {"la", 138.91}, {"ce", 140.12}, {"pr", 140.91}, {"nd", 144.24}, {"sm", 150.36}, {"eu", 151.96}, {"gd", 157.25}, {"tb", 158.93},
    {"dy", 162.50}, {"ho", 164.93}, {"er", 167.26}, {"tm", 168.93}, {"yb", 173.05}, {"lu", 174.97}, {"hf", 178.49}, {"ta", 180.95},
    {"w", 183.84}, {"re", 186.21}, {"os", 190.23}, {"ir", 192.22}, {"pt", 195.08}, {"au", 196.97}, {"hg", 200.59}, {"tl", 204.38},
    {"pb", 207.2}, {"bi", 208.98}, {"th", 232.04}, {"u", 238.03}};
  // clang-format on
  const auto found = weights.find(lower_case(symbol));
  return found != weights.end() ? std::optional(found->second) : std::nullopt;
}

std::string element_name(const std::string& name) {
  if (!atomic_weight(name)) return name;
  return static_cast<char>(std::toupper(name[0])) + lower_case(name.substr(1));
}

}  // namespace ingot
