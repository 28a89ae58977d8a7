#include "semiex/problem/settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>
#include <vector>

#include "semiex/compiled/instances.hpp"
#include "semiex/formula/expansion.hpp"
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

std::optional<int> whole_digits(const Snippet& text) {
  const std::string word = text.keyword();
  int count = 0;
  const char* const end = word.data() + word.size();
  return std::from_chars(word.data(), end, count).ptr == end ? std::optional(count) : std::nullopt;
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

const std::vector<std::string>& setting_keys() {
  static const std::vector<std::string> keys{
      "method",  "order",     "composition", "solver",     "as_published",
      "dt",      "t_start",   "t_end",       "steps",      "tol",
      "omega",   "precision", "every",       "out",        "plot",
      "json",    "accuracy",  "digits",      "time_scale", "interval",
      "at",      "no_check",  "section",     "direction",  "period",
      "stop",    "axes",      "exponents",   "vary",       "starts",
      "threads", "chaos",     "indicator",   "checkpoint", "checkpoint_seconds"};
  return keys;
}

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
  displace_times();
}

void Settings::forget(std::initializer_list<const char*> keys) {
  for (const char* const key : keys) {
    from_file_.erase(key);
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
  for (const PrecisionChoice& choice : {in_double, in_long_double, in_double_double, in_quad}) {
    if (word == choice.name()) {
      return choice;
    }
  }
  const int count = whole_digits(*text).value_or(0);
  if (count < fewest_digits || count > most_digits) {
    text->fail(fmt::format(
        "the precision is double, long-double, double-double, quad, or a number of digits from "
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
  return value_of(*text);
}

Settings::KnownValue& Settings::known_value(const Snippet& text) const {
  const auto found = values_.find(text.text);
  return found != values_.end()
             ? found->second
             : values_.emplace(text.text, KnownValue{scratch().constant(text), {}}).first->second;
}

Decimal Settings::value_of(const Snippet& text) const {
  KnownValue& known = known_value(text);
  if (known.value) {
    return *known.value;
  }
  // Enough for the shadow runs and checks too, so that all of them use the same number.
  const PrecisionScope scope(working_digits() + 100);
  Decimal value = scratch().evaluate<Mpfr>({known.constant})[0];
  if (!scratch().graph[known.constant.node].uses_slot) {
    known.value = value;
  }
  return value;
}

bool Settings::varies() const {
  const std::array keys{"dt", "t_start", "t_end", "steps", "tol", "order", "omega", "accuracy"};
  return std::ranges::any_of(keys, [this](const char* key) {
    const Snippet* const text = find(key);
    return text != nullptr && text->keyword() != "auto" &&
           scratch().graph[known_value(*text).constant.node].uses_slot;
  });
}

std::optional<std::int64_t> Settings::threads() const { return whole_number("threads", 1, 4096); }

ProblemSource& Settings::scratch() const {
  return scratch_ ? *scratch_ : scratch_.emplace(*problem_);
}

std::optional<Index> Settings::exponents() const {
  return whole_number("exponents", 1, std::ssize(problem_->variables));
}

std::optional<NodeId> Settings::event_formula(const std::string& key) const {
  const Snippet* const text = find(key);
  if (text == nullptr) {
    return std::nullopt;
  }
  if (event_formulas_.contains(key)) {
    return event_formulas_.at(key);
  }
  const Formula formula(*text);
  if (formula.tree.kind == Expression::Kind::comparison) {
    text->fail("give a formula that is zero there: r - 2 for r < 2");
  }
  const NodeId node = Expander(scratch().scope, scratch().graph).expand(formula);
  if (scratch().graph[node].is_constant()) {
    text->fail("this is constant, and so never passes zero");
  }
  return event_formulas_[key] = node;
}

Direction Settings::direction() const {
  constexpr std::array<Named<Direction>, 3> names{
      {{Direction::up, "up", ""}, {Direction::down, "down", ""}, {Direction::both, "both", ""}}};
  for (const char* const key : {"direction", "period"}) {
    if (find(key) != nullptr && find("section") == nullptr) {
      find(key)->fail(fmt::format("{} is for a section; add --section", key));
    }
  }
  return choose(find("direction"), names).value_or(Direction::up);
}

std::optional<Decimal> Settings::period() const {
  std::optional<Decimal> length = number("period");
  if (length && (length->is_zero() || length->is_negative())) {
    find("period")->fail("the period must be positive");
  }
  return length;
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

std::optional<DigitsGoal> Settings::digits_goal() const {
  const Snippet* const text = find("digits");
  if (text == nullptr) {
    return std::nullopt;
  }
  const int count = whole_digits(*text).value_or(0);
  if (count < 1 || count > most_confirmed_digits) {
    text->fail(fmt::format("digits must be a whole number from 1 to {}", most_confirmed_digits));
  }
  return DigitsGoal{count, given_.contains("precision") ? precision().digits()
                                                        : std::min(10 * count + 300, most_digits)};
}

int Settings::working_digits() const {
  const std::optional<DigitsGoal> goal = digits_goal();
  return goal ? goal->most_working_digits.value_or(most_digits) : precision().digits();
}

Scheme Settings::scheme() const {
  if (stepping() != Stepping::chosen) {
    return scheme_as_given();
  }
  const ChosenSteps steps = chosen_steps();
  return precision().visit([&]<Real T>(const T&) { return scheme_for<T>(steps); });
}

Scheme Settings::scheme_as_given() const {
  constexpr int largest_order = 1000;
  Scheme scheme;
  const bool must_be_gauss =
      stepping() == Stepping::chosen || choose(find("solver"), solver_names) == Solver::newton;
  scheme.method =
      choose(find("method"), method_names).value_or(must_be_gauss ? Method::gauss : scheme.method);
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
  if (scheme.solver == Solver::newton && scheme.method != Method::gauss) {
    find("solver")->fail("the solver newton is for --method gauss");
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
  const bool chosen = stepping() == Stepping::chosen;
  for (const auto& [key, used] : {std::pair{"composition", !gauss},
                                  {"solver", semiexplicit || scheme.solver == Solver::newton},
                                  {"tol", (semiexplicit || gauss) && !chosen},
                                  {"as_published", !chosen},
                                  {"order", find("digits") == nullptr},
                                  {"omega", scheme.method == Method::tao}}) {
    if (!used && given_.contains(key)) {
      all.push_back(fmt::format("{} has no effect on {}", option_name(key),
                                chosen ? "steps that are chosen" : name(scheme.method)));
    }
  }
  return all;
}

}  // namespace semiex::detail
