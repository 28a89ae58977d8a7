#include "semiex/task/method.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <limits>
#include <utility>

#include "semiex/compiled/instances.hpp"
#include "semiex/formula/unicode.hpp"
#include "semiex/problem/settings.hpp"
#include "semiex/referee/referee.hpp"

namespace semiex {
namespace {

using detail::MethodProperty;
using detail::MethodSource;

std::string toml_string(const std::string& utf8) {
  std::u32string quoted = U"\"";
  for (const char32_t c : detail::decode_line(utf8)) {
    const bool is_special = c < U' ' || c == U'\x7f' || c == U'"' || c == U'\\';
    quoted += is_special ? detail::decode_line(fmt::format("\\u{:04X}", static_cast<unsigned>(c)))
                         : std::u32string(1, c);
  }
  return detail::to_utf8(quoted + U'"');
}

/// The lines of [run] that choose the method; none for a text that is no file.
std::string lines_to_run(const MethodSource& method) {
  const Scheme& scheme = method.scheme;
  if (!method.text.empty()) {
    std::error_code ignored;
    return std::filesystem::is_regular_file(method.path, ignored)
               ? "method = " + toml_string(std::filesystem::canonical(method.path, ignored)) + '\n'
               : "";
  }
  if (scheme.method == Method::from_file) {
    return "";
  }
  return fmt::format("method = \"{}\"\norder = {}\n", detail::name(scheme), scheme.order) +
         (scheme.composition ? "composition = \"" + detail::name(*scheme.composition) + "\"\n"
                             : "") +
         (scheme.omega ? "omega = " + detail::with_digits(scheme.omega->as<Digits<30>>(), 30) + '\n'
                       : "");
}

std::vector<std::string> wrong_claims(const MethodSource& method, const MethodVerdicts& verdicts) {
  std::vector<std::string> wrong;
  const int claimed = method.claimed_order.value_or(verdicts.order.value);
  if (claimed > verdicts.order.value ||
      (claimed < verdicts.order.value && !verdicts.order.may_be_lower)) {
    wrong.push_back(fmt::format("order = {}, but it is {}", claimed, verdicts.order.value));
  }
  for (const auto& [name, verdict] : detail::method_properties) {
    const bool holds = (verdicts.*verdict).holds;
    if (method.claims.contains(name) && method.claims.at(name) != holds) {
      wrong.push_back(
          fmt::format("{} = {}, but that property {}", name, !holds, holds ? "holds" : "fails"));
    }
  }
  return wrong;
}

/// A miss of 1e-12 is more likely a short or mistyped coefficient than a method's design.
void remark_on_a_near_miss(MethodReport& report) {
  if (!report.error_constants) {
    return;
  }
  const auto largest = report.error_constants->largest.as<Digits<30>>();
  const int order = report.verdicts.order.value;
  if (log10_of(largest) < -4 - order) {
    report.remarks.push_back(fmt::format(
        "The conditions of order {} fail by only {}. Only decimal literals of eight digits or more "
        "count as rounded, and only in their last digit; if more are in doubt, print fewer.",
        order + 1, detail::brief(largest)));
  }
}

MethodReport judged(const MethodSource& method, const MethodTrials& trials) {
  detail::validate(method.scheme);
  MethodReport report = detail::report_on(method.scheme, trials);
  report.name = method.name.empty() ? report.name : method.name;
  report.source = method.source;
  report.wrong_claims = wrong_claims(method, report.verdicts);
  remark_on_a_near_miss(report);

  MethodVerdicts& verdicts = report.verdicts;
  const MethodProperty* failed = detail::first_to_refute(verdicts, [&](const MethodProperty& one) {
    return method.claims.contains(one.name) && method.claims.at(one.name);
  });
  failed = failed != nullptr
               ? failed
               : detail::first_to_refute(verdicts, [](const MethodProperty&) { return true; });
  if (failed != nullptr) {
    verdicts.counterexample = detail::counterexample_to(
        method.scheme, *failed, (verdicts.*failed->verdict).defect_order, trials);
    if (verdicts.counterexample.empty()) {
      report.remarks.push_back(
          fmt::format("None of {} random Hamiltonians showed that '{}' fails; try more --cases.",
                      trials.cases, failed->name));
    } else {
      verdicts.counterexample += lines_to_run(method);
    }
  }
  return report;
}

}  // namespace

MethodReport judge_method(const Scheme& scheme, const MethodTrials& trials) {
  return judged({.path = "", .text = "", .name = "", .scheme = scheme}, trials);
}

MethodReport judge_method(const MethodFile& file, const MethodTrials& trials) {
  return judged(detail_source(file), trials);
}

MethodReport detail::judge_named_method(const std::string& method, Options options,
                                        const MethodFiles& files) {
  constexpr int most_cases = 1000;
  ProblemSource none;
  none.methods = files;
  options["method"] = method;
  const Settings settings(none, options);
  MethodTrials trials;
  trials.cases =
      static_cast<int>(settings.whole_number("cases", 1, most_cases).value_or(trials.cases));
  trials.seed = static_cast<std::uint32_t>(
      settings.whole_number("seed", 0, std::numeric_limits<std::uint32_t>::max())
          .value_or(trials.seed));
  const Scheme scheme = settings.scheme_as_given();
  const std::optional<MethodFile>& file = settings.method_file();
  MethodReport report = file ? judge_method(*file, trials) : judge_method(scheme, trials);
  report.notes = settings.notes_on(scheme, false);
  return report;
}

}  // namespace semiex
