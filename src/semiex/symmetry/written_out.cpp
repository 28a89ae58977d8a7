#include "semiex/symmetry/written_out.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <unordered_map>
#include <utility>
#include <variant>

#include "semiex/formula/expansion.hpp"
#include "semiex/identity/normal_form.hpp"
#include "semiex/problem/builtin_problem.hpp"

namespace semiex::detail {
namespace {

using Names = std::map<std::string, NodeId>;

/// Writes the models of system/ as formulas.
class Scribe {
 public:
  Scribe(Graph& graph, std::uint32_t d, const RuntimeParameters& parameters)
      : initial(2 * d, graph.number("0")), graph_(&graph), d_(d), parameters_(&parameters) {}

  NodeId operator()(const FormulaDynamics& formula) const { return formula.nodes.energy; }

  NodeId operator()(Builtin id) {
    if (id == Builtin::test_case || id == Builtin::nls) {
      initial = literals(builtin_problem<double>(id).initial);
    }
    if (id == Builtin::test_case) {
      own = {{"L", read("(2*q - 3*p)/10", site(0))}, {"Q", read("(q^2 + 2*p^2)/4", site(1))}};
      return read("exp(L)*sin(Q)", {{"L", own[0].node}, {"Q", own[1].node}});
    }
    if (id == Builtin::nls) {
      return (*this)(NlsDynamics{});
    }
    const VortexData<double> data =
        id == Builtin::four_vortices ? four_vortex_data<double>() : ten_vortex_data<double>();
    return vortices(literals(data.circulations), literals(data.x), literals(data.y));
  }

  NodeId operator()(const NlsDynamics& chain) {
    if (!chain.initial.empty()) {
      initial = nodes_of(chain.initial);
    }
    NodeId energy = graph_->number("0");
    NodeId mass = energy;
    for (std::uint32_t i = 0; i < d_; ++i) {
      add_to(mass, read("q^2 + p^2", site(i)));
      add_to(energy, read("(q^2 + p^2)^2/4", site(i)));
      if (i > 0) {
        Names pair = site(i);
        pair.insert({{"Q", graph_->variable(i - 1)}, {"P", graph_->variable(d_ + i - 1)}});
        add_to(energy, read("-(Q^2 - P^2)*(q^2 - p^2) - 4*Q*P*q*p", pair));
      }
    }
    own = {{"Q", mass}};
    return energy;
  }

  NodeId operator()(const VortexDynamics& points) {
    return vortices(nodes_of(points.circulations), nodes_of(points.x), nodes_of(points.y));
  }

  /// The invariants that the system brings.
  std::vector<NamedFormula> own;
  /// The start that it brings.
  std::vector<NodeId> initial;

 private:
  static std::vector<NodeId> nodes_of(const std::vector<Constant>& constants) {
    std::vector<NodeId> nodes(constants.size());
    std::ranges::transform(constants, nodes.begin(), &Constant::node);
    return nodes;
  }

  std::vector<NodeId> literals(const Vector<double>& values) {
    std::vector<NodeId> nodes;
    for (const double value : values) {
      nodes.push_back(read(to_text(value), {}));
    }
    return nodes;
  }

  NodeId read(const std::string& text, const Names& names) {
    Scope scope(names);
    return parse(Snippet::of("a built-in formula", text), scope, *graph_);
  }

  Names site(std::uint32_t i) {
    return {{"q", graph_->variable(i)}, {"p", graph_->variable(d_ + i)}};
  }

  void add_to(NodeId& sum, NodeId term) { sum = graph_->binary(Op::add, sum, term); }

  NodeId vortices(const std::vector<NodeId>& circulations, const std::vector<NodeId>& x0,
                  const std::vector<NodeId>& y0) {
    const PrecisionScope scope(60);
    const Vector<Mpfr> signs = evaluate_constants<Mpfr>(*graph_, circulations, *parameters_);
    const NodeId zero = graph_->number("0");
    own = {{"La", zero}, {"Lb", zero}, {"Q", zero}};
    NodeId sum = zero;
    std::vector<NodeId> x;
    std::vector<NodeId> y;
    const auto squared_gap = [this](NodeId a, NodeId b) {
      const NodeId gap = graph_->binary(Op::subtract, a, b);
      return graph_->binary(Op::multiply, gap, gap);
    };
    for (std::uint32_t i = 0; i < d_; ++i) {
      Names names = site(i);
      names.insert({{"G", circulations[i]}, {"s", read(signs[i] < 0 ? "-1" : "1", {})}});
      names.insert({{"x", x0[i]}, {"y", y0[i]}});
      initial[i] = read("sqrt(s*G)*x", names);
      initial[d_ + i] = read("s*sqrt(s*G)*y", names);
      x.push_back(read("q/sqrt(s*G)", names));
      y.push_back(read("s*p/sqrt(s*G)", names));
      add_to(own[0].node, read("s*sqrt(s*G)*q", names));
      add_to(own[1].node, read("sqrt(s*G)*p", names));
      add_to(own[2].node, read("s*(q^2 + p^2)", names));
      for (std::uint32_t j = 0; j < i; ++j) {
        const NodeId r2 = graph_->binary(Op::add, squared_gap(x[i], x[j]), squared_gap(y[i], y[j]));
        add_to(sum, graph_->binary(Op::multiply,
                                   graph_->binary(Op::multiply, circulations[i], circulations[j]),
                                   graph_->unary(Op::log, r2)));
      }
    }
    return read("-S/(4*pi)", {{"S", sum}});
  }

