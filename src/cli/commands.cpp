#include "cli/commands.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "semiex/output/compare_plot.hpp"
#include "semiex/output/compare_summary.hpp"
#include "semiex/output/console.hpp"
#include "semiex/output/ensemble_outputs.hpp"
#include "semiex/output/output_file.hpp"
#include "semiex/output/periodic_outputs.hpp"
#include "semiex/output/run_outputs.hpp"
#include "semiex/output/summary.hpp"
#include "semiex/problem/destination.hpp"
#include "semiex/problem/option_table.hpp"

namespace semiex::cli {
namespace {

namespace exit_status = detail::exit_status;

using RunTask = RunReport (*)(const ProblemFile&, const Options&, const RunWatcher&);

void pass_on(const std::vector<std::string>& notes, Client& client) {
  for (const std::string& note : notes) {
    client.note(note);
  }
}

template <class Report>
Summary summary_of(const Report& report, std::vector<std::string> warnings = {}) {
  return {std::move(warnings), [&report] { return detail::as_text(report); },
          [&report](detail::JsonNumbers form) { return detail::as_json(report, form); }};
}

void require_rows_for_columns(const detail::Destinations& files, const Options& given) {
  if (given.contains("columns") && !files.takes_rows()) {
    throw InputError("--columns needs --out FILE");
  }
}

/// However the run ends, the CSV has every finished row.
RunReport run_into(detail::RunOutputs& outputs, const detail::Destinations& files, RunTask task,
                   const ProblemFile& file, const Options& options, Client& client) {
  RunWatcher watcher{
      .path = outputs.path(),
      .checkpoints = files.checkpoints([&](detail::Archive& archive) { archive(outputs); })};
  watcher.begin = [&](const RunPlan& plan) {
    pass_on(plan.notes, client);
    outputs.begin(plan);
    client.begin_writing(files);
  };
  if (files.takes_rows() || files.plot) {
    watcher.sample = [&](const Sample& sample) { outputs.add(sample); };
  }
  watcher.keep_going = [&](const PrecisionChoice& precision, double fraction) {
    return client.keep_going(precision, fraction);
  };
  watcher.end = [&] {  // The check may be long, and has no rows to finish.
    outputs.finish_rows();
    client.end_writing();
  };
  try {
    RunReport report = task(file, options, watcher);
    outputs.finish_rows();
    return report;
  } catch (const IntegrationError&) {
    outputs.finish_rows();
    throw;
  }
}

int follow_an_orbit(RunTask task, const ProblemFile& file, const Options& given, Client& client) {
  const detail::Destinations files(detail_shared_source(file), given, client.rows());
  require_rows_for_columns(files, given);
  detail::RunOutputs outputs(files);
  const RunReport report = run_into(outputs, files, task, file, for_the_task(given), client);
  if (!report.finished) {
    return client.interrupted(
        report.digits ? fmt::format(", with {} digits confirmed", report.digits->confirmed)
                      : fmt::format(" at t = {}, after {} steps",
                                    convert<double>(report.t.as<Digits<30>>()), report.work.steps));
  }
  client.show(summary_of(report, report.warnings));
  client.begin_writing(files);
  outputs.write_plot(report);
  const bool lacks_digits = report.digits && report.digits->confirmed < report.digits->wanted;
  const bool lacks_a_proof =
      report.certificate && report.certificate->is_required && !report.certificate->holds;
  return lacks_digits || lacks_a_proof ? exit_status::check_failed : exit_status::success;
}

int follow_many(const ProblemFile& file, const Options& given, Client& client,
                const detail::CrewMaker& make_crew, const StartTable* starts) {
  detail::Destinations files(detail_source(file), given, client.rows());
  // The counts alone would be of no use.
  if (!files.csv && !files.plot && !detail::wants_json(detail_source(file), given)) {
    if (files.checkpoint) {
      throw InputError("an ensemble with a checkpoint needs a file for its rows; give --out FILE");
    }
    if (!files.takes_rows()) {
      files.csv = "-";
    }
  }
  require_rows_for_columns(files, given);
  detail::EnsembleOutputs outputs(files);
  PrecisionChoice precision;
  const EnsembleWatcher watcher{
      .begin =
          [&](const EnsemblePlan& plan) {
            pass_on(plan.run.notes, client);
            precision = plan.run.precision;
            outputs.begin(plan);
            client.begin_writing(files);
          },
      .member = [&](const Member& member) { outputs.add(member); },
      .keep_going = [&](double fraction) { return client.keep_going(precision, fraction); },
      .checkpoints = files.checkpoints([&](detail::Archive& archive) { archive(outputs); })};
  const EnsembleReport report =
      detail::ensemble_by(make_crew, file, starts, for_the_task(given), watcher);
  outputs.finish_rows();
  if (!report.finished) {
    return client.interrupted(fmt::format(" after {} of {} members",
                                          report.ok + report.stopped + report.failed,
                                          report.plan.members));
  }
  client.show(summary_of(report, report.warnings));
  outputs.write_plot();
  return report.failed > 0 ? exit_status::integration_failed : exit_status::success;
}

int compare_methods(const ProblemFile& file, const Options& given, Client& client) {
  detail::Destinations files(detail_source(file), given, client.rows());
  files.columns.reset();  // Those of the problem's [run] are for an orbit.
  const auto begin = [&](const CompareReport& plan) {
    for (const CompareReport::Curve& method : plan.methods) {
      if (detail::is_same_file(files.csv, method.file) ||
          detail::is_same_file(files.plot, method.file)) {
        throw InputError("the output would overwrite the method file " + method.file.value_or(""));
      }
    }
    pass_on(plan.notes, client);
    client.begin_writing(files);
  };
  const auto keep_going = [&client](const PrecisionChoice& precision, double fraction) {
    return client.keep_going(precision, fraction);
  };
  const CompareReport report =
      compare(file, for_the_task(given), CompareWatcher{begin, keep_going});
  std::int64_t runs = 0;
  std::int64_t failed = 0;
  for (const CompareReport::Curve& method : report.methods) {
    runs += std::ssize(method.runs);
    failed +=
        std::ranges::count(method.runs, CompareReport::Status::failed, &CompareReport::Run::status);
  }
  if (runs > 0) {
    detail::write_runs(report, files);
  }
  if (!report.finished) {
    return client.interrupted(fmt::format(" after {} run{}", runs, runs == 1 ? "" : "s"));
  }
  client.show(summary_of(report, report.warnings));
  if (failed == runs) {
    return exit_status::integration_failed;
  }
  files.draw(detail::figure_of(report));
  return report.is_checked && !report.reference ? exit_status::check_failed : exit_status::success;
}

int close_an_orbit(const ProblemFile& file, const Options& given, Client& client) {
  const detail::Destinations files(detail_source(file), given, client.rows());
  require_rows_for_columns(files, given);
  std::optional<detail::Rows> rows;
  const auto begin = [&](const PeriodicReport& plan) {
    pass_on(plan.notes, client);
    rows.emplace(files, detail::heading_of(plan));
    client.begin_writing(files);
  };
  const auto keep_going = [&client](double fraction) {
    return client.keep_going(in_double_double, fraction);
  };
  // The rows of a family are its members.
  const bool wants_samples =
      files.plot || (files.takes_rows() && !detail::setting_of(detail_source(file), given, "vary"));
  const PeriodicReport report =
      periodic(file, for_the_task(given), {begin, keep_going, wants_samples});
  if (rows && !report.orbits.empty()) {
    detail::write_rows(report, *rows);
  }
  if (!report.finished) {
    return client.interrupted(fmt::format(" after {} orbits", report.orbits.size()));
  }
  client.show(summary_of(report, report.warnings));
  if (files.plot && !report.orbits.empty()) {
    files.draw(detail::figure_of(report, files.planes));
  }
  return report.converged ? exit_status::success : exit_status::check_failed;
}

}  // namespace

Options for_the_task(Options given) {
  std::erase_if(given, [](const auto& option) {
    return detail::find_option(option.first)->role == detail::OptionRecord::Role::destination;
  });
  return given;
}

int perform_on(const ProblemFile& file, const std::string& command, const Options& given,
               Client& client, const detail::CrewMaker& make_crew, const StartTable* starts) {
  if (command == "invariants") {
    client.show(summary_of(find_invariants(file, for_the_task(given))));
    return exit_status::success;
  }
  if (command == "verify") {
    const VerifyReport report = verify(file, for_the_task(given));
    pass_on(report.notes, client);
    client.show(summary_of(report));
    return report.holds() ? exit_status::success : exit_status::check_failed;
  }
  if (command == "ensemble") {
    return follow_many(file, given, client, make_crew, starts);
  }
  if (command == "compare") {
    return compare_methods(file, given, client);
  }
  if (command == "periodic") {
    return close_an_orbit(file, given, client);
  }
  return follow_an_orbit(command == "run" ? run : chaos, file, given, client);
}

int list_built_ins(Client& client) {
  client.show(summary_of(detail::catalogue()));
  return exit_status::success;
}

int judge(const std::string& method, const Options& given, Client& client,
          const detail::MethodFiles& files) {
  const std::optional<std::string> path = detail::output_path({}, given, "counterexample");
  if (detail::is_same_file(path, method)) {
    throw InputError("the counterexample would overwrite the method file " + method);
  }
  if (path) {
    detail::check_writable(*path);
  }
  const MethodReport report = detail::judge_named_method(method, for_the_task(given), files);
  pass_on(report.notes, client);
  const std::string& problem = report.verdicts.counterexample;
  std::string text = detail::as_text(report);
  if (!problem.empty() && path) {
    detail::replace_file(*path, problem);
    text += fmt::format("The counterexample is in {}, for 'semiex verify'.\n", *path);
  } else if (!problem.empty()) {
    text += "--counterexample FILE writes a problem on which a property fails.\n";
  } else if (path) {
    client.note("there is no counterexample, so " + *path + " was not written");
  }
  Summary summary = summary_of(report);
  summary.text = [&text] { return text; };
  client.show(summary);
  return report.wrong_claims.empty() ? exit_status::success : exit_status::check_failed;
}

}  // namespace semiex::cli
