#pragma once

// A running bound on the round-off of a formula: each operation passes on the errors of its
// operands, and adds an ulp of its own. It sees cancellation, as in exp(q) − 1 at q = 1e-9, that no
// nearby values of the formula show.

#include <span>
#include <vector>

#include "semiex/formula/interpreter.hpp"

namespace semiex::detail {

/// `registers` are those of an Interpreter of the program. Constants count as exact, since their
/// rounding is the same at every point.
template <Real T>
void bound_round_off(const Program& program, std::vector<T> registers, const T& t,
                     std::span<const T> z, std::span<T> bounds) {
  const T eps = epsilon<T>();
  std::vector<T> errors(registers.size(), T(0));
  for (const Instruction& step : program.body) {
    T value = step.op == Op::variable ? z[step.a] : t;
    T error(0);
    if (!is_leaf(step.op)) {
      const T& a = registers[step.a];
      const T& b = registers[step.b];
      const T& of_a = errors[step.a];
      const T& of_b = errors[step.b];
      if (step.op == Op::add || step.op == Op::subtract) {
        value = step.op == Op::add ? T(a + b) : T(a - b);
        error = of_a + of_b;
      } else if (step.op == Op::multiply) {
        value = a * b;
        error = of_a * abs(b) + abs(a) * of_b;
      } else if (step.op == Op::divide) {
        value = a / b;
        error = (of_a + abs(value) * of_b) / abs(b);
      } else {
        value = apply_function(step.op, a, b);
        // A jump of the sign is real.
        error = step.op == Op::sign
                    ? T(0)
                    : T(abs(apply_function<T>(step.op, a + of_a, b + of_b) - value));
      }
    }
    errors[step.result] = error + eps * abs(value);
    registers[step.result] = value;
  }
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    bounds[i] = errors[program.outputs[i]];
  }
}

}  // namespace semiex::detail
