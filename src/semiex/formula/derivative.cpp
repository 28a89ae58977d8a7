#include "semiex/formula/derivative.hpp"

#include <algorithm>
#include <stdexcept>
#include <unordered_map>
#include <utility>

namespace semiex::detail {
namespace {

/// A node with operators, so that the rules below read as mathematics.
struct Term {
  Graph* graph;
  NodeId id;

  [[nodiscard]] Term operator()(Op op) const { return {graph, graph->unary(op, id)}; }
  [[nodiscard]] Term with(Op op, Term other) const {
    return {graph, graph->binary(op, id, other.id)};
  }
  [[nodiscard]] const Node& node() const { return (*graph)[id]; }

  Term operator-() const { return (*this)(Op::negate); }
  Term operator+(Term other) const { return with(Op::add, other); }
  Term operator-(Term other) const { return with(Op::subtract, other); }
  Term operator*(Term other) const { return with(Op::multiply, other); }
  Term operator/(Term other) const { return with(Op::divide, other); }
};

/// x, but NaN unless `test` is positive. The derivatives of log, acosh and atanh are finite outside
/// their domains, where an orbit would otherwise go on unnoticed.
Term guarded(Term test, Term x) {
  return test.node().never_negative ? x : test.with(Op::where_positive, x);
}

/// g · dy/dx for y = op(x).
Term chain_unary(Op op, Term g, Term x, Term y) {
  const Term one{g.graph, g.graph->number("1")};
  switch (op) {
    case Op::negate:
      return -g;
    case Op::abs:
      return g * x(Op::sign);
    case Op::sqrt:
      return g / (y + y);
    case Op::cbrt:
      return g / ((one + one + one) * (y * y));
    case Op::exp:
      return g * y;
    case Op::log:
      return g / guarded(x, x);
    case Op::sin:
      return g * x(Op::cos);
    case Op::cos:
      return -g * x(Op::sin);
    case Op::tan:
      return g * (one + y * y);
    case Op::asin:
      return g / ((one - x) * (one + x))(Op::sqrt);
    case Op::acos:
      return -g / ((one - x) * (one + x))(Op::sqrt);
    case Op::atan:
      return g / (one + x * x);
    case Op::sinh:
      return g * x(Op::cosh);
    case Op::cosh:
      return g * x(Op::sinh);
    case Op::tanh:
      return g / (x(Op::cosh) * x(Op::cosh));
    case Op::asinh:
      return g / (one + x * x)(Op::sqrt);
    case Op::acosh:
      return g / guarded(x, (x - one) * (x + one))(Op::sqrt);
    case Op::atanh:
      return g / guarded((one - x) * (one + x), (one - x) * (one + x));
    default:
      throw std::logic_error("this operation is not in any formula that users can write");
  }
}

class ReverseSweep {
 public:
  /// `varies` marks the nodes that depend on what the derivatives are taken by.
  ReverseSweep(Graph& graph, NodeId formula, bool Node::* varies)
      : graph_(&graph), varies_(varies) {
    adjoints_[formula] = graph.number("1");
    std::vector<NodeId> nodes = graph.ancestors({formula});
    std::ranges::reverse(nodes);
    for (const NodeId id : nodes) {
      if (!is_leaf(graph[id].op) && graph[id].*varies) {
        propagate({graph_, id});
      }
    }
  }

  /// ∂formula/∂node.
  [[nodiscard]] NodeId adjoint(NodeId id) const {
    const auto found = adjoints_.find(id);
    return found == adjoints_.end() ? graph_->number("0") : found->second;
  }

 private:
  void propagate(Term y) {
    const Node node = y.node();
    const Term g{graph_, adjoint(y.id)};
    const Term a{graph_, node.a};
    const Term b{graph_, node.b};
    switch (node.op) {
      case Op::add:
      case Op::subtract:
        accumulate(a, g);
        accumulate(b, node.op == Op::add ? g : -g);
        break;
      case Op::multiply:
        if (node.a == node.b) {
          accumulate(a, (g + g) * a);
        } else {
          accumulate(a, g * b);
          accumulate(b, g * a);
        }
        break;
      case Op::divide:
        accumulate(a, g / b);
        accumulate(b, -(g / b) * y);
        break;
      case Op::power:
        accumulate(a, g * b * a.with(Op::power, b - Term{graph_, graph_->number("1")}));
        accumulate(b, g * y * a(Op::log));
        break;
      case Op::atan2:
        accumulate(a, g / (a * a + b * b) * b);
        accumulate(b, -(g / (a * a + b * b)) * a);
        break;
      case Op::where_positive:
        accumulate(b, g);
        break;
      case Op::sign:
        break;
      default:
        accumulate(a, chain_unary(node.op, g, a, y));
    }
  }

  void accumulate(Term operand, Term share) {
    if (!(operand.node().*varies_)) {
      return;
    }
    const auto [entry, is_first] = adjoints_.try_emplace(operand.id, share.id);
    if (!is_first) {
      entry->second = graph_->binary(Op::add, entry->second, share.id);
    }
  }

  Graph* graph_;
  bool Node::* varies_;
  std::unordered_map<NodeId, NodeId> adjoints_;
};

}  // namespace

std::vector<NodeId> gradient(Graph& graph, NodeId formula, std::uint32_t count) {
  const ReverseSweep sweep(graph, formula, &Node::uses_state);
  std::vector<NodeId> partials;
  partials.reserve(count);
  for (std::uint32_t i = 0; i < count; ++i) {
    partials.push_back(sweep.adjoint(graph.variable(i)));
  }
  return partials;
}

namespace {

std::vector<NodeId> hamiltonian_field(Graph& graph, NodeId energy, std::uint32_t d) {
  std::vector<NodeId> field = gradient(graph, energy, 2 * d);
  for (std::uint32_t i = 0; i < d; ++i) {
    field[i] = std::exchange(field[d + i], graph.unary(Op::negate, field[i]));
  }
  return field;
}

}  // namespace

HamiltonianNodes differentiate(Graph& graph, NodeId energy, std::uint32_t d) {
  const std::vector<NodeId> field = hamiltonian_field(graph, energy, d);
  return {energy, field, ReverseSweep(graph, energy, &Node::uses_time).adjoint(graph.time())};
}

std::pair<NodeId, std::vector<NodeId>> linearise(Graph& graph, const std::vector<NodeId>& field) {
  const auto d = static_cast<std::uint32_t>(field.size() / 2);
  const auto direction = [&](std::uint32_t i) { return Term{&graph, graph.variable(2 * d + i)}; };
  Term slope{&graph, graph.number("0")};
  for (std::uint32_t i = 0; i < d; ++i) {
    slope = slope + Term{&graph, field[i]} * direction(d + i) -
            Term{&graph, field[d + i]} * direction(i);
  }
  return {slope.id, hamiltonian_field(graph, slope.id, d)};
}

}  // namespace semiex::detail
