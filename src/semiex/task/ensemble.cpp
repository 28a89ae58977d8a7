// Hands out the members of an ensemble, and shows them in order as they come back.

#include "semiex/task/ensemble.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chrono>
#include <map>
#include <utility>

#include "semiex/problem/starts.hpp"
#include "semiex/problem/variants.hpp"
#include "semiex/task/checkpoint_format.hpp"
#include "semiex/task/checkpoint_migration.hpp"
#include "semiex/task/crew.hpp"

namespace semiex {
namespace detail {
namespace {

/// The members that have been shown.
class MemberTally {
 public:
  explicit MemberTally(EnsemblePlan plan) : report_{std::move(plan)} {}

  [[nodiscard]] const EnsemblePlan& plan() const { return report_.plan; }
  [[nodiscard]] std::int64_t done() const { return report_.ok + report_.stopped + report_.failed; }

  /// Also fills what a failure has left unknown.
  void add(Member& member) {
    const Reading unknown(not_a_number<double>());
    member.last.resize(1 + plan().run.variables.size() + plan().run.outputs.size(), unknown);
    member.extremes.resize(2 * plan().with_extremes.size(), unknown);
    member.max_errors.resize(plan().run.monitored.size(), unknown);
    member.indicators.resize(plan().run.indicators.size(), unknown);
    const bool has_failed = member.status == Member::Status::failed;
    report_.ok += member.status == Member::Status::ok ? 1 : 0;
    report_.stopped += member.status == Member::Status::stopped ? 1 : 0;
    report_.failed += has_failed ? 1 : 0;
    report_.crossings += std::ssize(member.crossings);
    // A loss of digits has a warning of its own.
    const bool has_a_remark = !member.remark.empty() && !member.remark.starts_with(loss_of_digits);
    warned_ += !has_failed && has_a_remark ? 1 : 0;
    report_.checked += member.state_error.empty() ? 0 : 1;
    if (member.reliable_until && report_.unreliable++ == 0) {
      first_unreliable_ =
          fmt::format("member {}, after t = {:.6g}", member.number, *member.reliable_until);
    }
    member.state_error.resize(
        plan().checks_every_member ? plan().run.variables.size() : member.state_error.size(),
        unknown);
    std::string& first = has_failed ? first_failure_ : first_warning_;
    if (first.empty() && has_a_remark) {
      first = fmt::format("member {}: {}", member.number, member.remark);
    }
  }

  void persist(const Fields& fields) {
    fields.state("counts", report_.ok, report_.stopped, report_.failed, report_.crossings, warned_);
    fields.state("first remarks", first_failure_, first_warning_);
    fields.hint("checks", report_.checked, report_.unreliable, first_unreliable_);
    double so_far = seconds();
    fields.hint("seconds", so_far);
    report_.seconds = fields.is_restoring() ? so_far : report_.seconds;
  }

  [[nodiscard]] EnsembleReport report() const {
    EnsembleReport made = report_;
    made.finished = done() == plan().members;
    made.seconds = seconds();
    for (const auto& [count, what, first] : {std::tuple{made.failed, "failed", &first_failure_},
                                             {warned_, "had warnings", &first_warning_}}) {
      if (count > 0) {
        made.warnings.push_back(
            fmt::format("{} of {} members {}, the first being {}", count, done(), what, *first));
      }
    }
    if (made.unreliable > 0) {
      made.warnings.push_back(
          fmt::format("{} of the {} members that were checked may have no correct digits at their "
                      "end, the first being {}; {}",
                      made.unreliable, made.checked, first_unreliable_,
                      plan().checks_every_member ? "see the column reliable_until"
                                                 : "--check gives every member its error"));
    }
    return made;
  }

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] double seconds() const {
    return report_.seconds + std::chrono::duration<double>(Clock::now() - began_).count();
  }

  EnsembleReport report_;
  std::int64_t warned_ = 0;
  std::string first_failure_;
  std::string first_warning_;
  std::string first_unreliable_;
  Clock::time_point began_ = Clock::now();
};

/// Cuts the starts into batches.
class Dealer {
 public:
  explicit Dealer(Starts starts) : starts_(std::move(starts)), next_(starts_.next()) {}

  [[nodiscard]] const RuntimeParameters& peek() const { return next_; }
  [[nodiscard]] std::int64_t dealt() const { return dealt_; }

  Batch deal(std::size_t most) {
    Batch batch{dealt_ + 1, starts_.count};
    while (batch.values.size() < most && dealt_ < starts_.count) {
      batch.values.push_back(
          std::exchange(next_, ++dealt_ < starts_.count ? starts_.next() : RuntimeParameters{}));
    }
    return batch;
  }

