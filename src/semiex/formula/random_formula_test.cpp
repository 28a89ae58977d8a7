// Random formulas, built as text and as a value in dual numbers at once, so that the two share
// nothing.

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "semiex/formula/derivative.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

using Number = detail::Dual<Digits<60>>;

enum class Binding : std::uint8_t { sum, product, sign, power, atom };

struct Printed {
  std::string text;
  Binding binding;
  Number value;

  /// With brackets only where the grammar needs them.
  [[nodiscard]] std::string at_least(Binding needed) const {
    return binding < needed ? "(" + text + ")" : text;
  }
};

int pick(int count) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, count)); }

/// Each argument is first mapped into the function's domain.
Printed with_function(const Printed& x) {
  const Number& v = x.value;
  const std::string any = "(" + x.text + ")";
  const std::string small = "(sin" + any + "/2)";
  const std::string large = "(2 + cos" + any + ")";
  const std::array<std::pair<std::string, Number>, 17> calls{
      {{"sin" + any, sin(v)},
       {"cos" + any, cos(v)},
       {"tan" + small, tan(sin(v) / 2)},
       {"atan" + any, atan(v)},
       {"asin" + small, asin(sin(v) / 2)},
       {"acos" + small, acos(sin(v) / 2)},
       {"sinh" + small, sinh(sin(v) / 2)},
       {"cosh" + small, cosh(sin(v) / 2)},
       {"tanh" + small, tanh(sin(v) / 2)},
       {"asinh" + any, asinh(v)},
       {"acosh(1 + " + large + ")", acosh(3 + cos(v))},
       {"atanh" + small, atanh(sin(v) / 2)},
       {"exp" + small, exp(sin(v) / 2)},
       {"log" + large, log(2 + cos(v))},
       {"sqrt" + large, sqrt(2 + cos(v))},
       {"cbrt(-" + large + ")", cbrt(-(2 + cos(v)))},
       {"abs(" + x.text + " - 0.123)", abs(v - Number(123) / 1000)}}};
  const auto& [text, value] = calls.at(pick(calls.size()));
  return {text, Binding::atom, value};
}

Printed with_operator(const Printed& a, const Printed& b) {
  using enum Binding;
  const std::string positive = "(1 + " + b.at_least(atom) + "^2)";
  const Number lifted = 1 + b.value * b.value;
  switch (pick(8)) {
    case 0:
      return {a.text + " + " + b.at_least(product), sum, a.value + b.value};
    case 1:
      return {a.text + "-" + b.at_least(product), sum, a.value - b.value};
    case 2:
      return {a.at_least(product) + "*" + b.at_least(sign), product, a.value * b.value};
    case 3:
      return {a.at_least(product) + " / " + positive, product, a.value / lifted};
    case 4:
      return {"-" + a.at_least(sign), sign, -a.value};
    case 5:
      return {a.at_least(atom) + "**3", power, a.value * a.value * a.value};
    case 6:
      return {positive + "^-sin(" + a.text + ")^2", power,
              pow(lifted, -(sin(a.value) * sin(a.value)))};
    default:
      return {"atan2(" + a.text + ", " + positive + ")", atom, atan2(a.value, lifted)};
  }
}

/// At q = 3/8 and p = −5/8, with the slope along (1, 3).
Printed draw_formula(int depth) {  // NOLINT(misc-no-recursion): bounded by depth.
  const int shape = depth == 0 ? 0 : pick(4);
  if (shape == 1) {
    return with_function(draw_formula(depth - 1));
  }
  if (shape > 1) {
    const Printed left = draw_formula(depth - 1);
    return with_operator(left, draw_formula(depth - 1));
  }
  const std::array<Printed, 5> leaves{{{"q", Binding::atom, {Digits<60>(3) / 8, 1}},
                                       {"p", Binding::atom, {Digits<60>(-5) / 8, 3}},
                                       {"0.7", Binding::atom, Number(7) / 10},
                                       {"1", Binding::atom, 1},
                                       {"t", Binding::atom, 2}}};
  return leaves.at(pick(leaves.size()));
}

RC_GTEST_PROP(RandomFormulas, ParseToTheirValueAndDerivative, ()) {
  const Printed formula = draw_formula(4);
  RC_LOG() << formula.text;
  const PrecisionScope scope(60);
  const Problem<Mpfr> problem =
      problem_from(problem_text(formula.text, "0.375", "-0.625")).instantiate<Mpfr>();
  const Vector<Mpfr> f = problem.system.vector_field(problem.initial, 2);
  // Four levels of cubes lose far fewer than 20 digits; a wrong rule loses all 60.
  const auto is_close = [](const Mpfr& actual, const Digits<60>& expected) {
    return abs(actual - convert<Mpfr>(expected)) <= Mpfr("1e-40") * (1 + abs(actual));
  };
  RC_ASSERT(is_close(problem.system.energy(problem.initial, 2), formula.value.value));
  RC_ASSERT(is_close(3 * f[0] - f[1], formula.value.slope));
}

RC_GTEST_PROP(RandomFormulas, NativeCodeHasTheInterpretersBits, ()) {
  using detail::Lanes;
  // The logarithm is not defined in some of the lanes.
  const std::string text = draw_formula(4).text + " + log(q)*p";
  RC_LOG() << text;
  const detail::ProblemSource source = problem_from(problem_text(text, "1", "1"));
  const auto program = std::make_shared<const detail::Program>(
      source.graph, std::get<detail::FormulaDynamics>(source.dynamics).nodes.field);
  detail::Interpreter<double> interpreter(program);
  const detail::NativeCode one(*program, interpreter.registers(), 1);
  RC_ASSERT(static_cast<bool>(one) == detail::NativeCode::is_available());

  const Lanes ramp(Lanes::Array::LinSpaced(-0.4, 1.7));
  const std::array<Lanes, 2> z{ramp, 1 - ramp};
  for (const auto execution : {detail::Execution::interpreted, detail::Execution::native}) {
    std::array<Lanes, 2> in_lanes;
    detail::FormulaFunction<double, Lanes>(program, execution)(ramp, z, in_lanes);
    detail::FormulaFunction<double> single(program, execution);
    for (Index k = 0; k < Lanes::width; ++k) {
      const std::array point{lane(z[0], k), lane(z[1], k)};
      std::array<double, 2> expected{};
      std::array<double, 2> actual{};
      interpreter(point[0], point, expected);
      single(point[0], point, actual);
      for (std::size_t i = 0; i < 2; ++i) {
        for (const double value : {actual.at(i), lane(in_lanes.at(i), k)}) {
          RC_ASSERT(value == expected.at(i) || (std::isnan(value) && std::isnan(expected.at(i))));
        }
      }
    }
  }
}

}  // namespace
}  // namespace semiex::tests
