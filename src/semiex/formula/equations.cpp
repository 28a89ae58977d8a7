#include "semiex/formula/equations.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "semiex/formula/term.hpp"
#include "semiex/numeric/input_error.hpp"
#include "semiex/system/point_layout.hpp"

namespace semiex::detail {
namespace {

/// ∇H·F.
NodeId power_of_forces(Graph& graph, const std::vector<NodeId>& gradient,
                       const Mechanics& mechanics) {
  Term power{&graph, graph.number("0")};
  for (const auto& [i, force] : mechanics.forces) {
    power = with_product(power, Op::add, {&graph, gradient[i]}, {&graph, force});
  }
  return power.id;
}

NodeId variable_at(Graph& graph, Index place) {
  return graph.variable(static_cast<std::uint32_t>(place));
}

/// Gives formulas of a state the variables of a larger point.
class Embedding {
 public:
  /// The graph must outlive this. The first runtime parameter may become the variable beside the
  /// state.
  Embedding(Graph& graph, Index size, Index whole, bool has_a_parameter = false)
      : graph_(&graph), size_(size), whole_(whole), has_a_parameter_(has_a_parameter) {}

  /// A direction, which is the variables after the state, becomes this part.
  [[nodiscard]] std::vector<NodeId> operator()(const std::vector<NodeId>& formulas,
                                               Index part = 0) const {
    return graph_->substituted(formulas, [&](NodeId leaf) {
      const Node node = (*graph_)[leaf];
      if (node.op == Op::variable) {
        return variable_at(*graph_, place_in_point(node.a % size_, size_, whole_,
                                                   std::cmp_less(node.a, size_) ? 0 : part));
      }
      return has_a_parameter_ && node.op == Op::parameter && node.a == 0
                 ? variable_at(*graph_, place_beside_state(node.a, size_, whole_))
                 : leaf;
    });
  }

  void put(const std::vector<NodeId>& formulas, Index part, std::vector<NodeId>& into) const {
    into.resize(whole_, graph_->number("0"));
    for (Index i = 0; const NodeId formula : (*this)(formulas, part)) {
      into[place_in_point(i++, size_, whole_, part)] = formula;
    }
  }

  /// In which the rest of the point stays constant.
  [[nodiscard]] HamiltonianNodes system(const HamiltonianNodes& own) const {
    const std::vector<NodeId> scalars = (*this)({own.energy, own.time_derivative, own.as_written});
    HamiltonianNodes whole{scalars[0], {}, scalars[1], scalars[2], {}, own.structure, false};
    put(own.field, 0, whole.field);
    put(own.gradient, 0, whole.gradient);
    if (!own.structure.is_canonical()) {
      whole.structure.others = whole_;
    }
    return whole;
  }

