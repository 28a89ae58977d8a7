#pragma once

#include <memory>
#include <span>
#include <vector>

#include "semiex/formula/operations.hpp"
#include "semiex/numeric/decimal.hpp"

namespace semiex::detail {

/// The program's registers, with its constants in them. Throws InputError if a number is out of the
/// range of T.
template <Real T>
std::vector<T> constants_of(const Program& program) {
  std::vector<T> registers(program.registers, T(0));
  for (auto step = program.setup.begin(); step != program.setup.end(); ++step) {
    if (step->op == Op::number) {
      registers[step->result] = Decimal(program.numbers[step->a]).template as<T>();
    } else if (step->op == Op::pi) {
      registers[step->result] = pi<T>();
    } else {
      Operations<T>::run({step, 1}, registers, T(0), {});
    }
  }
  return registers;
}

/// The values of formulas that depend on nothing.
template <Real T>
Vector<T> evaluate_constants(const Graph& graph, const std::vector<NodeId>& formulas) {
  const Program program(graph, formulas);
  const std::vector<T> registers = constants_of<T>(program);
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
