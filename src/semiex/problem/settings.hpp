#pragma once

// The options that were given, over the problem's [run], as the library's types.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "semiex/analysis/to_digits.hpp"
#include "semiex/method/scheme.hpp"
#include "semiex/numeric/precision_choice.hpp"
#include "semiex/problem/options.hpp"
#include "semiex/problem/problem_instance.hpp"
#include "semiex/problem/stepping.hpp"
#include "semiex/run/events.hpp"
#include "semiex/run/time_grid.hpp"

namespace semiex::detail {

inline constexpr int fewest_digits = 10;
inline constexpr int most_digits = 10'000;
/// Past this, the highest order no longer keeps up.
inline constexpr int most_confirmed_digits = 1000;

/// Throws InputError unless the text is true or false.
bool truth_of(const Snippet& text);

/// Every getter throws InputError, with a caret, if its option is not valid.
class Settings {
 public:
  /// At most one of the three.
  struct Sampling {
    std::optional<std::int64_t> every;
    std::optional<Decimal> interval;
    std::vector<Decimal> at;
  };

  /// The problem must outlive this. Throws InputError if an option is not one that tasks know.
  Settings(const ProblemSource& problem, const Options& given);

  [[nodiscard]] const ProblemSource& problem() const { return *problem_; }
  [[nodiscard]] PrecisionChoice precision() const;
  [[nodiscard]] bool flag(const std::string& key) const;
  [[nodiscard]] std::optional<DigitsGoal> digits_goal() const;
  [[nodiscard]] Sampling sampling() const;
  [[nodiscard]] Stepping stepping() const;
  [[nodiscard]] Scheme scheme() const;

  /// A number or a formula in the parameters, with more digits than the run can use.
  [[nodiscard]] std::optional<Decimal> number(const std::string& key) const;

  [[nodiscard]] Decimal value_of(const Snippet& text) const;
  /// Whether the method or the steps depend on a slot.
  [[nodiscard]] bool varies() const;
  [[nodiscard]] std::optional<std::int64_t> threads() const;

  /// Whether there is meant to be a grid, valid or not.
  [[nodiscard]] bool gives_a_run() const;
  /// Whether the options themselves give the length of the run.
  [[nodiscard]] bool length_is_explicit() const;

  [[nodiscard]] ChosenSteps chosen_steps() const;

  /// As it was written; null if it was not.
  [[nodiscard]] const Snippet* find(const std::string& key) const;
  [[nodiscard]] std::optional<Index> exponents() const;

  template <Real T>
  [[nodiscard]] Events<T> events() const {
    const auto function = [this](const std::string& key) -> std::optional<Observable<T>> {
      const std::optional<NodeId> node = event_formula(key);
      return node ? std::optional(formula_observable<T>("the " + key, scratch().graph, *node,
                                                        *problem_->slots))
                  : std::nullopt;
    };
    return {function("section"), direction(), period(), function("stop")};
  }

  /// The problem with the time scale for its Hamiltonian.
  [[nodiscard]] const ProblemSource& time_scale() const;

  template <Real T>
  [[nodiscard]] ScaledSteps<T> scaled_steps() const {
    const Timing timing = this->timing();
    return {time_scale().instantiate<T>(Execution::native).system, timing.dt, timing.end,
            timing.start, timing.steps};
  }

  template <Real T>
  [[nodiscard]] TimeGrid<T> grid() const {
    for (const char* key : {"t_start", "t_end", "dt"}) {
      const Decimal value = number(key).value_or(0);
      try {
        static_cast<void>(value.as<T>());
      } catch (const InputError&) {
        find(key)->fail("this is out of range at this precision");
      }
    }
    const Timing timing = this->timing();
    try {
      return timing.end ? TimeGrid<T>::until(*timing.end, timing.dt, timing.start)
                        : TimeGrid<T>::steps_of(timing.steps, timing.dt, timing.start);
    } catch (const InputError& error) {
      find(find("dt") != nullptr ? "dt" : "steps")->fail(error.what());
    }
  }

  [[nodiscard]] std::vector<std::string> notes_on_unused() const;

  /// Those, and whether dt had to shrink for this grid.
  template <Real T>
  [[nodiscard]] std::vector<std::string> notes(const TimeGrid<T>& grid) const {
    std::vector<std::string> all = notes_on_unused();
    if (abs(grid.dt()) != abs(timing().dt.as<T>())) {
      all.push_back(note_on_shrinking(grid.steps(), convert<double>(grid.dt())));
    }
    return all;
  }

 private:
  struct Timing {
    Decimal start;
    Decimal dt;
    std::optional<Decimal> end;
    std::int64_t steps;  // If there is no end.
  };

  [[nodiscard]] ProblemSource& scratch() const;
  [[nodiscard]] std::optional<NodeId> event_formula(const std::string& key) const;
  [[nodiscard]] Direction direction() const;
  [[nodiscard]] std::optional<Decimal> period() const;
  [[nodiscard]] std::optional<std::int64_t> whole_number(const std::string& key, std::int64_t least,
                                                         std::int64_t most) const;
  [[nodiscard]] Timing timing() const;
  void validate(const Scheme& scheme) const;
  [[nodiscard]] Scheme scheme_as_given() const;
  struct KnownValue {
    Constant constant;
    std::optional<Decimal> value;  // Unless it depends on a slot.
  };
  KnownValue& known_value(const Snippet& text) const;
  [[nodiscard]] int working_digits() const;
  /// Drops those of the file's settings that the options overrule.
  void displace_times();
  void forget_the_files_step();
  void forget(std::initializer_list<const char*> keys);
  static std::string note_on_shrinking(std::int64_t steps, double dt);

  const ProblemSource* problem_;
  SettingTexts from_file_;
  SettingTexts given_;
  // A copy, since parsing a value adds to its graph; and what has been parsed, which an ensemble
  // asks for again with each member.
  mutable std::optional<ProblemSource> scratch_;
  mutable std::map<std::u32string, KnownValue> values_;
  mutable std::map<std::string, NodeId> event_formulas_;
  mutable std::optional<ProblemSource> time_scale_;
};

}  // namespace semiex::detail
