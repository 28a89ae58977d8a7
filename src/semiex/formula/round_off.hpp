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
  RoundOffBound(std::shared_ptr<const Program> program, const Slots& slots)
      : program_(std::move(program)),
        registers_(constants_of<T>(*program_, slots)),
        errors_(registers_.size(), T(0)) {}

  void operator()(const T& t, std::span<const T> z, std::span<T> bounds);

 private:
  /// The value, and the error that its operands pass on.
  [[nodiscard]] std::pair<T, T> operate(const Instruction& step) const;

  std::shared_ptr<const Program> program_;
  std::vector<T> registers_;
  std::vector<T> errors_;
};

template <Real T>
void RoundOffBound<T>::operator()(const T& t, std::span<const T> z, std::span<T> bounds) {
  const T eps = epsilon<T>();
  for (const Instruction& step : program_->body) {
    const T& leaf = step.op == Op::variable ? z[step.a] : t;
    const auto [value, error] = is_leaf(step.op) ? std::pair(leaf, T(0)) : operate(step);
    errors_[step.result] = error + eps * abs(value);
    registers_[step.result] = value;
  }
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    bounds[i] = errors_[program_->outputs[i]];
  }
}

template <Real T>
std::pair<T, T> RoundOffBound<T>::operate(const Instruction& step) const {
  const auto apply = [&step](const T& x, const T& y) {
    return apply_operation(step.op, step.halves, x, y);
  };
  const T& a = registers_[step.a];
  const T& b = registers_[step.b];
  const T& of_a = errors_[step.a];
  const T& of_b = errors_[step.b];
  const T value = apply(a, b);
  switch (step.op) {
    case Op::add:
    case Op::subtract:
      return {value, of_a + of_b};
    case Op::multiply:
      return {value, of_a * abs(b) + abs(a) * of_b};
    case Op::divide:
      return {value, (of_a + abs(value) * of_b) / abs(b)};
    case Op::when:
      return {value, a > 0 ? of_b : T(0)};
    default:  // The jump of a step function is real.
      return {value, is_step_function(step.op) ? T(0) : T(abs(apply(a + of_a, b + of_b) - value))};
  }
}

}  // namespace semiex::detail
