#pragma once

// Formulas as the systems and observables that the numerical core takes.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "semiex/formula/derivative.hpp"
#include "semiex/formula/interpreter.hpp"
#include "semiex/formula/lookout.hpp"
#include "semiex/formula/native_code.hpp"
#include "semiex/formula/round_off.hpp"
#include "semiex/numeric/mpfr.hpp"
#include "semiex/system/problem.hpp"

namespace semiex::detail {

/// Compiling takes tens of milliseconds, which only a longer run repays. It applies to double
/// alone.
enum class Execution : std::uint8_t { interpreted, native };

constexpr Execution execution_for(std::int64_t steps) {
  return steps >= 1000 ? Execution::native : Execution::interpreted;
}

/// Whether the program has a function that soon leaves the range of a hardware float.
inline bool grows_steeply(const Program& program) {
  return std::ranges::any_of(program.body, [](const Instruction& step) {
    return step.op == Op::exp || step.op == Op::sinh || step.op == Op::cosh || step.op == Op::power;
  });
}

/// Some formulas, ready to evaluate in the scalar S.
template <Real T, Scalar S = T>
class FormulaFunction {
 public:
  explicit FormulaFunction(std::shared_ptr<const Program> program,
                           Execution execution = Execution::interpreted)
      : program_(std::move(program)),
        interpreter_(program_),
        may_overflow_(digits<T>() < digits<Roomy>() && !std::same_as<T, Mpfr> &&
                      grows_steeply(*program_)) {
    if constexpr (std::same_as<T, double>) {
      if (execution == Execution::native) {
        native_ = NativeCode(*program_, Interpreter<T>(program_).registers(), pack_width<S>);
      }
    }
  }

  void operator()(const S& t, std::span<const S> z, std::span<S> values) {
    evaluate(t, z, values);
    if (may_overflow_) {
      S sum(0);
      for (const S& value : values) {
        sum += value;
      }
      for (Index k = 0; k < pack_width<S>; ++k) {
        if (!isfinite(lane(sum, k))) {
          evaluate_with_room(t, z, values, k);
        }
      }
    }
  }

  /// For a program of one formula.
  S operator()(const S& t, std::span<const S> z) {
    S value(0);
    (*this)(t, z, std::span(&value, 1));
    return value;
  }

  void bound_round_off(const T& t, std::span<const T> z, std::span<T> bounds) const
    requires std::same_as<S, T>
  {
    detail::bound_round_off<T>(*program_, interpreter_.registers(), t, z, bounds);
  }

 private:
  using Roomy = Digits<40>;  // Its range is 1e±300000000.

  void evaluate(const S& t, std::span<const S> z, std::span<S> values) {
    if constexpr (std::same_as<T, double>) {
      if (native_) {
        native_(&lane(t, 0), &lane(z[0], 0), &lane(values[0], 0));
        return;
      }
    }
    interpreter_(t, z, values);
  }

  /// 1/(1 + exp(1000)) and its slope are harmless, though ∞/∞ turns up on the way.
  void evaluate_with_room(const S& t, std::span<const S> z, std::span<S> values, Index k) {
    if (!roomy_) {
      roomy_.emplace(program_);
    }
    std::vector<Roomy> point;
    point.reserve(z.size());
    for (const S& value : z) {
      point.emplace_back(lane(value, k));
    }
    std::vector<Roomy> results(values.size());
    (*roomy_)(Roomy(lane(t, k)), point, results);
    for (std::size_t i = 0; i < values.size(); ++i) {
      lane(values[i], k) = convert<T>(results[i]);
    }
  }

  std::shared_ptr<const Program> program_;
  Interpreter<T, S> interpreter_;
  NativeCode native_;
  bool may_overflow_;
  std::optional<Interpreter<Roomy>> roomy_;
};

template <Real T>
class FormulaModel {
 public:
  FormulaModel(const Graph& graph, const HamiltonianNodes& nodes, Execution execution)
      : FormulaModel(graph, nodes,
                     std::make_shared<const Program>(graph, nodes.field, nodes.energy), execution) {
  }

  [[nodiscard]] bool depends_on_time() const { return depends_on_time_; }

  T energy(const T& t, std::span<const T> z) { return energy_(t, z); }
  T time_derivative(const T& t, std::span<const T> z) { return time_derivative_(t, z); }

  void vector_field(const T& t, std::span<const T> z, std::span<T> f) { field_(t, z, f); }

  void vector_field(const Lanes& t, std::span<const Lanes> z, std::span<Lanes> f)
    requires std::same_as<T, double>
  {
    lane_field_(t, z, f);
  }

  void detail_round_off(const T& t, std::span<const T> z, std::span<T> bounds) const {
    field_.bound_round_off(t, z, bounds);
  }

  Lookout detail_lookout;

 private:
  FormulaModel(const Graph& graph, const HamiltonianNodes& nodes,
               const std::shared_ptr<const Program>& field, Execution execution)
      : detail_lookout(graph, nodes.energy),
        depends_on_time_(graph[nodes.energy].uses_time),
        energy_(std::make_shared<const Program>(graph, std::vector{nodes.energy})),
        time_derivative_(
            std::make_shared<const Program>(graph, std::vector{nodes.time_derivative})),
        field_(field, execution),
        lane_field_(field, execution) {}

  struct NoLanes {
    NoLanes(const std::shared_ptr<const Program>& /*program*/, Execution /*execution*/) {}
  };

  bool depends_on_time_;
  FormulaFunction<T> energy_;
  FormulaFunction<T> time_derivative_;
  FormulaFunction<T> field_;
  std::conditional_t<std::same_as<T, double>, FormulaFunction<double, Lanes>, NoLanes> lane_field_;
};

template <Real T>
Observable<T> formula_observable(std::string name, const Graph& graph, NodeId formula) {
  FormulaFunction<T> function(std::make_shared<const Program>(graph, std::vector{formula}));
  return {std::move(name),
          [function](const Vector<T>& z, const T& t) mutable { return function(t, view(z)); }};
}

}  // namespace semiex::detail
