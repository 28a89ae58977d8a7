#pragma once

// Formulas as one graph of operations, in which equal sub-expressions are the same node. A node
// comes after its operands, so no pass over the graph needs recursion.

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "semiex/formula/op.hpp"
#include "semiex/formula/source.hpp"

namespace semiex::detail {

using NodeId = std::uint32_t;

/// A place in one of the graph's texts, which count from 1.
struct Origin {
  std::uint32_t text = 0;
  std::uint32_t offset = 0;
};

struct Node {
  Op op;
  /// The operands, equal if there is only one. For a number, a runtime parameter or a variable, its
  /// index.
  NodeId a;
  NodeId b;
  bool uses_state;
  bool uses_time;
  bool never_negative;
  bool uses_parameter;
  /// Constant between its jumps, if it has any.
  bool is_stepwise;
  /// Where it was first written, or the operation of whose derivative it is a part.
  Origin origin;

  [[nodiscard]] bool is_constant() const { return !uses_state && !uses_time; }
  /// Already while the formula is read.
  [[nodiscard]] bool is_known() const { return is_constant() && !uses_parameter; }
};

/// That a − b − offset has this sign. It was read off rounded constants, and has shaped the graph.
struct Assumption {
  NodeId a;
  NodeId b;
  std::int64_t offset;
  int sign;
};

class Graph {
 public:
  /// To be evaluated, the slope of a special function is one operation, rounded once. For algebra
  /// it is written in the functions whose identities are known.
  enum class Purpose : std::uint8_t { evaluation, algebra };
  Purpose purpose = Purpose::evaluation;
  /// A proof must check each.
  std::vector<Assumption> assumptions;

  /// From unsigned decimal text, which is kept until a precision is chosen.
  NodeId number(const std::string& text);
  NodeId pi() { return intern(Op::pi, 0, 0); }
  NodeId runtime_parameter(std::uint32_t index) { return intern(Op::parameter, index, index); }
  NodeId time() { return intern(Op::time, 0, 0); }
  NodeId variable(std::uint32_t index) { return intern(Op::variable, index, index); }

  NodeId unary(Op op, NodeId a);
  /// Folds signs, drops factors of 1, and turns small whole powers into products.
  NodeId binary(Op op, NodeId a, NodeId b);
  /// a/b with one rounding, where binary() may multiply by 1/b.
  NodeId quotient(NodeId a, NodeId b) { return intern(Op::divide, a, b); }
  /// By products.
  NodeId whole_power(NodeId base, std::int64_t exponent);

  /// The operation of a node, on other operands.
  NodeId with_operands(NodeId id, NodeId a, NodeId b) { return intern(nodes_[id].op, a, b); }
  /// The same formulas, with `image(leaf)` for each leaf. What is then zero is left out of sums and
  /// products.
  std::vector<NodeId> substituted(std::vector<NodeId> formulas,
                                  const std::function<NodeId(NodeId)>& image_of);
  /// With the leaves of the map replaced.
  std::vector<NodeId> substituted(std::vector<NodeId> formulas,
                                  const std::map<NodeId, NodeId>& images);
  /// binary(), but for an operand that is the number 0.
  NodeId sparse(Op op, NodeId a, NodeId b);

  /// For an Origin.
  std::uint32_t number_of(const std::shared_ptr<const Snippet>& text);
  /// Of the nodes that are made from now on.
  void set_origin(Origin origin) { origin_ = origin; }
  /// Null if it is not known.
  [[nodiscard]] const Snippet* text_of(Origin origin) const { return texts_[origin.text].get(); }

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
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
  std::vector<std::shared_ptr<const Snippet>> texts_{nullptr};
  std::unordered_map<const Snippet*, std::uint32_t> text_numbers_;
  Origin origin_;
};

}  // namespace semiex::detail
