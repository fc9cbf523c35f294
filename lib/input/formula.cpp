#include "input/formula.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <muParser.h>

#include <cmath>
#include <memory>
#include <numbers>
#include <regex>

#include "formats/text.hpp"
#include "grid/domain.hpp"

namespace ingot {
namespace {

/// Far more than anyone types, and well within what the parser and the pattern matcher can hold.
constexpr std::size_t longest_formula = 4000;

class Formula {
 public:
  Formula(const Node& node, int dim) : node_(node), dim_(dim) {
    const std::string text =
        replace_all(replace_all(lower_case(node.text), "\u2212", "-"), "**", "^");
    if (text.size() > longest_formula) {
      node.fail(fmt::format("a formula may have up to {} characters", longest_formula));
    }
    if (std::regex_search(text, std::regex("(^|[^<>=!])=([^=]|$)"))) {
      reject("it assigns with '='; compare with '=='");
    }
    try {
      parser_.DefineConst("pi", std::numbers::pi);
      for (int axis = 0; axis < dim; ++axis) parser_.DefineVar(axis_names[axis], &position_[axis]);
      parser_.SetExpr(text);
      parser_.Eval();
    } catch (const mu::ParserError& error) {
      reject(explain(error));
    }
    if (parser_.GetNumResults() != 1) reject("it has a decimal comma; write a decimal point");
  }
  Formula(const Formula&) = delete;  // the parser points to position_
  Formula& operator=(const Formula&) = delete;

  double at(const Point& position, const Bounds& bounds, const std::string& unit) {
    position_ = position;
    const double value = parser_.Eval();
    if (!bounds.holds(value)) {
      node_.fail(fmt::format("the formula gives {:.6g} at ({:.4g}) m, and must be {} {}", value,
                             fmt::join(position.begin(), position.begin() + dim_, ", "),
                             bounds.describe(), unit));
    }
    return value;
  }

 private:
  [[nodiscard]] std::string explain(const mu::ParserError& error) const {
    if (error.GetCode() != mu::ecUNASSIGNABLE_TOKEN) return error.GetMsg();
    return fmt::format(
        "'{}' is unknown. A formula has plain numbers without units, {} in metres, pi, and "
        "functions such as sin, exp, sqrt, min and max",
        trimmed(error.GetToken()), dim_ == 2 ? "x and y" : "x, y and z");
  }

  [[noreturn]] void reject(const std::string& reason) const {
    node_.fail("'" + node_.text + "' is not a valid formula: " + reason);
  }

  Node node_;
  int dim_;
  Point position_{};
  mu::Parser parser_;
};

}  // namespace

bool looks_like_formula(const std::string& text) {
  const std::string plain = lower_case(trimmed(text.substr(0, longest_formula)));
  static const std::regex operation_or_coordinate(R"([*/^(?]|[^ed][-+]|\b[xyz]\b)");
  return std::regex_search(plain, operation_or_coordinate);
}

Profile make_profile(const Node& node, int dim, const Bounds& bounds, const std::string& unit) {
  return [formula = std::make_shared<Formula>(node, dim), bounds, unit](const Point& position) {
    return formula->at(position, bounds, unit);
  };
}

}  // namespace ingot