 private:
  Starts starts_;
  RuntimeParameters next_;
  std::int64_t dealt_ = 0;
};

void run_members(Crew& crew, Dealer& dealer, std::size_t batch_size, MemberTally& tally,
                 const EnsembleWatcher& watcher, const std::function<void()>& after_each) {
  const std::int64_t total = tally.plan().members;
  // One slow member lets the others run only so far ahead, which bounds the memory.
  const auto lead = static_cast<std::int64_t>(16 * crew.capacity() * batch_size);
  const std::function<bool()> keep_going = [&] {
    return !watcher.keep_going ||
           watcher.keep_going(static_cast<double>(tally.done()) / static_cast<double>(total));
  };
  std::map<std::int64_t, Members> early;
  for (std::size_t out = 0; tally.done() < total && keep_going(); --out) {
    for (; out < crew.capacity() && dealer.dealt() < std::min(total, tally.done() + lead); ++out) {
      crew.hand_out(dealer.deal(batch_size));
    }
    std::optional<Members> members = crew.collect(keep_going);
    if (!members) {
      return;
    }
    const std::int64_t first = members->front().number;
    early.emplace(first, *std::move(members));
    while (auto ready = early.extract(tally.done() + 1)) {
      for (Member& member : ready.mapped()) {
        tally.add(member);
        if (watcher.member) {
          watcher.member(member);
        }
      }
      after_each();
    }
  }
}

}  // namespace

EnsembleReport ensemble_by(const CrewMaker& make_crew, const ProblemFile& file,
                           const StartTable* table, const Options& options,
                           const EnsembleWatcher& watcher) {
  const Settings settings(detail_source(file), options);
  if (table != nullptr && (options.contains("vary") || options.contains("starts"))) {
    throw InputError("a table of starts fixes the members; leave out vary, and any file of starts");
  }
  const Starts starts = starts_of(settings, table);
  ProblemSource problem = with_runtime_parameters(settings.problem(), starts.names);
  if (const std::optional<MethodFile>& method = settings.method_file()) {  // Once for all workers.
    problem.methods = {{settings.find("method")->verbatim, *method}};
  }
  Dealer dealer(starts);
  MemberRunner runner(problem, options);
  EnsemblePlan plan{runner.plan(dealer.peek()), starts.count, starts.names, {}};
  plan.run.notes.insert(plan.run.notes.end(), starts.notes.begin(), starts.notes.end());
  plan.checks_every_member = runner.checks_every_member();
  for (const GridAxis& axis : starts.grid) {
    plan.grid.push_back({axis.first, axis.last, axis.count, axis.is_logarithmic, axis.list});
  }
  for (const Output& output : problem.outputs) {
    plan.with_extremes.insert(plan.with_extremes.end(), output.is_a_velocity ? 0 : 1, output.name);
  }
  CheckpointedTask task(watcher.checkpoints, settings,
                        fmt::format("task ensemble\nstarts {} {} {:x}\n",
                                    fmt::join(starts.names, " "), starts.count, starts.checksum));
  const std::unique_ptr<Crew> crew = make_crew(problem, options);
  if (watcher.begin) {
    watcher.begin(plan);
  }
  task.restore_the_callers_state();

  MemberTally tally(plan);
  Checkpointer* const checkpointer = task.checkpointer();
  const PersistFields persist = [&tally](const Fields& fields) { tally.persist(fields); };
  task.migrate("ensemble", migrate_ensemble);
  if (checkpointer != nullptr && !checkpointer->enter("ensemble", persist)) {
    checkpointer->save(persist);
  }
  while (dealer.dealt() < tally.done()) {
    dealer.deal(1);
  }
  run_members(*crew, dealer, runner.batch_size(), tally, watcher, [&] {
    if (checkpointer != nullptr && checkpointer->is_due()) {
      checkpointer->save(persist);
    }
  });
  if (checkpointer != nullptr) {
    checkpointer->save(persist);
  }
  return tally.report();
}

}  // namespace detail

EnsembleReport ensemble(const ProblemFile& file, const Options& options,
                        const EnsembleWatcher& watcher) {
  return detail::ensemble_by(detail::crew_of_threads, file, nullptr, options, watcher);
}

EnsembleReport ensemble_of(const ProblemFile& file, const StartTable& starts,
                           const Options& options, const EnsembleWatcher& watcher) {
  return detail::ensemble_by(detail::crew_of_threads, file, &starts, options, watcher);
}

}  // namespace semiex
