#include "semiex/task/periodic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "semiex/compiled/instances.hpp"
#include "semiex/flow/continuation.hpp"
#include "semiex/problem/starts.hpp"
#include "semiex/problem/variants.hpp"
#include "semiex/task/outputs.hpp"

namespace semiex {
namespace detail {
namespace {

/// What the option vary asks for.
struct FamilyRequest {
  std::string name;
  Decimals values;
  bool is_held;  ///< It is the energy or the period, and no name of the problem.
};

Settings settings_of_periodic(const ProblemSource& problem, const Options& options) {
  for (const auto& [key, value] : options) {
    if (find_option(key) != nullptr &&
        std::ranges::count(periodic_options, key, &ListedOption::key) == 0) {
      throw InputError("periodic does not take the option " + key);
    }
  }
  return {problem, options, {{"dt", Snippet::of("dt", "auto")}}};
}

std::optional<FamilyRequest> family_in(const Settings& settings) {
  const Snippet* const text = settings.find("vary");
  if (text == nullptr) {
    return std::nullopt;
  }
  constexpr std::int64_t most_values = 100'000;
  const auto axes = axes_in(*text, settings);
  const auto& [name, axis] = axes.front();
  if (axes.size() > 1 || axis.count > most_values) {
    text->fail("a family has one name, and up to 100,000 values");
  }
  FamilyRequest family{
      name,
      {},
      (name == "energy" || name == "period") && settings.problem().scope.find(name) == nullptr};
  const int digits = std::max(
      settings.precision().digits(),
      static_cast<int>(settings.whole_number("digits", 1, most_confirmed_digits).value_or(0)));
  const PrecisionScope scope(digits + guard_digits);
  for (std::int64_t k = 0; k < axis.count; ++k) {
    family.values.push_back(axis.value(k, digits));
    if (k > 0 && (family.values[k].as<Mpfr>() - family.values[k - 1].as<Mpfr>()) *
                         (axis.last.as<Mpfr>() - axis.first.as<Mpfr>()) <=
                     0) {
      text->fail("the values of a family must all rise, or all fall");
    }
  }
  return family;
}

/// Within a PrecisionScope that has the digits of its cycles.
class PeriodicSearch {
 public:
  PeriodicSearch(const Settings& settings, const RunSpec& spec,
                 const std::optional<FamilyRequest>& family, const PeriodicWatcher& watcher)
      : spec_(&spec),
        watcher_(&watcher),
        values_(family ? numbers_of(family->values) : std::vector<Mpfr>{0}),
        keep_going_([this] {
          return !watcher_->keep_going ||
                 watcher_->keep_going(std::min(1.0, static_cast<double>(report_.orbits.size()) /
                                                        static_cast<double>(values_.size())));
        }),
        conditions_(settings, spec,
                    family && family->is_held ? std::optional(family->name) : std::nullopt),
        flow_(settings.problem(), FlowMap::By::state,
              family ? Execution::native : Execution::on_demand),
        shooting_(conditions_, flow_, keep_going_),
        finder_(shooting_, std::max(digits_wanted(spec), digits<double>()), flow_.has_kinks()),
        outputs_(settings.problem()),
        report_{spec.problem->name,
                spec.problem->variables,
                output_names(*spec.problem),
                spec.digits ? fmt::format("{} digits", spec.digits->digits) : spec.precision.name(),
                family ? std::optional(family->name) : std::nullopt,
                family && !family->is_held,
                conditions_.is_driven(),
                spec.problem->notes} {
    report_.notes.insert(report_.notes.end(), conditions_.notes().begin(),
                         conditions_.notes().end());
  }

  PeriodicSearch(const PeriodicSearch&) = delete;
  PeriodicSearch(PeriodicSearch&&) = delete;
  PeriodicSearch& operator=(const PeriodicSearch&) = delete;
  PeriodicSearch& operator=(PeriodicSearch&&) = delete;
  ~PeriodicSearch() = default;

  static int digits_wanted(const RunSpec& spec) {
    return spec.digits ? spec.digits->digits : spec.precision.digits();
  }

  PeriodicReport run() && {
    if (watcher_->begin) {
      watcher_->begin(report_);
    }
    try {
      search();
    } catch (const Interrupted&) {
      report_.finished = report_.converged = false;
    } catch (const IntegrationError& error) {
      report_.converged = false;
      report_.reason = std::string("the orbit cannot be followed: ") + error.what();
    }
    return std::move(report_);
  }

