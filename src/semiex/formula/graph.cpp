#include "semiex/formula/graph.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <queue>
#include <utility>

#include "semiex/numeric/input_error.hpp"

namespace semiex::detail {
namespace {

constexpr unsigned id_bits = 25;

bool keeps_sign(Op op, const Node& a, const Node& b, bool same_operand) {
  const Sign sign = traits_of(op).sign;
  return sign == Sign::never_negative || (op == Op::multiply && same_operand) ||
         (b.never_negative &&
          (sign == Sign::as_second || (sign == Sign::as_both && a.never_negative)));
}

}  // namespace

NodeId Graph::number(const std::string& text) {
  const auto [entry, is_new] =
      number_indices_.try_emplace(text, static_cast<NodeId>(numbers_.size()));
  if (is_new) {
    numbers_.push_back(text);
  }
  return intern(Op::number, entry->second, entry->second);
}

std::uint32_t Graph::number_of(const std::shared_ptr<const Snippet>& text) {
  const auto [entry, is_new] =
      text_numbers_.try_emplace(text.get(), static_cast<std::uint32_t>(texts_.size()));
  if (is_new) {
    texts_.push_back(text);
  }
  return entry->second;
}

NodeId Graph::unary(Op op, NodeId a) {
  return op == Op::negate && nodes_[a].op == Op::negate ? nodes_[a].a : intern(op, a, a);
}

NodeId Graph::binary(Op op, NodeId a, NodeId b) {
  if ((op == Op::add || op == Op::subtract) && nodes_[b].op == Op::negate) {
    return intern(op == Op::add ? Op::subtract : Op::add, a, nodes_[b].a);
  }
  if (op == Op::add && nodes_[a].op == Op::negate) {
    return intern(Op::subtract, b, nodes_[a].a);
  }
  // Not in floor(t)/49 < 1, where whole values must be exact.
  if (op == Op::divide && nodes_[b].is_constant() && !nodes_[a].is_stepwise) {
    return product(a, intern(Op::divide, number("1"), b));  // The division is then done once.
  }
  if (op == Op::multiply) {
    return product(a, b);
  }
  if (op == Op::when && nodes_[b].op == Op::when && nodes_[b].a == a) {
    return b;
  }
  return op == Op::power ? power(a, b) : intern(op, a, b);
}

NodeId Graph::product(NodeId a, NodeId b) {
  // Signs move outward, where a sum absorbs them.
  bool negative = false;
  for (NodeId* const factor : {&a, &b}) {
    if (nodes_[*factor].op == Op::negate) {
      *factor = nodes_[*factor].a;
      negative = !negative;
    }
  }
  if (a == b && nodes_[a].op == Op::sqrt && nodes_[nodes_[a].a].never_negative && !negative) {
    return nodes_[a].a;  // So that r², with r = √(x² + y²), has a gradient at the origin.
  }
  const NodeId one = number("1");
  const NodeId other = a == one ? b : a;
  const NodeId magnitude = a == one || b == one ? other : intern(Op::multiply, a, b);
  return negative ? unary(Op::negate, magnitude) : magnitude;
}

NodeId Graph::power(NodeId base, NodeId exponent) {
  const bool negative = nodes_[exponent].op == Op::negate;
  const NodeId magnitude = negative ? nodes_[exponent].a : exponent;
  const std::string digits = nodes_[magnitude].op == Op::number ? text(magnitude) : "";
  const std::size_t point = std::min(digits.find('.'), digits.size());
  if (point == 0 || point > 2 || digits.find_first_not_of(".0", point) != std::string::npos) {
    return intern(Op::power, base, exponent);
  }
  const int n = std::stoi(digits);
  return whole_power(base, negative ? -n : n);
}

NodeId Graph::whole_power(NodeId base, std::int64_t exponent) {
  NodeId result = number("1");
  for (std::int64_t n = std::abs(exponent); n > 0; n /= 2) {
    result = n % 2 == 1 ? product(result, base) : result;
    base = n > 1 ? product(base, base) : base;
  }
  return exponent < 0 ? intern(Op::divide, number("1"), result) : result;
}

NodeId Graph::sparse(Op op, NodeId a, NodeId b) {
  const NodeId zero = number("0");
  if (op == Op::add || op == Op::subtract) {
    if (a == zero || b == zero) {
      const NodeId other = b == zero ? a : b;
      return b == zero || op == Op::add ? other : unary(Op::negate, b);
    }
  } else if ((a == zero && (op == Op::multiply || op == Op::divide)) ||
             (b == zero && (op == Op::multiply || op == Op::when))) {
    return zero;
  }
  return binary(op, a, b);
}

std::vector<NodeId> Graph::substituted(std::vector<NodeId> formulas,
                                       const std::map<NodeId, NodeId>& images) {
  return images.empty() ? formulas : substituted(std::move(formulas), [&images](NodeId leaf) {
    return images.contains(leaf) ? images.at(leaf) : leaf;
  });
}

std::vector<NodeId> Graph::substituted(std::vector<NodeId> formulas,
                                       const std::function<NodeId(NodeId)>& image_of) {
  const NodeId zero = number("0");
  std::unordered_map<NodeId, NodeId> image;
  for (const NodeId id : ancestors(formulas)) {
    const Node node = nodes_[id];
    if (is_leaf(node.op)) {
      image[id] = image_of(id);
      continue;
    }
    const NodeId a = image.at(node.a);
    const NodeId b = image.at(node.b);
    origin_ = node.origin;
    if ((a == zero && a != node.a) || (b == zero && b != node.b)) {
      image[id] = node.op == Op::negate ? zero : sparse(node.op, a, b);
    } else {
      image[id] = intern(node.op, a, b);
    }
  }
  std::ranges::for_each(formulas, [&image](NodeId& id) { id = image.at(id); });
  return formulas;
}

NodeId Graph::intern(Op op, NodeId a, NodeId b) {
  if ((op == Op::add || op == Op::multiply) && b < a) {
    std::swap(a, b);
  }
  const std::uint64_t key = (static_cast<std::uint64_t>(op) << id_bits | a) << id_bits | b;
  const auto [entry, is_new] = known_.try_emplace(key, static_cast<NodeId>(nodes_.size()));
  if (!is_new) {
    return entry->second;
  }
  if (nodes_.size() >> id_bits != 0) {
    throw InputError("the formulas and their derivatives have more than 33 million operations");
  }
  if (is_leaf(op)) {
    nodes_.push_back({op, a, b, op == Op::variable, op == Op::time,
                      traits_of(op).sign == Sign::never_negative, op == Op::parameter,
                      op < Op::variable, origin_});
  } else {
    const Node first = nodes_[a];
    const Node second = nodes_[b];
    nodes_.push_back({op, a, b, first.uses_state || second.uses_state,
                      first.uses_time || second.uses_time, keeps_sign(op, first, second, a == b),
                      first.uses_parameter || second.uses_parameter,
                      is_step_function(op) || (first.is_stepwise && second.is_stepwise), origin_});
  }
  return entry->second;
}

std::vector<NodeId> Graph::ancestors(const std::vector<NodeId>& outputs) const {
  // A heap instead of a mark for every node: the cost follows the formula, not the whole graph.
  std::priority_queue<NodeId> waiting(outputs.begin(), outputs.end());
  std::vector<NodeId> found;
  while (!waiting.empty()) {
    const NodeId id = waiting.top();
    waiting.pop();
    if (found.empty() || found.back() != id) {
      found.push_back(id);
      if (!is_leaf(nodes_[id].op)) {
        waiting.push(nodes_[id].a);
        waiting.push(nodes_[id].b);
      }
    }
  }
  std::ranges::reverse(found);
  return found;
}

}  // namespace semiex::detail
