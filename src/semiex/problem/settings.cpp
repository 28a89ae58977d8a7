#include "semiex/problem/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>
#include <vector>

#include "semiex/compiled/instances.hpp"
#include "semiex/formula/expansion.hpp"
#include "semiex/problem/assignments.hpp"
#include "semiex/problem/keywords.hpp"
#include "semiex/problem/problem_instance.hpp"

namespace semiex::detail {
namespace {

void require_task_key(const std::string& key) {
  const OptionRecord* const option = find_option(key);
  if (option == nullptr) {
    throw InputError("unknown option " + quoted_briefly(key) + suggestion(key, option_keys()));
  }
  if (option->role == OptionRecord::Role::destination) {
    throw InputError("the option " + key + " is the command's: the library writes nothing");
  }
}

}  // namespace

std::optional<int> whole_digits(const Snippet& text) {
  const std::string word = text.keyword();
  int count = 0;
  const char* const end = word.data() + word.size();
  return std::from_chars(word.data(), end, count).ptr == end ? std::optional(count) : std::nullopt;
}

bool truth_of(const Snippet& text) {
  if (text.keyword() != "true" && text.keyword() != "false") {
    text.fail("expected true or false");
  }
  return text.keyword() == "true";
}

Settings::Settings(const ProblemSource& problem, const Options& given, SettingTexts over)
    : problem_(&problem), from_file_(problem.settings), given_(std::move(over)) {
  for (const auto& [key, value] : given) {
    require_task_key(key);
    given_.emplace(key, Snippet::of(option_name(key), value));
  }
  displace_times();
  if (problem.initial_at_any_time && given_.contains("t_start")) {
    restarted_ = std::make_shared<ProblemSource>(problem);
    restarted_->start_at(given_.at("t_start"));
    problem_ = restarted_.get();
  }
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
  if (std::string plain = text.utf8(); is_an_ordinary_number(plain)) {
    return plain;
  }
  KnownValue& known = known_value(text);
  if (known.value) {
    return *known.value;
  }
  // Enough for the reference solutions and checks too, so that all of them use the same number.
  const PrecisionScope scope(working_digits() + 100);
  Decimal value = scratch().evaluate<Mpfr>({known.constant})[0];
  if (!scratch().graph[known.constant.node].uses_parameter) {
    known.value = value;
  }
  return value;
}

std::optional<Scheme> Settings::common_scheme() const {
  const auto varies = [this](const char* key) {
    return find(key) != nullptr &&
           scratch().graph[known_value(*find(key)).constant.node].uses_parameter;
  };
  if (stepping() == Stepping::chosen) {
    return varies("accuracy") || varies("order") ? std::nullopt : std::optional(scheme_as_given());
  }
  const std::array keys{"dt", "t_start", "t_end", "steps", "tol", "order", "omega"};
  return stepping() == Stepping::fixed && std::ranges::none_of(keys, varies)
             ? std::optional(scheme_as_given())
             : std::nullopt;
}

std::optional<std::int64_t> Settings::threads() const { return whole_number("threads", 1, 4096); }

ProblemSource& Settings::scratch() const {
  return scratch_ ? *scratch_ : scratch_.emplace(*problem_);
}

RunSpec Settings::resolve(Command command) const {
  RunSpec spec{problem_, precision(), {}, stepping()};
  spec.digits = digits_goal();
  if (spec.stepping == Stepping::chosen) {
    spec.adaptive = adaptive_steps();
    spec.timing = {spec.adaptive.start, 0, spec.adaptive.end};
    spec.scheme =
        spec.precision.visit([&]<Real T>(const T&) { return scheme_for<T>(spec.adaptive); });
  } else {
    spec.timing = timing();
    spec.scheme = command == Command::invariants ? Scheme{} : scheme_as_given();
    spec.step = find(find("dt") != nullptr ? "dt" : "steps");
    for (const char* const key : {"t_start", "t_end", "dt"}) {
      spec.times.emplace_back(number(key).value_or(0), find(key));
    }
  }
  spec.notes = notes_on(spec.scheme, spec.stepping == Stepping::chosen);
  spec.notes.insert(spec.notes.end(), problem_->notes.begin(), problem_->notes.end());
  if (spec.scheme.method == Method::taylor && command == Command::verify) {
    find("method")->fail(
        "taylor has no fixed step to judge; 'semiex run' shows its errors in the invariants");
  }
  if (command > Command::ensemble) {
    return spec;
  }
  if (spec.digits && command != Command::run) {
    find("digits")->fail(
        command == Command::chaos
            ? "the indicators of chaos converge with time, and not with digits; give a --precision"
            : "an ensemble has one precision for all; give a --precision");
  }
  spec.time_scale = spec.stepping == Stepping::scaled ? &time_scale() : nullptr;
  resolve_proof(spec, command);
  resolve_events(spec);
  resolve_modified(spec);
  spec.sampling = sampling();
  if (command == Command::chaos || (command == Command::ensemble && flag("chaos"))) {
    spec.exponents = whole_number("exponents", 1, std::ssize(problem_->variables))
                         .value_or(std::ssize(problem_->variables));
  }
  resolve_checking(spec, command);
  return spec;
}

void Settings::resolve_checking(RunSpec& spec, Command command) const {
  const bool checks_all = command == Command::ensemble && flag("check");
  if (checks_all && flag("no_check") && given_.contains("check") == given_.contains("no_check")) {
    find("check")->fail("give only one of check and no_check");
  }
  if (checks_all && (given_.contains("check") || !flag("no_check"))) {
    spec.checking = RunSpec::Checking::every_member;
  } else if (flag("no_check") || spec.exponents) {  // Chaos would void an estimate of the error.
    spec.checking = RunSpec::Checking::none;
  }
}

void Settings::resolve_proof(RunSpec& spec, Command command) const {
  // A file's is for its runs alone.
  if (command != Command::run && given_.contains("certify") && flag("certify")) {
    find("certify")->fail("only run proves its result");
  }
  spec.must_certify = command == Command::run && flag("certify");
  if (const std::optional<Decimal> effort = number("proof_effort")) {
    if (effort->is_negative()) {
      find("proof_effort")
          ->fail("the effort must not be negative; it multiplies the limit of work");
    }
    spec.proof_effort = convert<double>(effort->as<Digits<30>>());
  }
}

RunSpec::Event Settings::event(const Snippet& text) const {
  if (!events_.contains(text.text)) {
    const Formula formula(text);
    Expander expander(scratch().scope, scratch().graph);
    const std::optional<NodeId> condition = expander.expand_condition(formula);
    const NodeId node = condition ? *condition : expander.expand(formula);
    if (scratch().graph[node].is_constant()) {
      text.fail(condition ? "this condition is constant, and so never becomes true"
                          : "this is constant, and so never passes zero");
    }
    events_.try_emplace(text.text, scratch().graph, node, condition.has_value());
  }
  return {text.utf8(), events_.at(text.text)};
}

void Settings::resolve_events(RunSpec& spec) const {
  if (const Snippet* const section = find("section")) {
    spec.section = event(*section);
  }
  for (const char* const key : {"direction", "period", "crossings"}) {
    if (find(key) != nullptr && !spec.section) {
      find(key)->fail(fmt::format("{} is for a section; add --section", key));
    }
  }
  constexpr std::array<Named<Direction>, 3> names{
      {{Direction::up, "up", ""}, {Direction::down, "down", ""}, {Direction::both, "both", ""}}};
  spec.direction = choose(find("direction"), names).value_or(Direction::up);
  spec.period = number("period");
  if (spec.period && (spec.period->is_zero() || spec.period->is_negative())) {
    find("period")->fail("the period must be positive");
  }
  if (spec.period && spec.section && spec.section->routines.is_a_condition) {
    find("period")->fail("a condition has no multiples; give a formula for the section");
  }
  spec.last_crossing = whole_number("crossings", 1, most_time_steps);
  if (const Snippet* const stops = find("stop")) {
    for (const Snippet& stop : stops->split()) {
      spec.stops.push_back(event(stop));
    }
  }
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

}  // namespace semiex::detail
