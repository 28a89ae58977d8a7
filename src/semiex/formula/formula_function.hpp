#pragma once

// Some formulas, ready to evaluate: interpreted, or by native code with the same bits.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "semiex/formula/interpreter.hpp"
#include "semiex/formula/routine.hpp"
#include "semiex/numeric/mpfr.hpp"

namespace semiex::detail {

/// Compiling takes tens of milliseconds, which only a longer run repays. It applies to double and
/// double-double.
enum class Execution : std::uint8_t {
  interpreted,
  native,
  on_demand,  ///< Native once a stepper foresees enough steps.
};

constexpr Execution execution_for(std::int64_t steps) {
  return steps >= 1000 ? Execution::native : Execution::interpreted;
}

/// For what overflows the others. Its range is 1e±300000000.
using ExtendedRange = Digits<40>;
extern template struct Operations<ExtendedRange>;

/// In the scalar or pack S, with constants that are computed in T.
template <Real T, Scalar S = T>
class FormulaFunction {
 public:
  FormulaFunction(const std::shared_ptr<const Routine>& routine, Execution execution,
                  const RuntimeParameters& parameters = {})
      : FormulaFunction(routine, execution, parameters, routine->constants<T>(parameters)) {}

  FormulaFunction(const std::shared_ptr<const Routine>& routine, Execution execution,
                  const RuntimeParameters& parameters, const std::vector<T>& constants)
      : routine_(routine),
        interpreter_(routine, constants),
        until_compiled_(has_native_code && execution != Execution::interpreted ? worth_compiling
                                                                               : 0),
        // Double words turn every infinity into NaN.
        may_overflow_(std::same_as<T, DoubleDouble> ||
                      (digits<T>() < digits<ExtendedRange>() && !std::same_as<T, Mpfr> &&
                       routine->grows_steeply())),
        parameters_(routine->uses_parameters() ? pack_width<S> : 0, parameters) {}

  /// Now, instead of when it has been called often enough to repay it.
  void compile() {
    if constexpr (has_native_code) {
      if (std::exchange(until_compiled_, 0) > 0) {
        native_ = routine_->native({pack_width<S>, std::same_as<T, double> ? 1 : 2});
      }
    }
  }

  void set_lane_constants(Index k, const RuntimeParameters& parameters) {
    if (!routine_->uses_parameters()) {
      return;
    }
    const std::vector<T> constants = constants_of<T>(*routine_, parameters);
    for (std::size_t i = 0; i < constants.size(); ++i) {
      set_lane(*as<S>(&interpreter_.registers()[i]), k, constants[i]);
    }
    parameters_[k] = parameters;
    extended_.clear();
  }

  [[nodiscard]] bool is_native() const { return static_cast<bool>(native_); }
  /// For other native code that is traced from its routine.
  [[nodiscard]] auto constants() { return interpreter_.registers(); }

  void operator()(const S& t, std::span<const S> z, std::span<S> values) {
    evaluate(t, z, values);
    if (may_overflow_ &&
        !Operations<Bare>::all_finite({as<const Bare>(values.data()), values.size()})) {
      for (Index k = 0; k < pack_width<S>; ++k) {
        if (!std::ranges::all_of(values,
                                 [k](const S& value) { return isfinite(lane(value, k)); })) {
          evaluate_in_extended_range(t, z, values, k);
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

 private:
  static constexpr bool has_native_code = pack_width<LanesFor<T>> > 1;
  /// Calls, in which the interpreter loses about as much time as compiling takes.
  static constexpr int worth_compiling = 100'000;

  /// As the operations take it.
  using Bare = std::conditional_t<std::same_as<S, DoubleDouble>, DoubleWord<double>, S>;

  // NOLINTBEGIN(cppcoreguidelines-pro-type-reinterpret-cast): each of these is nothing but doubles.
  template <class To, class From>
  static To* as(From* values) {
    return reinterpret_cast<To*>(values);
  }
  // NOLINTEND(cppcoreguidelines-pro-type-reinterpret-cast)

  void evaluate(const S& t, std::span<const S> z, std::span<S> values) {
    if constexpr (has_native_code) {
      if (native_ && native_(interpreter_.registers().data(), &t, z.data(), values.data())) {
        return;
      }
      if (until_compiled_ > 1) {
        --until_compiled_;
      } else {
        compile();
      }
    }
    interpreter_(*as<const Bare>(&t), {as<const Bare>(z.data()), z.size()},
                 {as<Bare>(values.data()), values.size()});
  }

  /// 1/(1 + exp(1000)) and its slope are harmless, though ∞/∞ turns up on the way.
  void evaluate_in_extended_range(const S& t, std::span<const S> z, std::span<S> values, Index k) {
    while (extended_.size() < std::max<std::size_t>(parameters_.size(), 1)) {
      extended_.emplace_back(
          routine_, constants_of<ExtendedRange>(*routine_, parameters_.empty()
                                                               ? RuntimeParameters{}
                                                               : parameters_[extended_.size()]));
    }
    std::vector<ExtendedRange> point;
    point.reserve(z.size());
    for (const S& value : z) {
      point.push_back(convert<ExtendedRange>(lane(value, k)));
    }
    std::vector<ExtendedRange> results(values.size());
    extended_[k % extended_.size()](convert<ExtendedRange>(lane(t, k)), point, results);
    for (std::size_t i = 0; i < values.size(); ++i) {
      set_lane(values[i], k, convert<T>(results[i]));
    }
  }

  std::shared_ptr<const Routine> routine_;
  Interpreter<T, Bare> interpreter_;
  Kernel native_;
  int until_compiled_;  // Zero if it never will be, or has been.
  bool may_overflow_;
  std::vector<RuntimeParameters> parameters_;  // Of each lane, if there are any.
  std::vector<Interpreter<ExtendedRange>> extended_;
};

}  // namespace semiex::detail