 private:
  void search() {
    const Cycle first = finder_.find(guess(), values_.front());
    report_.residual = Reading::detail_power_of_ten(log10_of(first.evaluation.residual));
    report_.reason = first.failure;
    report_.converged = first.failure.empty();
    if (!report_.converged) {
      return;
    }
    report_.turns = shooting_.turns();
    warn_of_a_shorter_period(first);
    add(first, {});
    if (values_.size() > 1) {
      const FamilyEnd end =
          follow_family(shooting_, finder_, first, values_,
                        [this](const Cycle& cycle, const Marks& marks) { add(cycle, marks); });
      report_.reason = end.reason;
      report_.converged = !end.is_a_failure;
    }
  }

  /// The start goes to the crossing of the section that is nearest in time, and so least disturbed.
  std::vector<Mpfr> guess() {
    conditions_.move_to(values_.front());
    std::vector<Mpfr> point = conditions_.guess();
    const Decimals z(point.begin(), point.end() - 1);
    if (!spec_->section || conditions_.is_driven()) {
      return point;
    }
    RunSpec to_the_section = *spec_;
    to_the_section.stops.clear();
    to_the_section.last_crossing = 1;
    const Mpfr& start = conditions_.start();
    // From a little before, since a start on the section is no crossing.
    const Mpfr before = start - point.back() / 1024;
    const Decimals earlier = shooting_.follow({in_double, {before, start}, z}).z;
    for (const double reach : {0.5, -0.5, 1.1}) {
      const FlowEnd end = shooting_.follow(
          {in_double, {Mpfr(before + reach * point.back()), before}, earlier, {}, &to_the_section});
      if (end.stopped_by != nullptr) {
        std::ranges::copy(numbers_of(end.z), point.begin());
        // A guess that is on the section keeps its digits.
        return abs(end.t.as<Mpfr>() - start) < 1e-9 * point.back() ? conditions_.guess() : point;
      }
    }
    throw InputError(
        "the orbit of the guess does not cross the section within its period, in that direction");
  }

  void warn_of_a_shorter_period(const Cycle& cycle) {
    constexpr int most_laps = 12;
    const Shooting::Unknowns& unknowns = cycle.unknowns();
    const Index size = shooting_.size();
    const Index segments = shooting_.segments_of(unknowns);
    const Mpfr& period = Shooting::period(unknowns);
    for (int laps = most_laps; laps > 1; --laps) {
      const Index k = segments / laps;  // It begins near the end of the first lap.
      const Mpfr& start = conditions_.start();
      const Decimals end =
          shooting_
              .follow({in_double,
                       {Mpfr(start + period / laps), shooting_.time_of(unknowns, k)},
                       {unknowns.begin() + k * size, unknowns.begin() + (k + 1) * size}})
              .z;
      bool is_back = true;
      for (Index i = 0; i < size; ++i) {
        const std::int64_t turns = shooting_.turns()[i];
        is_back = is_back && turns % laps == 0 &&
                  abs(end[i].as<Mpfr>() - unknowns[i] - 2 * pi<Mpfr>() * (turns / laps)) <
                      1e-8 * shooting_.scales()[i];
      }
      if (is_back && conditions_.is_a_symmetry(period / laps, std::vector<Mpfr>(size, Mpfr(0)))) {
        report_.warnings.push_back(
            fmt::format("the orbit goes round {} times in this period; its least period is {}",
                        laps, with_digits(Mpfr(period / laps), 12)));
        return;
      }
    }
  }

