#pragma once

// Options, from the command line over the problem's [run], as the library's types.

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "semiex/io/problem_source.hpp"
#include "semiex/method/scheme.hpp"
#include "semiex/numeric/precision_choice.hpp"
#include "semiex/run/time_grid.hpp"

namespace semiex::cli {

inline constexpr int fewest_digits = 10;
inline constexpr int most_digits = 10'000;

/// The options on the command line, by their keys in [run].
using Options = std::map<std::string, std::string>;

/// "--t-end" for "t_end".
std::string option_name(std::string key);

/// Every getter throws InputError, with a caret, if its option is not valid.
class Settings {
 public:
  Settings(detail::ProblemSource& problem, const Options& command_line);

  [[nodiscard]] PrecisionChoice precision() const;
  [[nodiscard]] bool flag(const std::string& key) const;
  [[nodiscard]] std::optional<std::int64_t> every() const;
  /// The file that `out` or `plot` names.
  [[nodiscard]] std::optional<std::string> output(const std::string& key) const;
  [[nodiscard]] Scheme scheme() const;

  /// A number or a formula in the parameters, with more digits than the run can use.
  [[nodiscard]] std::optional<Decimal> number(const std::string& key) const;

  /// Whether there is meant to be a grid, valid or not.
  [[nodiscard]] bool gives_a_run() const;
  /// Whether the command line itself gives the length of the run.
  [[nodiscard]] bool length_is_explicit() const;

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

  /// Says on standard error if the grid's step is shorter than the one asked for.
  template <Real T>
  void report_shrinking(const TimeGrid<T>& grid) const {
    if (abs(grid.dt()) != abs(timing().dt.as<T>())) {
      report_shrinking(grid.steps(), convert<double>(grid.dt()));
    }
  }

 private:
  struct Timing {
    Decimal start;
    Decimal dt;
    std::optional<Decimal> end;
    std::int64_t steps;  // If there is no end.
  };

  [[nodiscard]] const detail::Snippet* find(const std::string& key) const;
  [[nodiscard]] std::optional<std::int64_t> whole_number(const std::string& key, std::int64_t least,
                                                         std::int64_t most) const;
  [[nodiscard]] Timing timing() const;
  void validate(const Scheme& scheme) const;
  void report_unused(const Scheme& scheme) const;
  static void report_shrinking(std::int64_t steps, double dt);

  detail::ProblemSource* problem_;
  Options verbatim_;  // File names must not be made plain.
  detail::Settings command_line_;
};

}  // namespace semiex::cli
