#pragma once

// Formulas as straight-line code on numbered registers, for any scalar.

#include <cstdint>
#include <string>
#include <vector>

#include "semiex/formula/graph.hpp"
#include "semiex/numeric/decimal.hpp"

namespace semiex::detail {

using Register = std::uint32_t;

/// The values of the nodes Op::slot.
using Slots = std::vector<Decimal>;

struct Instruction {
  Op op;
  /// For a power whose exponent is a small multiple of ½, twice that exponent; else zero.
  std::int8_t halves;
  /// A sine, whose next instruction is the cosine of the same argument.
  bool paired;
  Register result;
  /// The operands' registers. For a number or a variable, its index.
  Register a;
  Register b;
};

struct Program {
  /// Nodes up to `on_demand` are computed only just before their first use. For a gradient these
  /// are the formula's own, whose values would otherwise all wait in registers for the reverse
  /// sweep.
  Program(const Graph& graph, const std::vector<NodeId>& formulas, NodeId on_demand = 0);

  std::vector<std::string> numbers;
  /// Computes the constants, once. Those that the body reads keep their registers.
  std::vector<Instruction> setup;
  std::vector<Instruction> body;
  std::vector<Register> outputs;
  Register registers = 0;
};

}  // namespace semiex::detail
