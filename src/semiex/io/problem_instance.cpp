// Gives a problem its precision.

#include <algorithm>
#include <utility>

#include "semiex/compiled/instances.hpp"
#include "semiex/io/builtin_problem.hpp"
#include "semiex/io/problem_source.hpp"

namespace semiex::detail {
namespace {

template <Real T>
struct Instantiation {
  const ProblemSource* source;
  Execution execution;

  Problem<T> operator()(Builtin id) const { return builtin_problem<T>(id); }

  Problem<T> operator()(const FormulaDynamics& formula) const {
    return {System<T>(FormulaModel<T>(source->graph, formula.energy, formula.field, execution),
                      std::ssize(formula.field) / 2),
            source->evaluate<T>(formula.initial)};
  }

  Problem<T> operator()(const NlsDynamics& chain) const {
    return nls<T>(source->evaluate<T>(chain.initial));
  }

  Problem<T> operator()(const VortexDynamics& points) const {
    const Vector<T> circulations = source->evaluate<T>(points.circulations);
    for (Index i = 0; i < circulations.size(); ++i) {
      if (circulations[i] == 0) {
        points.circulations[i].text.fail("a circulation must not be zero; leave the vortex out");
      }
    }
    return vortices<T>(circulations, source->evaluate<T>(points.x), source->evaluate<T>(points.y));
  }
};

}  // namespace

template <Real T>
Vector<T> ProblemSource::evaluate(const std::vector<Constant>& constants) const {
  std::vector<NodeId> nodes(constants.size());
  std::ranges::transform(constants, nodes.begin(), &Constant::node);
  Vector<T> values;
  try {
    values = evaluate_constants<T>(graph, nodes);
  } catch (const InputError& out_of_range) {
    for (const Constant& constant : constants) {  // One by one, to find its place.
      try {
        evaluate_constants<T>(graph, {constant.node});
      } catch (const InputError&) {
        constant.text.fail(out_of_range.what());
      }
    }
    throw;
  }
  for (Index i = 0; i < values.size(); ++i) {
    if (!isfinite(values[i])) {
      constants[i].text.fail("this is not a finite real number: it comes to " + brief(values[i]));
    }
  }
  return values;
}

template <Real T>
Problem<T> ProblemSource::instantiate(Execution execution) const {
  Problem<T> problem = std::visit(Instantiation<T>{this, execution}, dynamics);
  // A family's own invariant gives way to a declared one of the same name.
  std::erase_if(problem.invariants, [this](const Observable<T>& own) {
    return std::ranges::find(invariants, own.name, &NamedFormula::name) != invariants.end();
  });
  for (const NamedFormula& invariant : invariants) {
    problem.invariants.push_back(formula_observable<T>(invariant.name, graph, invariant.node));
  }
  return problem;
}

template Vector<double> ProblemSource::evaluate(const std::vector<Constant>&) const;
template Vector<long double> ProblemSource::evaluate(const std::vector<Constant>&) const;
template Vector<Mpfr> ProblemSource::evaluate(const std::vector<Constant>&) const;
template Problem<double> ProblemSource::instantiate(Execution) const;
template Problem<long double> ProblemSource::instantiate(Execution) const;
template Problem<Mpfr> ProblemSource::instantiate(Execution) const;
#if LDBL_MANT_DIG != 113
template Vector<Quad> ProblemSource::evaluate(const std::vector<Constant>&) const;
template Problem<Quad> ProblemSource::instantiate(Execution) const;
#endif

}  // namespace semiex::detail
