#include "cli/program.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iostream>
#include <optional>
#include <vector>

#include "cli/command_line.hpp"
#include "cli/commands.hpp"
#include "semiex/output/console.hpp"
#include "semiex/output/progress_bar.hpp"
#include "semiex/problem/destination.hpp"

namespace semiex::cli {
namespace {

constexpr const char* examples = R"(Examples:
  semiex run my-problem.toml --t-end 100 --plot orbit.png
  semiex run my-problem.toml --t-end 100 --digits 30
  semiex run nls --method gauss --order 16 --dt 0.04 --out nls.csv
  semiex run vortices-4 --precision 100 --steps 20 --json
  semiex run my-problem.toml --t-end 1e4 --section x --plot section.png
  semiex chaos my-problem.toml --t-end 1e4
  semiex ensemble my-problem.toml --vary x=0:1:50 --vary a=1:2:50 --chaos --plot map.png
  semiex periodic my-problem.toml --t-end 6.3 --vary energy=1:2:20 --plot family.png
  semiex invariants my-problem.toml
  semiex verify vortices-4 --method tao
  semiex method my-method.toml --counterexample shows-it.toml
  semiex compare nls --methods semiexplicit:4,gauss:6 --dt 0.01,0.005,0.0025 --t-end 1

Exit status: 0 success, 1 a check failed, 2 bad input or output, 3 the integration failed.)";

class Terminal final : public Client {
 public:
  explicit Terminal(bool wants_json) : wants_json_(wants_json) {}

  detail::RowWatcher* rows() override { return nullptr; }
  void note(const std::string& message) override { detail::print_message("note: " + message); }

  void begin_writing(const detail::Destinations& files) override {
    has_rows_ = files.takes_standard_output();
    if (!has_rows_) {
      bar_.emplace();
    }
    detail::defer_interrupts();
  }
  void end_writing() override { detail::allow_interrupts(); }

  bool keep_going(const PrecisionChoice& precision, double fraction) override {
    if (bar_) {
      bar_->update(precision, fraction);
    }
    return detail::interrupt_status() == 0;
  }

  void show(const Summary& summary) override {
    bar_.reset();
    for (const std::string& warning : summary.warnings) {
      detail::print_message("warning: " + warning);
    }
    const std::string text =
        wants_json_ ? summary.json(detail::JsonNumbers::as_strings) : summary.text();
    if (has_rows_) {
      std::cerr << text;
    } else {
      detail::print_result(text);
    }
  }

  int interrupted(const std::string& how_far) override {
    bar_.reset();
    detail::print_message("semiex: interrupted" + how_far);
    return detail::interrupt_status();
  }

 private:
  bool wants_json_;
  bool has_rows_ = false;  // On standard output.
  std::optional<detail::ProgressBar> bar_;
};

int dispatch(const std::string& name, const detail::CrewMaker& make_crew, int argc,
             const char* const* argv) {
  const ProgramSyntax syntax{{name, "Symplectic integration of any Hamiltonian, in any precision."},
                             examples,
                             command_syntax()};
  std::optional<Arguments> given = parse_command_line(syntax, argc, argv);
  if (!given) {
    return detail::exit_status::success;
  }
  if (given->command == "list" || given->command == "method") {
    Terminal terminal(detail::wants_json({}, given->options));
    return given->command == "list" ? list_built_ins(terminal)
                                    : judge(given->operands.front(), given->options, terminal);
  }
  const ProblemFile file = ProblemFile::load(given->operands.front(), given->repeated["set"]);
  given->repeated.erase("set");
  for (const auto& [key, values] : given->repeated) {
    given->options[key] = fmt::format("{}", fmt::join(values, ", "));
  }
  Terminal terminal(detail::wants_json(detail_source(file), given->options));
  return perform_on(file, given->command, given->options, terminal, make_crew);
}

}  // namespace

int run_program(const std::string& name, const detail::CrewMaker& make_crew, int argc,
                const char* const* argv) {
  return detail::run_command(name, [&] { return dispatch(name, make_crew, argc, argv); });
}

}  // namespace semiex::cli
