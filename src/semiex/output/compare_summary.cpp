#include "semiex/output/compare_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "semiex/method/validation.hpp"
#include "semiex/output/rows.hpp"
#include "semiex/output/summary.hpp"

namespace semiex::detail {
namespace {

/// More would not fit a terminal's line.
constexpr std::size_t most_monitored_shown = 4;

template <class Number>
std::string six_digits(const Number& value) {
  return with_digits(value.template as<Digits<30>>(), 6);
}

/// With an exponent always, so that a column of errors reads down.
std::string error_cell(const std::optional<Reading>& value) {
  return value ? value->as<Digits<30>>().str(2, std::ios_base::scientific) : "";
}

std::string reference_in_words(const CompareReport& report) {
  const auto& reference = report.reference;
  if (!reference) {
    return report.is_checked ? "none" : "none, by --no-check";
  }
  if (reference->is_certified) {
    return fmt::format("{} digits, certified to {}", reference->digits, reference->error.text());
  }
  return fmt::format("{} digits, confirmed to {} by a second run; not certified: {}",
                     reference->digits, reference->error.text(), reference->reason);
}

Row run_in_brief(const CompareReport& report, const CompareReport::Run& run, std::size_t shown) {
  Row row{"  " + six_digits(run.dt), std::to_string(run.steps)};
  if (run.status == CompareReport::Status::failed) {
    row.emplace_back("failed");
    return row;
  }
  if (report.reference) {
    row.insert(row.end(),
               {error_cell(run.error), run.slope ? fmt::format("{:.2f}", *run.slope) : ""});
  }
  for (std::size_t i = 0; i < shown; ++i) {
    row.push_back(error_cell(run.max_errors[i].value));
  }
  row.insert(row.end(), {std::to_string(run.work.evaluations), fmt::format("{:.2e}", run.seconds)});
  if (run.status != CompareReport::Status::fitted &&
      run.status != CompareReport::Status::not_fitted) {
    row.push_back("(" + status_text(run.status) + ")");
  }
  return row;
}

std::string curve_in_words(const CompareReport& report, const CompareReport::Curve& curve) {
  const std::size_t shown = std::min(report.monitored.size(), most_monitored_shown);
  Table table{{"  dt", "steps"}};
  if (report.reference) {
    table.heading.insert(table.heading.end(), {"error", "slope"});
  }
  for (std::size_t i = 0; i < shown; ++i) {
    table.heading.push_back("of " + report.monitored[i]);
  }
  table.heading.insert(table.heading.end(), {"evaluations", "seconds"});
  std::string failures;
  for (const CompareReport::Run& run : curve.runs) {
    table.rows.push_back(run_in_brief(report, run, shown));
    if (!run.failure.empty()) {
      failures += fmt::format("  With dt = {}, {}\n", six_digits(run.dt), run.failure);
    }
  }
  std::string verdict;
  if (curve.observed_order && curve.error_constant) {
    verdict =
        fmt::format("  Observed order {:.2f}, error {} dt^{:.3g}: {}.\n", *curve.observed_order,
                    brief_text(*curve.error_constant), curve.error_power, curve.reason);
  } else if (report.reference) {
    verdict = fmt::format("  No order: {}.\n", curve.reason);
  }
  return fmt::format("\n{}  {}\n{}{}{}", curve.name, describe(curve.scheme), table.aligned(),
                     failures, verdict);
}

Row run_in_full(const CompareReport& report, const CompareReport::Curve& curve,
                const CompareReport::Run& run) {
  const auto text = [](const std::optional<Reading>& value) { return value ? value->text() : ""; };
  const auto number = [](const std::optional<double>& value) {
    return value ? to_text(*value) : "";
  };
  const bool has_run = run.status != CompareReport::Status::failed;
  Row row{curve.name,
          run.dt.text(),
          std::to_string(run.steps),
          status_text(run.status),
          text(run.error),
          number(run.slope),
          text(run.round_off),
          text(run.solver_error),
          has_run ? std::to_string(run.work.evaluations) : "",
          has_run ? to_text(run.seconds) : "",
          number(curve.observed_order),
          text(curve.error_constant),
          run.failure};
  for (std::size_t i = 0; i < report.monitored.size(); ++i) {
    row.push_back(has_run ? run.max_errors[i].value.text() : "");
  }
  return row;
}

}  // namespace

std::string status_text(CompareReport::Status status) {
  constexpr std::array words{"fitted",    "not asymptotic", "round-off", "solver",
                             "reference", "failed",         "not fitted"};
  return words.at(static_cast<std::size_t>(status));
}

std::string as_text(const CompareReport& report) {
  Table head;
  head.rows = {{"problem", report.problem},
               {"precision", report.precision.name()},
               {"t", six_digits(report.t_start) + " to " + six_digits(report.t_end)},
               {"reference", reference_in_words(report)}};
  std::string text = head.aligned();
  for (const CompareReport::Curve& curve : report.methods) {
    text += curve_in_words(report, curve);
  }
  const bool shows_all = report.monitored.size() <= most_monitored_shown;
  return text + (shows_all ? "" : "\n--json or --out gives the errors of all the invariants.\n");
}

void write_runs(const CompareReport& report, const Destinations& files) {
  using Kind = ColumnHead::Kind;
  Heading heading{{"method", Kind::text}, "dt", {"steps", Kind::count}, {"status", Kind::text}};
  heading.insert(heading.end(), {"error", "slope", "round_off", "solver_error", "evaluations",
                                 "seconds", "observed_order", "error_constant"});
  heading.emplace_back("remark", Kind::text);
  for (const std::string& name : report.monitored) {
    heading.emplace_back("max_error_" + name);
  }
  Rows rows(files, heading);
  for (const CompareReport::Curve& curve : report.methods) {
    for (const CompareReport::Run& run : curve.runs) {
      rows.add(run_in_full(report, curve, run));
    }
  }
  rows.finish();
}

}  // namespace semiex::detail
