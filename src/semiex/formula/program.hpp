#pragma once

// Formulas as straight-line code on numbered registers, for any scalar.

#include <cstdint>
#include <string>
#include <vector>

#include "semiex/formula/graph.hpp"

namespace semiex::detail {

using Register = std::uint32_t;

struct Instruction {
  Op op;
  Register result;
  /// The operands' registers. For a number or a variable, its index.
  Register a;
  Register b;
};

struct Program {
  Program(const Graph& graph, const std::vector<NodeId>& formulas);

  std::vector<std::string> numbers;
  /// Computes the constants, once. Those that the body reads keep their registers.
  std::vector<Instruction> setup;
  std::vector<Instruction> body;
  std::vector<Register> outputs;
  Register registers = 0;
};

}  // namespace semiex::detail
