#pragma once

// The Taylor series of the orbits of a formula: interpreted, or by native code with the same bits.

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "semiex/formula/formula_function.hpp"
#include "semiex/formula/number_series.hpp"
#include "semiex/numeric/interruption.hpp"
#include "semiex/system/evaluator.hpp"

namespace semiex::detail {

/// As OrbitSeries::expand(), by xₖ₊₁ = unit·fₖ/(k + 1).
template <Scalar S>
void expand_orbit(TaylorSeries<NumberRing<S>>& series, const S& t, const S& unit,
                  std::span<S> terms) {
  const std::size_t size = series.inputs.size();
  const int order = static_cast<int>(terms.size() / size) - 1;
  series.time[0] = t;
  series.time[1] = unit;
  for (int k = 0; k < order; ++k) {
    if constexpr (std::same_as<S, Mpfr>) {
      interruption_point();
    }
    for (std::size_t i = 0; i < size; ++i) {
      series.inputs[i][k] = terms[k * size + i];
    }
    k == 0 ? series.begin() : series.expand(k, order - 1);
    S factor = unit;
    series.ring.over(unit, k + 1, factor);
    for (std::size_t i = 0; i < size; ++i) {
      series.ring.apply(Op::multiply, series.output(i)[k], factor, terms[(k + 1) * size + i]);
    }
  }
}

/// In the scalar or pack S, with constants that are computed in T.
template <Real T, Scalar S>
class FormulaSeries final : public OrbitSeries<S> {
 public:
  FormulaSeries(std::shared_ptr<const SeriesRoutine> routine, bool may_compile,
                const RuntimeParameters& parameters);

  // A caller that is flattened would take in the whole interpreter.
  [[gnu::noinline]] void expand(const S& t, const S& unit, std::span<S> terms) override;
  void expect(double steps) override;
  void take_lane(Index k, std::span<const Decimal> parameters) override;

 private:
  void write(Trace& trace) const;
  void expand_in_extended_range(const S& t, const S& unit, std::span<S> terms, Index k);

  std::shared_ptr<const SeriesRoutine> routine_;
  TaylorSeries<NumberRing<S>> series_;
  std::vector<S> constants_;  // By register.
  bool may_compile_;
  Kernel native_;
  bool may_overflow_;
  std::vector<RuntimeParameters> parameters_;  // Of each lane.
  std::vector<std::optional<TaylorSeries<NumberRing<ExtendedRange>>>> extended_;
};

template <Real T, Scalar S>
FormulaSeries<T, S>::FormulaSeries(std::shared_ptr<const SeriesRoutine> routine, bool may_compile,
                                   const RuntimeParameters& parameters)
    : routine_(std::move(routine)),
      series_(*routine_, {}, routine_->program.outputs.size(), S(0)),
      constants_(routine_->program.registers, S(0)),
      may_compile_(may_compile),
      may_overflow_(digits<T>() < digits<ExtendedRange>() && routine_->program.grows_steeply()),
      parameters_(pack_width<S>, parameters),
      extended_(pack_width<S>) {
  const std::vector<T> constants = constants_of<T>(routine_->program, parameters);
  for (const Instruction& step : routine_->program.setup) {
    series_.values[step.result][0] = constants_[step.result] = S(constants[step.result]);
  }
}

template <Real T, Scalar S>
void FormulaSeries<T, S>::take_lane(Index k, std::span<const Decimal> parameters) {
  if (!routine_->program.uses_parameters()) {
    return;
  }
  parameters_[k].assign(parameters.begin(), parameters.end());
  extended_[k].reset();
  const std::vector<T> constants = constants_of<T>(routine_->program, parameters_[k]);
  for (const Instruction& step : routine_->program.setup) {
    set_lane(constants_[step.result], k, constants[step.result]);
    series_.values[step.result][0] = constants_[step.result];
  }
}

template <Real T, Scalar S>
void FormulaSeries<T, S>::expand(const S& t, const S& unit, std::span<S> terms) {
  if (!native_ || !native_(constants_.data(), &t, &unit, terms.data())) {
    expand_orbit(series_, t, unit, terms);
  }
  if (!may_overflow_) {
    return;
  }
  S total(0);
  for (const S& term : terms.last(series_.inputs.size())) {
    total += term;
  }
  for (Index k = 0; k < pack_width<S>; ++k) {
    if (!isfinite(lane(total, k))) {
      expand_in_extended_range(t, unit, terms, k);
    }
  }
}

/// As FormulaFunction does for f itself.
template <Real T, Scalar S>
void FormulaSeries<T, S>::expand_in_extended_range(const S& t, const S& unit, std::span<S> terms,
                                                   Index k) {
  std::optional<TaylorSeries<NumberRing<ExtendedRange>>>& series = extended_[k];
  if (!series) {
    series.emplace(number_series<ExtendedRange>(*routine_, series_.inputs.size(), parameters_[k]));
  }
  const auto widened = [k](const S& x) { return convert<ExtendedRange>(lane(x, k)); };
  std::vector<ExtendedRange> wide(terms.size());
  std::ranges::transform(terms.first(series_.inputs.size()), wide.begin(), widened);
  expand_orbit<ExtendedRange>(*series, widened(t), widened(unit), wide);
  for (std::size_t i = series_.inputs.size(); i < terms.size(); ++i) {
    set_lane(terms[i], k, convert<T>(wide[i]));
  }
}

template <Real T, Scalar S>
void FormulaSeries<T, S>::expect(double steps) {
  if constexpr (std::same_as<T, double>) {
    // Native code has a line for each product. The compiler takes as long for one as the
    // interpreter for 10,000, and as long to load as for a thousand lines.
    const double order = routine_->highest_order;
    const double lines = static_cast<double>(routine_->moving.size()) * order * (1 + order / 8);
    constexpr double most_lines = 2e5;
    if (may_compile_ && lines < most_lines &&
        (steps * lines > 1e4 * (lines + 1000) || !routine_->codes.is_empty())) {
      may_compile_ = false;
      // The series of the time, and of a momentum that is conserved, are mostly zeros.
      native_ = routine_->codes.kernel(
          "orbit", {.width = pack_width<S>, .has_fma = SEMIEX_DETAIL_HAS_FMA, .drops_zeros = true},
          [this](Trace& trace) { write(trace); });
    }
  }
}

template <Real T, Scalar S>
void FormulaSeries<T, S>::write(Trace& trace) const {
  constexpr int time = Trace::first_free_array;
  const Index size = std::ssize(series_.inputs);
  TaylorSeries<NumberRing<Traced>> series(*routine_, {}, size, 0);
  for (const Instruction& step : routine_->program.setup) {
    series.values[step.result][0] = trace.load(Trace::constant_array, step.result);
  }
  std::vector<Traced> terms((routine_->highest_order + 2) * size);
  for (Index i = 0; i < size; ++i) {
    terms[i] = trace.load(time + 2, i);
  }
  expand_orbit<Traced>(series, trace.load(time, 0), trace.load(time + 1, 0), terms);
  for (Index k = size; k < std::ssize(terms); ++k) {
    trace.store(time + 2, k, terms[k]);
  }
}

extern template class FormulaSeries<double, double>;
extern template class FormulaSeries<double, Lanes>;

}  // namespace semiex::detail
