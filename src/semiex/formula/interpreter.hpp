#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "semiex/formula/operations.hpp"
#include "semiex/numeric/decimal.hpp"
#include "semiex/numeric/interruption.hpp"
#include "semiex/numeric/mpfr.hpp"

namespace semiex::detail {

/// Whether a result is only the round-off of a zero, as cos(π/2) and 0.1 + 0.2 − 0.3 are.
template <Real W>
bool is_rounded_zero(Op op, const W& result, const W& a) {
  const bool may_cancel = op == Op::add || op == Op::subtract || op == Op::log || op == Op::sin ||
                          op == Op::cos || op == Op::tan;
  const W noise = ldexp(epsilon<W>(), 32) * abs(a);
  // A function of a vast argument is small beside it, and no zero.
  return may_cancel && abs(result) < noise && (op <= Op::subtract || noise < sqrt(epsilon<W>()));
}

/// The nearest multiple of ½, if x is that but for round-off, as 0.3/0.1 is.
template <Real W>
W snapped_to_halves(const W& x) {
  const W nearest = round(2 * x) / 2;
  return is_rounded_zero<W>(Op::subtract, x - nearest, x) ? nearest : x;
}

/// A result beyond `largest` is infinite, or the sine of it might take hours.
template <Real W>
W constant_operation(Op op, int halves, const W& a, const W& b, const W& largest) {
  const W result = apply_operation(op, halves, is_step_function(op) ? snapped_to_halves(a) : a, b);
  if (abs(result) > largest) {
    return result * std::numeric_limits<double>::infinity();
  }
  return is_rounded_zero(op, result, a) ? W(0) : result;
}

/// The algebra of constants, in the precision of W.
template <Real W>
struct Constants {
  using Value = W;

  const Program* program;
  const RuntimeParameters* parameters;
  W largest;

  void load(const Instruction& step, W& result) const {
    if (step.op == Op::parameter) {
      result = (*parameters)[step.a].template as<W>();
    } else {
      result = step.op == Op::pi ? pi<W>() : Decimal(program->numbers[step.a]).template as<W>();
    }
  }
  void apply(const Instruction& step, const W& a, const W& b, W& result) const {
    result = constant_operation(step.op, step.halves, a, b, largest);
  }
};

template <Real W>
std::vector<W> guarded_constants(const Program& program, const RuntimeParameters& parameters,
                                 const W& largest) {
  std::vector<W> registers(program.registers, W(0));
  Constants<W> constants{&program, &parameters, largest};
  evaluate(program.setup, constants, std::span(registers));
  return registers;
}

inline constexpr int constant_guard = 350;
/// One type serves all but the widest scalars, so that it is compiled once.
using GuardedConstant = Digits<50 + constant_guard>;
extern template struct Operations<GuardedConstant>;

/// The program's registers, with its constants in them. They are computed with 350 more digits and
/// rounded once, so that 1000000.3 − 1000000 loses nothing. Throws InputError if a number is out of
/// the range of T.
template <Real T>
std::vector<T> constants_of(const Program& program, const RuntimeParameters& parameters = {}) {
  for (const std::string& number : program.numbers) {
    static_cast<void>(Decimal(number).as<T>());
  }
  const auto wide = [&] {
    if constexpr (std::same_as<T, Mpfr>) {
      const ThreadDigits more(digits<T>() + constant_guard);
      return guarded_constants<Mpfr>(program, parameters,
                                     Mpfr(std::numeric_limits<double>::infinity()));
    } else {
      using Wide = Digits<std::max(std::numeric_limits<T>::digits10, 50) + constant_guard>;
      return guarded_constants<Wide>(program, parameters,
                                     convert<Wide>(std::numeric_limits<T>::max()));
    }
  }();
  std::vector<T> registers;
  registers.reserve(wide.size());
  for (const auto& value : wide) {
    registers.push_back(convert<T>(value));
  }
  return registers;
}

/// The values of formulas that depend on nothing.
template <Real T>
Vector<T> evaluate_constants(const Graph& graph, const std::vector<NodeId>& formulas,
                             const RuntimeParameters& parameters = {}) {
  const Program program(graph, formulas);
  const std::vector<T> registers = constants_of<T>(program, parameters);
  Vector<T> values(std::ssize(formulas));
  for (Index i = 0; i < values.size(); ++i) {
    values[i] = registers[program.outputs[i]];
  }
  return values;
}

/// Runs a program in the scalar S, with constants that were computed in T.
template <Real T, Scalar S = T>
class Interpreter {
 public:
  Interpreter(std::shared_ptr<const Program> program, const std::vector<T>& constants)
      : program_(std::move(program)), registers_(constants.begin(), constants.end()) {}

  explicit Interpreter(const std::shared_ptr<const Program>& program)
      : Interpreter(program, constants_of<T>(*program)) {}

  void operator()(const S& t, std::span<const S> z, std::span<S> values) {
    if constexpr (std::same_as<T, Mpfr>) {
      interruption_point();
    }
    Operations<S>::run(program_->body, registers_, t, z);
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = registers_[program_->outputs[i]];
    }
  }

  /// Those that hold constants never change.
  [[nodiscard]] std::span<S> registers() { return registers_; }

 private:
  std::shared_ptr<const Program> program_;
  std::vector<S> registers_;
};

}  // namespace semiex::detail
