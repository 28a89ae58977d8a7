#pragma once

#include <memory>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "semiex/formula/program.hpp"
#include "semiex/numeric/decimal.hpp"
#include "semiex/numeric/lanes.hpp"

namespace semiex::detail {

/// Every operation but the leaves and the four of arithmetic. Native code calls this too, so the
/// two agree to the last bit.
template <Real T>
T apply_function(Op op, const T& a, const T& b) {
  switch (op) {
    case Op::power:
      return pow(a, b);
    case Op::atan2:
      return atan2(a, b);
    case Op::where_positive:
      return a > 0 ? b : not_a_number<T>();
    case Op::negate:
      return -a;
    case Op::sign:
      return isnan(a) ? a : T(int{a > 0} - int{a < 0});
    case Op::abs:
      return abs(a);
    case Op::sqrt:
      return sqrt(a);
    case Op::cbrt:
      return cbrt(a);
    case Op::exp:
      return exp(a);
    case Op::log:
      return log(a);
    case Op::sin:
      return sin(a);
    case Op::cos:
      return cos(a);
    case Op::tan:
      return tan(a);
    case Op::asin:
      return asin(a);
    case Op::acos:
      return acos(a);
    case Op::atan:
      return atan(a);
    case Op::sinh:
      return sinh(a);
    case Op::cosh:
      return cosh(a);
    case Op::tanh:
      return tanh(a);
    case Op::asinh:
      return asinh(a);
    case Op::acosh:
      return acosh(a);
    case Op::atanh:
      return atanh(a);
    default:
      throw std::logic_error("not a function");
  }
}

inline Lanes apply_function(Op op, const Lanes& a, const Lanes& b) {
  return Lanes(
      a.values.binaryExpr(b.values, [op](double x, double y) { return apply_function(op, x, y); }));
}

/// Runs a program in the scalar S, whose constants are computed in T.
template <Real T, Scalar S = T>
class Interpreter {
 public:
  /// Throws InputError if a number is out of the range of T.
  explicit Interpreter(std::shared_ptr<const Program> program)
      : program_(std::move(program)), registers_(program_->registers) {
    for (const Instruction& instruction : program_->setup) {
      if (instruction.op == Op::number) {
        registers_[instruction.result] = Decimal(program_->numbers[instruction.a]).template as<T>();
      } else if (instruction.op == Op::pi) {
        registers_[instruction.result] = pi<T>();
      } else {
        operate(instruction);
      }
    }
  }

  void operator()(const S& t, std::span<const S> z, std::span<S> values) {
    for (const Instruction& instruction : program_->body) {
      if (instruction.op == Op::variable) {
        registers_[instruction.result] = z[instruction.a];
      } else if (instruction.op == Op::time) {
        registers_[instruction.result] = t;
      } else {
        operate(instruction);
      }
    }
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = registers_[program_->outputs[i]];
    }
  }

  /// For a program of one formula.
  S operator()(const S& t, std::span<const S> z) {
    S value(0);
    (*this)(t, z, std::span(&value, 1));
    return value;
  }

  /// The registers, of which those that hold constants never change.
  [[nodiscard]] const std::vector<S>& registers() const { return registers_; }

 private:
  // Boost's three-operand forms write in place, without a temporary.
  static constexpr bool in_place = boost::multiprecision::is_number<S>::value;

  void operate(const Instruction& instruction) {
    S& result = registers_[instruction.result];
    const S& a = registers_[instruction.a];
    const S& b = registers_[instruction.b];
    if (instruction.op > Op::divide) {
      result = apply_function(instruction.op, a, b);
    } else if constexpr (in_place) {
      operate_in_place(instruction.op, result.backend(), a.backend(), b.backend());
    } else if (instruction.op == Op::multiply) {
      result = a * b;
    } else if (instruction.op == Op::divide) {
      result = a / b;
    } else {
      result = instruction.op == Op::add ? a + b : a - b;
    }
  }

  template <class Backend>
  static void operate_in_place(Op op, Backend& result, const Backend& a, const Backend& b) {
    if (op == Op::multiply) {
      eval_multiply(result, a, b);
    } else if (op == Op::divide) {
      eval_divide(result, a, b);
    } else if (op == Op::add) {
      eval_add(result, a, b);
    } else {
      eval_subtract(result, a, b);
    }
  }

  std::shared_ptr<const Program> program_;
  std::vector<S> registers_;
};

/// The values of formulas that depend on nothing.
template <Real T>
Vector<T> evaluate_constants(const Graph& graph, const std::vector<NodeId>& formulas) {
  Vector<T> values(std::ssize(formulas));
  Interpreter<T>(std::make_shared<const Program>(graph, formulas))(T(0), {}, writable(values));
  return values;
}

}  // namespace semiex::detail
