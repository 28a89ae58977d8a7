#pragma once

// Formulas as the systems and observables that the numerical core takes.

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "semiex/formula/interpreter.hpp"
#include "semiex/formula/native_code.hpp"
#include "semiex/system/problem.hpp"

namespace semiex::detail {

/// Compiling takes tens of milliseconds, which only a longer run repays. It applies to double
/// alone.
enum class Execution : std::uint8_t { interpreted, native };

constexpr Execution execution_for(std::int64_t steps) {
  return steps >= 1000 ? Execution::native : Execution::interpreted;
}

/// Some formulas, ready to evaluate in the scalar S.
template <Real T, Scalar S = T>
class FormulaFunction {
 public:
  FormulaFunction(const std::shared_ptr<const Program>& program, Execution execution)
      : interpreter_(program) {
    if constexpr (std::same_as<T, double>) {
      if (execution == Execution::native) {
        native_ = NativeCode(*program, Interpreter<T>(program).registers(), pack_width<S>);
      }
    }
  }

  void operator()(const S& t, std::span<const S> z, std::span<S> values) {
    if constexpr (std::same_as<T, double>) {
      if (native_) {
        native_(&lane(t, 0), &lane(z[0], 0), &lane(values[0], 0));
        return;
      }
    }
    interpreter_(t, z, values);
  }

 private:
  Interpreter<T, S> interpreter_;
  NativeCode native_;
};

template <Real T>
class FormulaModel {
 public:
  /// `field` is the hamiltonian_field() of `energy`.
  FormulaModel(const Graph& graph, NodeId energy, const std::vector<NodeId>& field,
               Execution execution)
      : FormulaModel(std::make_shared<const Program>(graph, std::vector{energy}),
                     std::make_shared<const Program>(graph, field, energy), graph[energy].uses_time,
                     execution) {}

  [[nodiscard]] bool depends_on_time() const { return depends_on_time_; }

  T energy(const T& t, std::span<const T> z) { return energy_(t, z); }

  void vector_field(const T& t, std::span<const T> z, std::span<T> f) { field_(t, z, f); }

  void vector_field(const Lanes& t, std::span<const Lanes> z, std::span<Lanes> f)
    requires std::same_as<T, double>
  {
    lane_field_(t, z, f);
  }

 private:
  FormulaModel(const std::shared_ptr<const Program>& energy,
               const std::shared_ptr<const Program>& field, bool depends_on_time,
               Execution execution)
      : depends_on_time_(depends_on_time),
        energy_(energy),
        field_(field, execution),
        lane_field_(field, execution) {}

  struct NoLanes {
    NoLanes(const std::shared_ptr<const Program>& /*program*/, Execution /*execution*/) {}
  };

  bool depends_on_time_;
  Interpreter<T> energy_;
  FormulaFunction<T> field_;
  std::conditional_t<std::same_as<T, double>, FormulaFunction<double, Lanes>, NoLanes> lane_field_;
};

template <Real T>
Observable<T> formula_observable(std::string name, const Graph& graph, NodeId formula) {
  Interpreter<T> interpreter(std::make_shared<const Program>(graph, std::vector{formula}));
  return {std::move(name), [interpreter](const Vector<T>& z, const T& t) mutable {
            return interpreter(t, view(z));
          }};
}

}  // namespace semiex::detail