  void add(const Cycle& cycle, const Marks& marks) {
    const Shooting::Unknowns& unknowns = cycle.unknowns();
    const std::size_t size = shooting_.size();
    conditions_.move_to(cycle.value());
    const std::vector<Mpfr> z(unknowns.begin(), unknowns.begin() + shooting_.size());
    const Printer print(spec_->precision,
                        spec_->digits ? std::optional(spec_->digits->digits) : std::nullopt);
    const Printed period = print(Shooting::period(unknowns), cycle.errors[size]);
    PeriodicOrbit orbit{period.value,
                        period.error,
                        print(conditions_.energy(z), 0).value,
                        {},
                        {},
                        {},
                        Reading::detail_power_of_ten(log10_of(cycle.evaluation.residual)),
                        {},
                        is_linearly_stable(cycle.multipliers),
                        report_.varied
                            ? std::optional(print(cycle.value(), cycle.errors.back()).value)
                            : std::nullopt,
                        marks.is_a_fold,
                        marks.changes_stability};
    std::vector<Mpfr> errors;
    for (std::size_t i = 0; i < size; ++i) {
      const auto [value, error] = print(z[i], cycle.errors[i]);
      orbit.state.push_back(value);
      orbit.state_error.push_back(error);
      errors.push_back(error.as<Mpfr>());
    }
    orbit.outputs = outputs_.at(conditions_.start(), numbers_of(orbit.state), errors, print);
    for (const auto& [value, error] : cycle.multipliers) {
      const Printed re = print(value.first, error);
      const Printed im = print(value.second, error);
      orbit.multipliers.push_back(
          {re.value, im.value, re.error.as<Mpfr>() > im.error.as<Mpfr>() ? re.error : im.error});
    }
    if (watcher_->wants_samples) {
      orbit.samples = samples_of(unknowns, print);
    }
    report_.orbits.push_back(std::move(orbit));
  }

  std::vector<std::vector<Reading>> samples_of(const Shooting::Unknowns& unknowns,
                                               const Printer& print) {
    std::vector<Decimals> rows;
    const auto observe = [&rows](const Decimal& t, Decimals z) {
      z.insert(z.begin(), t);
      rows.push_back(std::move(z));
    };
    const PrecisionChoice precision =
        spec_->digits ? PrecisionChoice::detail_at_least(spec_->digits->digits + 4)
                      : spec_->precision;
    for (Index k = 0; k < shooting_.segments_of(unknowns); ++k) {
      if (k > 0) {  // The next segment begins there.
        rows.pop_back();
      }
      shooting_.follow(unknowns, k,
                       {.precision = report_.varied ? in_double : precision,
                        .steps = {0},
                        .z = {},
                        .observer = observe});
    }
    std::vector<std::vector<Reading>> samples;
    for (const Decimals& row : rows) {
      std::vector<Mpfr> values = numbers_of(row);
      std::ranges::copy(outputs_.values_at(values.front(), std::span(values).subspan(1)),
                        std::back_inserter(values));
      std::ranges::transform(values, std::back_inserter(samples.emplace_back()),
                             [&print](const Mpfr& x) { return print.reading(x); });
    }
    return samples;
  }

  const RunSpec* spec_;
  const PeriodicWatcher* watcher_;
  std::vector<Mpfr> values_;
  std::function<bool()> keep_going_;
  ClosingConditions conditions_;
  FlowMap flow_;
  Shooting shooting_;
  CycleFinder finder_;
  OutputFormulas outputs_;
  PeriodicReport report_;
};

}  // namespace
}  // namespace detail

PeriodicReport periodic(const ProblemFile& file, const Options& options,
                        const PeriodicWatcher& watcher) {
  using namespace detail;  // NOLINT(google-build-using-namespace)
  constexpr std::size_t largest_size = 600;
  const std::optional<FamilyRequest> family =
      family_in(settings_of_periodic(detail_source(file), options));
  const bool varies_a_name = family && !family->is_held;
  const ProblemSource problem = varies_a_name
                                    ? with_runtime_parameters(detail_source(file), {family->name})
                                    : detail_source(file);
  if (problem.variables.size() > largest_size) {
    throw InputError(fmt::format("periodic has a limit of {} variables", largest_size));
  }
  if (varies_a_name) {
    *problem.parameters = {family->values.front()};
  }
  const Settings settings = settings_of_periodic(problem, options);
  const RunSpec spec = settings.resolve(Command::run);
  const PrecisionScope scope(precision_for_a_cycle(PeriodicSearch::digits_wanted(spec)).digits() +
                             guard_digits);
  const auto checked = [&](const PeriodicReport& plan) {
    if (plan.is_driven && options.contains("section")) {
      settings.find("section")->fail(
          "the drive fixes where a driven orbit starts; give another --t-start");
    }
    if (watcher.begin) {
      watcher.begin(plan);
    }
  };
  return PeriodicSearch(settings, spec, family,
                        {checked, watcher.keep_going, watcher.wants_samples})
      .run();
}

}  // namespace semiex
