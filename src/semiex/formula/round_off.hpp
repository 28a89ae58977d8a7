#pragma once

// A running bound on the round-off of a formula: each operation passes on the errors of its
// operands, and adds an ulp of its own. It sees cancellation, as in exp(q) − 1 at q = 1e-9, that no
// nearby values of the formula show.

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "semiex/formula/interpreter.hpp"

namespace semiex::detail {

/// Constants count as exact, since their rounding is the same at every point.
template <Real T>
class RoundOffBound {
 public:
  explicit RoundOffBound(std::shared_ptr<const Program> program)
      : program_(std::move(program)),
        registers_(constants_of<T>(*program_)),
        errors_(registers_.size(), T(0)) {}

  void operator()(const T& t, std::span<const T> z, std::span<T> bounds);

 private:
  std::shared_ptr<const Program> program_;
  std::vector<T> registers_;
  std::vector<T> errors_;
};

template <Real T>
void RoundOffBound<T>::operator()(const T& t, std::span<const T> z, std::span<T> bounds) {
  const T eps = epsilon<T>();
  for (const Instruction& step : program_->body) {
    T value = step.op == Op::variable ? z[step.a] : t;
    T error(0);
    if (!is_leaf(step.op)) {
      const T& a = registers_[step.a];
      const T& b = registers_[step.b];
      const T& of_a = errors_[step.a];
      const T& of_b = errors_[step.b];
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
        const auto apply = [&step](const T& x, const T& y) {
          return step.halves != 0 ? half_power(x, step.halves) : apply_function(step.op, x, y);
        };
        value = apply(a, b);
        // A jump of the sign is real.
        error = step.op == Op::sign ? T(0) : T(abs(apply(a + of_a, b + of_b) - value));
      }
    }
    errors_[step.result] = error + eps * abs(value);
    registers_[step.result] = value;
  }
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    bounds[i] = errors_[program_->outputs[i]];
  }
}

}  // namespace semiex::detail