  Graph* graph_;
  std::uint32_t d_;
  const RuntimeParameters* parameters_;
};

}  // namespace

Rate WrittenOut::rate_of(NodeId quantity) {
  const std::vector<NodeId> partials = gradient(graph, quantity, size());
  const NodeId of_time = time_derivative(graph, quantity);
  const NodeId zero = graph.number("0");
  Rate rate{of_time, {of_time}};
  for (std::uint32_t i = 0; i < size(); ++i) {
    if (const NodeId partial = partials[i]; partial != zero) {
      rate.terms.push_back(graph.binary(Op::multiply, partial, nodes.field[i]));
      rate.total = graph.binary(Op::add, rate.total, rate.terms.back());
    }
  }
  return rate;
}

WrittenOut write_out(const ProblemSource& source, Graph::Purpose purpose) {
  WrittenOut problem{source.graph, source.mechanics(), {}, {}};
  problem.graph.purpose = purpose;
  Scribe scribe(problem.graph, problem.mechanics.pairs(), *source.parameters);
  const NodeId energy = std::visit(scribe, source.dynamics);
  problem.nodes = differentiate(problem.graph, energy, problem.mechanics);
  std::ranges::copy_if(
      scribe.own, std::back_inserter(problem.invariants), [&](const NamedFormula& own) {
        return std::ranges::count(source.invariants, own.name, &NamedFormula::name) == 0;
      });
  std::ranges::copy(source.invariants, std::back_inserter(problem.invariants));
  problem.initial = scribe.initial;
  problem.initial.resize(problem.size());
  for (const auto& [place, value] : source.initial.values) {
    problem.initial[place] = value.node;
  }
  return problem;
}

std::shared_ptr<HamiltonianRoutines> routines_of(const ProblemSource& source) {
  if (const auto* const formula = std::get_if<FormulaDynamics>(&source.dynamics)) {
    return formula->routines;
  }
  constexpr std::size_t most_vortices = 300;  // Their formula has a term for each pair.
  if (std::holds_alternative<VortexDynamics>(source.dynamics) &&
      source.variables.size() > 2 * most_vortices) {
    throw InputError("Taylor series have a limit of " + std::to_string(most_vortices) +
                     " vortices");
  }
  const auto made = [&source] {
    WrittenOut problem = write_out(source);
    return std::make_shared<HamiltonianRoutines>(std::move(problem.graph),
                                                 std::move(problem.nodes));
  };
  return source.routines_for(ProblemSource::Derived::formula_of_a_built_in, made);
}

WrittenOut with_a_generic_field(WrittenOut problem) {
  Graph& graph = problem.graph;
  Term generic{&graph, graph.number("0")};
  for (std::uint32_t i = 0; i < problem.size(); ++i) {
    // Frequencies that no bracket which depends on t is likely to share.
    const Term weight =
        (generic.number(std::to_string(89 + 97 * i)) * Term{&graph, graph.time()})(Op::cos);
    generic = with_product(generic, Op::add, weight, {&graph, graph.variable(i)});
  }
  problem.mechanics.forces.clear();
  problem.nodes = differentiate(graph, generic.id, problem.mechanics);
  return problem;
}

WrittenOut in_normal_form(const WrittenOut& problem) {
  std::vector<NodeId> formulas = problem.mechanics.formulas();
  formulas.push_back(problem.nodes.energy);
  std::ranges::transform(problem.invariants, std::back_inserter(formulas), &NamedFormula::node);
  WrittenOut normal{{}, {}, {}, problem.invariants};
  formulas = in_normal_form(problem.graph, formulas, problem.size(), normal.graph);
  normal.mechanics = problem.mechanics.with_formulas(formulas);
  auto next = formulas.end() - std::ssize(problem.invariants);
  normal.nodes = differentiate(normal.graph, next[-1], normal.mechanics);
  for (NamedFormula& invariant : normal.invariants) {
    invariant.node = *next++;
  }
  return normal;
}

}  // namespace semiex::detail
