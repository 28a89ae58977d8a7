#pragma once

// Formulas as one graph of operations, in which equal sub-expressions are the same node. A node
// comes after its operands, so no pass over the graph needs recursion.

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

namespace semiex::detail {

enum class Op : std::uint8_t {
  // No operand
  number,
  pi,
  variable,
  time,
  // Two operands
  add,
  subtract,
  multiply,
  divide,
  power,
  atan2,
  where_positive,  // b where a > 0, and NaN elsewhere
  // One operand
  negate,
  sign,
  abs,
  sqrt,
  cbrt,
  exp,
  log,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
};

constexpr bool is_leaf(Op op) { return op < Op::add; }

using NodeId = std::uint32_t;

struct Node {
  Op op;
  /// The operands, equal if there is only one. For a number or a variable, its index.
  NodeId a;
  NodeId b;
  bool uses_state;
  bool uses_time;
  bool never_negative;

  [[nodiscard]] bool is_constant() const { return !uses_state && !uses_time; }
};

class Graph {
 public:
  /// From unsigned decimal text, which is kept until a precision is chosen.
  NodeId number(const std::string& text);
  NodeId pi() { return intern(Op::pi, 0, 0); }
  NodeId time() { return intern(Op::time, 0, 0); }
  NodeId variable(std::uint32_t index) { return intern(Op::variable, index, index); }

  NodeId unary(Op op, NodeId a);
  /// Folds signs, drops factors of 1, and turns small whole powers into products.
  NodeId binary(Op op, NodeId a, NodeId b);

  [[nodiscard]] const Node& operator[](NodeId id) const { return nodes_[id]; }
  [[nodiscard]] const std::string& text(NodeId number) const { return numbers_[nodes_[number].a]; }

  /// The nodes that the outputs depend on, themselves included, in increasing order.
  [[nodiscard]] std::vector<NodeId> ancestors(const std::vector<NodeId>& outputs) const;

 private:
  NodeId intern(Op op, NodeId a, NodeId b);
  NodeId product(NodeId a, NodeId b);
  NodeId power(NodeId base, NodeId exponent);

  std::vector<Node> nodes_;
  std::vector<std::string> numbers_;
  std::unordered_map<std::string, NodeId> number_indices_;
  std::unordered_map<std::uint64_t, NodeId> known_;
};

}  // namespace semiex::detail
