// Table 1, with each mark decided by measurement.

#include <algorithm>

#include "experiments/common.hpp"
#include "experiments/experiments.hpp"
#include "experiments/paper/printed_values.hpp"
#include "semiex/analysis/invariance.hpp"

namespace semiex::experiments {
namespace {

constexpr int marking_digits = 50;
constexpr std::int64_t marking_steps = 100;

struct Column {
  const char* heading;
  Builtin problem;
  std::size_t invariant;
};

// The vortices' linear invariants are each in q or p only, so the first column needs the test case.
constexpr std::array<Column, 3> table1_columns{{{"aᵀz", Builtin::test_case, 0},
                                                {"in q or p only", Builtin::four_vortices, 0},
                                                {"zᵀκz/2", Builtin::test_case, 1}}};

Check<Mpfr> measure_mark(Method method, const Column& column) {
  const Problem<Mpfr> problem = detail::builtin_problem<Mpfr>(column.problem);
  const auto grid = TimeGrid<Mpfr>::steps_of(marking_steps, paper_grid<Mpfr>(column.problem).dt());
  return check_preserved(*make_integrator(problem.system, second_order(method, column.problem)),
                         problem, grid)
      .at(column.invariant);
}

std::string mark(bool kept) { return kept ? "✓" : "✗"; }

}  // namespace

void table1(Report& report) {
  const PrecisionScope scope(marking_digits);
  Table table{{"method"}};
  for (const Column& column : table1_columns) {
    table.heading.insert(table.heading.end(), {column.heading, "error", "paper"});
  }
  int agreeing = 0;
  int compared = 0;
  for (const Method method : {Method::pihajoki, Method::tao, Method::semiexplicit, Method::gauss,
                              Method::midpoint_projection}) {
    const auto* const in_paper =
        std::ranges::find(printed::table1, method, &printed::Marks::method);
    Row row{label(method)};
    for (std::size_t k = 0; k < table1_columns.size(); ++k) {
      const Check<Mpfr> kept = measure_mark(method, table1_columns.at(k));
      row.insert(row.end(), {mark(kept.holds), error_text(kept.measured), ""});
      if (in_paper != printed::table1.end()) {
        row.back() = mark(in_paper->keeps.at(k));
        ++compared;
        agreeing += kept.holds == in_paper->keeps.at(k) ? 1 : 0;
      }
    }
    table.rows.push_back(row);
  }
  const std::string bound = error_text(Mpfr(default_ulps * marking_steps * epsilon<Mpfr>()));
  report.text(
      fmt::format("Order 2, {} steps at {} digits. A mark is ✓ if the error, over the size of the "
                  "invariant's terms, is at most {}. The columns use L of the test case, La of the "
                  "four vortices, and Q of the test case. The last two rows are ours.",
                  report.number("table1-steps", std::to_string(marking_steps)),
                  report.number("table1-digits", std::to_string(marking_digits)),
                  report.number("table1-bound", bound)));
  report.table("table1", table);

  // One row for each mark, since a CSV needs distinct headings.
  Table marks{{"method", "invariant", "kept", "error", "paper"}};
  for (const Row& row : table.rows) {
    for (std::size_t k = 1; k < row.size(); k += 3) {
      marks.rows.push_back({row[0], table.heading[k], row[k], row[k + 1], row[k + 2]});
    }
  }
  report.file("table1.csv", marks.csv());
  report.claim({"table-1",
                "Table 1",
                "Which of the three methods keeps which kind of invariant.",
                {"Table1.PihajokiLosesLinear", "Table1.PihajokiKeepsOneSided",
                 "Table1.PihajokiLosesQuadratic", "Table1.TaoLosesLinear",
                 "Table1.TaoLosesOneSided", "Table1.TaoLosesQuadratic", "Theorem1.StrangStep"},
                verdict_if(agreeing == compared),
                fmt::format("{} of {} measured marks are the printed ones.", agreeing, compared)});
}

}  // namespace semiex::experiments
