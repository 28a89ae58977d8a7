#include "semiex/problem/settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>
#include <vector>

#include "semiex/method/validation.hpp"
#include "semiex/problem/destination.hpp"
#include "semiex/problem/problem_instance.hpp"

namespace semiex::detail {
namespace {

template <class Choice, std::size_t Count>
std::optional<Choice> choose(const Snippet* text, const std::array<Named<Choice>, Count>& table) {
  if (text == nullptr) {
    return std::nullopt;
  }
  std::vector<std::string> names;
  for (const auto& entry : table) {
    if (entry.name == text->keyword()) {
      return entry.choice;
    }
    names.emplace_back(entry.name);
  }
  text->fail(fmt::format("{} is not one of {}{}", quoted_briefly(text->utf8()),
                         fmt::join(names, ", "), suggestion(text->utf8(), names)));
}

void require_task_key(const std::string& key) {
  if (std::ranges::count(destination_keys, key) > 0) {
    throw InputError("the option " + key + " is the command's: the library writes nothing");
  }
  if (std::ranges::count(setting_keys(), key) == 0) {
    throw InputError("unknown option " + quoted_briefly(key) + suggestion(key, setting_keys()));
  }
}

}  // namespace

bool truth_of(const Snippet& text) {
  if (text.keyword() != "true" && text.keyword() != "false") {
    text.fail("expected true or false");
  }
  return text.keyword() == "true";
}

Settings::Settings(const ProblemSource& problem, const Options& given)
    : problem_(&problem), from_file_(problem.settings) {
  for (const auto& [key, value] : given) {
    require_task_key(key);
    given_.emplace(key, Snippet::of(option_name(key), value));
  }
  // Any two of dt, t_end and steps fix the grid, so the options displace the file's third.
  const auto is_given = [this](const char* key) { return given_.contains(key); };
  if (is_given("steps") && is_given("t_end")) {
    from_file_.erase("dt");
  } else if (is_given("steps") && find("dt") != nullptr) {
    from_file_.erase("t_end");
  } else if ((is_given("t_end") || is_given("dt")) && find("dt") != nullptr &&
             find("t_end") != nullptr) {
    from_file_.erase("steps");
  }
}

const Snippet* Settings::find(const std::string& key) const {
  for (const SettingTexts* settings : {&given_, &from_file_}) {
    if (const auto found = settings->find(key); found != settings->end()) {
      return &found->second;
    }
  }
  return nullptr;
}

PrecisionChoice Settings::precision() const {
  const Snippet* const text = find("precision");
  if (text == nullptr) {
    return in_double;
  }
  const std::string word = text->keyword();
  for (const PrecisionChoice& choice : {in_double, in_long_double, in_quad}) {
    if (word == choice.name()) {
      return choice;
    }
  }
  int count = 0;
  const char* const end = word.data() + word.size();
  if (std::from_chars(word.data(), end, count).ptr != end || count < fewest_digits ||
      count > most_digits) {
    text->fail(
        fmt::format("the precision is double, long-double, quad, or a number of digits from "
                    "{} to the limit of {}",
                    fewest_digits, most_digits));
  }
  return PrecisionChoice::of_digits(count);
}

bool Settings::flag(const std::string& key) const {
  const Snippet* const text = find(key);
  return text != nullptr && truth_of(*text);
}

std::optional<Decimal> Settings::number(const std::string& key) const {
  const Snippet* const text = find(key);
  if (text == nullptr) {
    return std::nullopt;
  }
  // Enough for the shadow runs and checks too, so that all of them use the same number.
  const PrecisionScope scope(precision().digits() + 100);
  ProblemSource& source = scratch_ ? *scratch_ : scratch_.emplace(*problem_);
  return source.evaluate<Mpfr>({source.constant(*text)})[0];
}

std::optional<std::int64_t> Settings::whole_number(const std::string& key, std::int64_t least,
                                                   std::int64_t most) const {
  const std::optional<Decimal> text = number(key);
  if (!text) {
    return std::nullopt;
  }
  const auto value = text->as<Digits<30>>();
  if (value != round(value) || value < least || value > most) {
    find(key)->fail(fmt::format("{} must be a whole number from {} to {:g}", key, least,
                                static_cast<double>(most)));
  }
  return static_cast<std::int64_t>(value);
}

std::optional<std::int64_t> Settings::every() const {
  return whole_number("every", 1, most_time_steps);
}

Scheme Settings::scheme() const {
  constexpr int largest_order = 1000;
  Scheme scheme;
  scheme.method = choose(find("method"), method_names).value_or(scheme.method);
  scheme.order = static_cast<int>(whole_number("order", 2, largest_order).value_or(scheme.order));
  scheme.composition = choose(find("composition"), composition_names);
  scheme.solver = choose(find("solver"), solver_names).value_or(scheme.solver);
  scheme.tolerance = number("tol").value_or(0);
  scheme.omega = number("omega");
  if (flag("as_published")) {
    scheme.conventions = Conventions::as_published();
  }
  validate(scheme);
  return scheme;
}

void Settings::validate(const Scheme& scheme) const {
  if (scheme.tolerance.is_negative()) {
    find("tol")->fail("the tolerance must not be negative; leave it out to iterate to round-off");
  }
  if (scheme.method == Method::tao && (!scheme.omega || scheme.omega->is_zero())) {
    find(scheme.omega ? "omega" : "method")
        ->fail(
            "Tao's method needs a coupling omega other than zero; add --omega 10, or omega = 10 "
            "in [run]");
  }
  try {
    detail::validate(scheme);
  } catch (const InputError& error) {
    find(find("order") != nullptr ? "order" : "composition")->fail(error.what());
  }
}

std::vector<std::string> Settings::notes_on_unused() const {
  const Scheme scheme = this->scheme();
  std::vector<std::string> all;
  const bool semiexplicit = scheme.method == Method::semiexplicit;
  const bool gauss = scheme.method == Method::gauss;
  for (const auto& [key, used] : {std::pair{"composition", !gauss},
                                  {"solver", semiexplicit},
                                  {"tol", semiexplicit || gauss},
                                  {"omega", scheme.method == Method::tao}}) {
    if (!used && given_.contains(key)) {
      all.push_back(fmt::format("--{} has no effect on {}", key, name(scheme.method)));
    }
  }
  return all;
}

bool Settings::gives_a_run() const {
  const auto is_set = [this](const char* key) { return find(key) != nullptr; };
  return length_is_explicit() || given_.contains("dt") ||
         std::ranges::count_if(std::array{"dt", "t_end", "steps"}, is_set) >= 2;
}

bool Settings::length_is_explicit() const {
  return given_.contains("steps") || given_.contains("t_end");
}

Settings::Timing Settings::timing() const {
  const Decimal start = number("t_start").value_or(0);
  const std::optional<Decimal> dt = number("dt");
  const std::optional<Decimal> end = number("t_end");
  const std::optional<std::int64_t> steps = whole_number("steps", 0, most_time_steps);
  if (dt && dt->is_zero()) {
    find("dt")->fail("dt must not be zero; try 0.01");
  }
  if (dt && steps && end) {
    find("steps")->fail("dt, t_end and steps are one too many; give two of them");
  }
  if (dt && steps) {
    return {start, *dt, std::nullopt, *steps};
  }
  if (!end || (!dt && !steps)) {
    throw InputError(fmt::format("{} gives no {}", problem_->name,
                                 dt ? "length of the run; add --t-end or --steps, or t_end in [run]"
                                    : "time step; add --dt, or dt in [run]"));
  }
  const PrecisionScope scope(precision().digits() + 100);
  const Mpfr span = end->as<Mpfr>() - start.as<Mpfr>();
  if (!dt) {
    if (steps == 0 || span == 0) {
      find("steps")->fail("these steps and t_end leave no time step; give dt instead");
    }
    return {start, Mpfr(span / steps.value_or(1)), end, 0};
  }
  if (dt->is_negative() && span > 0) {
    find("dt")->fail(
        "dt is negative, but t_end is after t_start; give an earlier --t-end, or --steps");
  }
  return {start, *dt, end, 0};
}

std::string Settings::note_on_shrinking(std::int64_t steps, double dt) {
  return fmt::format("dt shrinks to {}, so that {} step{} exactly at t_end", dt, steps,
                     steps == 1 ? " ends" : "s end");
}

}  // namespace semiex::detail