 private:
  Graph* graph_;
  Index size_;
  Index whole_;
  bool has_a_parameter_;
};

}  // namespace

std::vector<NodeId> Mechanics::formulas() const {
  std::vector<NodeId> all;
  std::ranges::transform(brackets, std::back_inserter(all), &Brackets::value_type::second);
  std::ranges::transform(forces, std::back_inserter(all), &decltype(forces)::value_type::second);
  return all;
}

Mechanics Mechanics::with_formulas(const std::vector<NodeId>& others_formulas) const {
  Mechanics changed = *this;
  auto next = others_formulas.begin();
  const auto replace = [&next](auto& entry) { entry.second = *next++; };
  std::ranges::for_each(changed.brackets, replace);
  std::ranges::for_each(changed.forces, replace);
  return changed;
}

std::vector<NodeId> brackets_with(Graph& graph, const Mechanics& mechanics,
                                  const std::vector<NodeId>& gradient) {
  std::vector<NodeId> field(mechanics.size, graph.number("0"));
  for (std::uint32_t i = 0, d = mechanics.pairs(); i < d; ++i) {
    field[i] = gradient[d + i];
    field[d + i] = graph.unary(Op::negate, gradient[i]);
  }
  for (const auto& [pair, value] : mechanics.brackets) {
    const auto [i, j] = pair;
    field[i] = with_product({&graph, field[i]}, Op::add, {&graph, value}, {&graph, gradient[j]}).id;
    field[j] =
        with_product({&graph, field[j]}, Op::subtract, {&graph, value}, {&graph, gradient[i]}).id;
  }
  return field;
}

HamiltonianNodes differentiate(Graph& graph, NodeId energy, const Mechanics& mechanics) {
  const std::vector<NodeId> slopes = gradient(graph, energy, mechanics.size);
  std::vector<NodeId> field = brackets_with(graph, mechanics, slopes);
  for (const auto& [i, force] : mechanics.forces) {
    field[i] = graph.sparse(Op::add, field[i], force);
  }
  const NodeId of_drive = time_derivative(graph, energy);
  const NodeId rate = graph.sparse(Op::add, of_drive, power_of_forces(graph, slopes, mechanics));
  NodeId as_written = energy;
  for (const NodeId formula : mechanics.formulas()) {
    as_written = graph.binary(Op::add, as_written, formula);
  }
  return {energy,
          field,
          rate,
          as_written,
          slopes,
          mechanics.structure(),
          mechanics.structure().is_symplectic()};
}

std::pair<NodeId, std::vector<NodeId>> linearise(Graph& graph, const HamiltonianNodes& system) {
  const std::vector<NodeId>& field = system.field;
  const auto size = static_cast<std::uint32_t>(field.size());
  const auto direction = [&](std::uint32_t i) { return Term{&graph, graph.variable(size + i)}; };
  if (!system.is_a_symplectic_gradient) {
    std::map<NodeId, NodeId> rates;
    for (std::uint32_t i = 0; i < size; ++i) {
      rates[graph.variable(i)] = direction(i).id;
    }
    return {std::ranges::max(field), derivatives(graph, field, rates)};
  }
  // It is the field of ∇H·v, and a reverse sweep of that is the shorter.
  Term slope{&graph, graph.number("0")};
  for (std::uint32_t i = 0, d = size / 2; i < d; ++i) {
    slope = slope + Term{&graph, field[i]} * direction(d + i) -
            Term{&graph, field[d + i]} * direction(i);
  }
  return {slope.id, brackets_with(graph, {size}, gradient(graph, slope.id, size))};
}

HamiltonianNodes variational(Graph& graph, const HamiltonianNodes& system, std::uint32_t count) {
  const Index size = std::ssize(system.field);
  const std::vector<NodeId> product = linearise(graph, system).second;
  const Embedding embedding(graph, size, size * (count + 1));
  HamiltonianNodes whole = embedding.system(system);
  for (Index part = 1; std::cmp_less_equal(part, count); ++part) {
    embedding.put(product, part, whole.field);
  }
  return whole;
}

HamiltonianNodes with_work(Graph& graph, const HamiltonianNodes& system,
                           const Mechanics& mechanics) {
  const Index size = std::ssize(system.field);
  const Embedding embedding(graph, size, size + 2);
  HamiltonianNodes whole = embedding.system(system);
  for (Index k = 0;
       const NodeId power : embedding({power_of_forces(graph, system.gradient, mechanics),
                                       time_derivative(graph, system.energy)})) {
    whole.field[place_beside_state(k++, size, size + 2)] = power;
  }
  return whole;
}

HamiltonianNodes with_a_parameter_as_a_variable(Graph& graph, const HamiltonianNodes& system) {
  for (const NodeId id : graph.ancestors({system.as_written})) {
    if (has_an_order(graph[id].op) && graph[graph[id].b].uses_parameter) {
      throw InputError("the order of a special function, such as besselj, has no derivative");
    }
  }
  const Index size = std::ssize(system.field);
  return Embedding(graph, size, size + 2, true).system(system);
}

}  // namespace semiex::detail
