#pragma once

// Gives a problem its precision.

#include <algorithm>
#include <variant>
#include <vector>

#include "semiex/formula/formula_system.hpp"
#include "semiex/numeric/mpfr.hpp"
#include "semiex/numeric/quad.hpp"
#include "semiex/problem/builtin_problem.hpp"
#include "semiex/problem/problem_source.hpp"

namespace semiex::detail {

/// A class, since compilers agree on the linker's name for its members, and not on that of a
/// constrained function template. A program may so use another compiler than the library did.
template <Real T>
struct Instantiation {
  const ProblemSource* source;
  Execution execution = Execution::interpreted;

  [[nodiscard]] Vector<T> values(const std::vector<Constant>& constants) const {
    return values(constants, *source->parameters);
  }
  [[nodiscard]] Vector<T> values(const std::vector<Constant>& constants,
                                 const RuntimeParameters& parameters) const;
  [[nodiscard]] Problem<T> problem() const;
  /// The problem's initial state alone.
  [[nodiscard]] Vector<T> start() const;
  /// With the values that the file or an assignment gives.
  [[nodiscard]] Vector<T> with_given_values(Vector<T> z) const;
  [[nodiscard]] System<T> system_of(const std::shared_ptr<HamiltonianRoutines>& routines) const;

  Problem<T> operator()(Builtin id) const;
  Problem<T> operator()(const FormulaDynamics& formula) const;
  Problem<T> operator()(const NlsDynamics& chain) const;
  Problem<T> operator()(const VortexDynamics& points) const;
};

template <Real T>
Vector<T> Instantiation<T>::values(const std::vector<Constant>& constants,
                                   const RuntimeParameters& parameters) const {
  std::vector<NodeId> nodes(constants.size());
  std::ranges::transform(constants, nodes.begin(), &Constant::node);
  Vector<T> results;
  try {
    results = evaluate_constants<T>(source->graph, nodes, parameters);
  } catch (const InputError& out_of_range) {
    for (const Constant& constant : constants) {  // One by one, to find its place.
      try {
        evaluate_constants<T>(source->graph, {constant.node}, parameters);
      } catch (const InputError&) {
        constant.fail(out_of_range.what());
      }
    }
    throw;
  }
  for (Index i = 0; i < results.size(); ++i) {
    if (!isfinite(results[i])) {
      constants[i].fail("this is not a finite real number: it comes to " + brief(results[i]));
    }
  }
  return results;
}

template <Real T>
Vector<T> Instantiation<T>::with_given_values(Vector<T> z) const {
  std::vector<Constant> given;
  given.reserve(source->initial.values.size());
  for (const auto& entry : source->initial.values) {
    given.push_back(entry.second);
  }
  const Vector<T> found = values(given, source->parameters_at_the_start(digits<T>()));
  for (Index k = 0; const auto& entry : source->initial.values) {
    z[static_cast<Index>(entry.first)] = found[k++];
  }
  return z;
}

template <Real T>
Vector<T> Instantiation<T>::start() const {
  return with_given_values(std::holds_alternative<FormulaDynamics>(source->dynamics)
                               ? Vector<T>(std::ssize(source->variables))
                               : std::visit(*this, source->dynamics).initial);
}

template <Real T>
Problem<T> Instantiation<T>::problem() const {
  Problem<T> made = std::visit(*this, source->dynamics);
  detail_evaluator(made.system).groups = source->groups;
  made.initial = with_given_values(std::move(made.initial));
  const std::vector<NamedFormula>& declared = source->invariants;
  // A family's own invariant gives way to a declared one of the same name.
  std::erase_if(made.invariants, [&declared](const Observable<T>& own) {
    return std::ranges::find(declared, own.name, &NamedFormula::name) != declared.end();
  });
  for (const NamedFormula& invariant : declared) {
    made.invariants.push_back(
        formula_observable<T>(invariant.name, source->graph, invariant.node, *source->parameters));
  }
  return made;
}

template <Real T>
Problem<T> Instantiation<T>::operator()(Builtin id) const {
  return builtin_problem<T>(id);
}

template <Real T>
Problem<T> Instantiation<T>::operator()(const FormulaDynamics& formula) const {
  return {system_of(formula.routines), Vector<T>(std::ssize(formula.nodes.field))};
}

template <Real T>
System<T> Instantiation<T>::system_of(const std::shared_ptr<HamiltonianRoutines>& routines) const {
  auto model = std::make_unique<FormulaEvaluator<T>>(routines, execution, *source->parameters);
  const Index size = model->analysis()->facts().variables;
  model->groups = size == std::ssize(source->variables) ? source->groups : nullptr;
  return {size, std::move(model)};
}

template <Real T>
Problem<T> Instantiation<T>::operator()(const NlsDynamics& chain) const {
  return nls<T>(values(chain.initial));
}

template <Real T>
Problem<T> Instantiation<T>::operator()(const VortexDynamics& points) const {
  const Vector<T> circulations = values(points.circulations);
  for (Index i = 0; i < circulations.size(); ++i) {
    if (circulations[i] == 0) {
      points.circulations[i].fail("a circulation must not be zero; leave the vortex out");
    }
  }
  return vortices<T>(circulations, values(points.x), values(points.y));
}

template <Real T>
Vector<T> ProblemSource::evaluate(const std::vector<Constant>& constants) const {
  return Instantiation<T>{this}.values(constants);
}

template <Real T>
Problem<T> ProblemSource::instantiate(Execution execution) const {
  return Instantiation<T>{this, execution}.problem();
}

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are a keyword and a type.
#define SEMIEX_DETAIL_PROBLEMS(linkage, T)                                             \
  linkage template struct Instantiation<T>;                                            \
  linkage template Observable<T> event_observable(std::string, const EventRoutines&,   \
                                                  const RuntimeParameters&);           \
  linkage template Observable<T> formula_observable(std::string, const Graph&, NodeId, \
                                                    const RuntimeParameters&);
// NOLINTEND(bugprone-macro-parentheses)
SEMIEX_DETAIL_PROBLEMS(extern, double)
SEMIEX_DETAIL_PROBLEMS(extern, long double)
SEMIEX_DETAIL_PROBLEMS(extern, DoubleDouble)
SEMIEX_DETAIL_PROBLEMS(extern, Mpfr)
#ifdef SEMIEX_DETAIL_FLOAT128
SEMIEX_DETAIL_PROBLEMS(extern, Quad)
#endif

}  // namespace semiex::detail
