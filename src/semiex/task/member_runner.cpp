#include "semiex/task/member_runner.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <deque>
#include <memory>
#include <utility>

#include "semiex/task/extremes.hpp"
#include "semiex/task/running.hpp"

namespace semiex::detail {
namespace {

/// They serve only the largest errors.
constexpr std::int64_t samples_of_a_member = 100;

/// Without the lines of a caret.
std::string first_line_of(const std::exception& error) {
  const std::string text = error.what();
  return text.substr(0, text.find('\n'));
}

/// One from each sixteenth of the ensemble, at places that no grid keeps in step with.
bool is_in_the_sample(std::int64_t number, std::int64_t members) {
  constexpr std::int64_t sampled = 16;
  for (std::int64_t k = 0; k < sampled; ++k) {
    const std::int64_t first = k * members / sampled;
    const std::int64_t count = (k + 1) * members / sampled - first;
    if (count > 0 && number - 1 == first + count * (k * 7 % sampled) / sampled) {
      return true;
    }
  }
  return false;
}

/// What the members of a batch have in common.
struct Batchmates {
  const Settings* settings;
  RunManner manner;
  const OutputRates* rates;
  std::int64_t members;
  const std::function<bool()>* keep_going;
};

/// A member under way. It records its own failure.
template <Real T>
class Orbit {
 public:
  /// Both must outlive this.
  Orbit(const Batchmates& batch, Member& member) : batch_(&batch), member_(&member) {
    attempt([&] {
      under_way_ = std::make_unique<UnderWay>(batch, member);
      attend();
    });
    if (member.last.empty() && !goes_on()) {
      set_last(batch.settings->number("t_start").value_or(0).as<T>(), {});
    }
  }

  [[nodiscard]] bool goes_on() const { return under_way_ != nullptr; }
  void get_ready() { under_way_->run.get_ready(); }
  void step() {
    attempt([this] {
      const bool goes_straight_on = under_way_->driver.step();
      for (Extremes<T>& extremes : under_way_->extremes) {
        extremes.note_step(under_way_->run.stepper());
      }
      if (!goes_straight_on) {
        attend();
      }
    });
  }

 private:
  struct UnderWay {
    UnderWay(const Batchmates& batch, Member& member)
        : spec(batch.settings->resolve(Command::ensemble)),
          run(spec, spec.precision, batch.manner),
          watcher(watcher_for(spec, member)),
          options(run.begin(watcher)),
          driver(run.stepper(), with_record(is_in_the_sample(member.number, batch.members))) {
      const auto of = [&](NodeId node) {
        return formula_observable<T>("", batch.rates->graph, node, member.varied);
      };
      for (const auto& [output, rate] : batch.rates->nodes) {
        extremes.emplace_back(of(output), of(rate), run.stepper());
      }
    }

    const RunOptions<T>& with_record(bool is_sampled) {
      const bool is_checked = spec.checking == RunSpec::Checking::every_member ||
                              (spec.checking == RunSpec::Checking::usual && is_sampled);
      options.record = is_checked ? &record : nullptr;
      return options;
    }

    RunSpec spec;
    Run<T> run;
    RunWatcher watcher;
    RunRecord record;
    RunOptions<T> options;
    Driver<T> driver;
    std::vector<Extremes<T>> extremes;
  };

  static RunWatcher watcher_for(const RunSpec& spec, Member& member) {
    if (!spec.section) {
      return {};
    }
    return {.sample = [&member, size = std::ssize(spec.problem->variables),
                       outputs = std::ssize(spec.problem->outputs)](const Sample& sample) {
      Member::Row& row = member.crossings.emplace_back(sample.values());
      row.erase(row.begin() + 1 + size, row.end() - outputs);
    }};
  }

  void attend() {
    Driver<T>& driver = under_way_->driver;
    driver.attend(!driver.goes_on());
    if (driver.goes_on()) {
      return;
    }
    RunReport report = under_way_->run.report(driver.result(0), *batch_->keep_going);
    if (under_way_->options.record != nullptr) {
      check(report.warnings);
    }
    for (const Extremes<T>& extremes : under_way_->extremes) {
      member_->extremes.insert(member_->extremes.end(),
                               {Reading(extremes.least()), Reading(extremes.greatest())});
    }
    under_way_.reset();
    member_->stopped_by = report.stopped_by.value_or("");
    member_->status = report.stopped ? Member::Status::stopped : Member::Status::ok;
    set_last(report.t, report.state);
    std::ranges::transform(report.outputs, std::back_inserter(member_->last), &OutputValue::value);
    for (RunReport::MaxError& error : report.max_errors) {
      member_->max_errors.push_back(std::move(error.value));
    }
    if (const auto& chaos = report.chaos) {
      member_->indicators = chaos->lyapunov;
      member_->indicators.insert(member_->indicators.end(), {chaos->megno, chaos->sali});
      member_->verdict = chaos->verdict;
      member_->fli = chaos->fli;
      member_->reason = chaos->reason;
    }
    member_->remark = fmt::format("{}", fmt::join(report.warnings, "; "));
  }

  /// For a sample it is enough to know whether there are digits left, which its own precision
  /// tells.
  void check(std::vector<std::string>& warnings) {
    const RunSpec& spec = under_way_->spec;
    const Trail& trail = under_way_->record.detail_trail;
    *spec.problem->parameters = member_->varied;
    WorkBudget budget(trail.cost, *batch_->keep_going);
    const ErrorEstimate estimate =
        spec.checking == RunSpec::Checking::every_member
            ? check_error(*spec.problem, trail, Execution::native, *batch_->keep_going)
            : conclude(compare_with_references(under_way_->run.problem(), trail, {2, &budget}),
                       trail);
    member_->state_error = estimate.state_error;
    member_->reliable_until = estimate.reliable_until;
    if (estimate.reliable_until) {
      warnings.push_back(fmt::format(
          "{} after t = {:.6g}{}", loss_of_digits, *estimate.reliable_until,
          estimate.reach == Reach::out_of_time ? ", where its check had to stop short" : ""));
    }
  }

  void set_last(const Decimal& t, const std::vector<Decimal>& state) {
    member_->last = {Reading::detail_of(t.text())};
    for (const Decimal& value : state) {
      member_->last.push_back(Reading::detail_of(value.text()));
    }
  }

  template <std::invocable Action>
  void attempt(Action action) {
    try {
      action();
    } catch (const IntegrationError& error) {
      set_last(error.time(), error.last_state());
      fail(first_line_of(error));
    } catch (const InputError& error) {
      fail("could not run: " + first_line_of(error));
    }
  }

  void fail(std::string cause) {
    member_->status = Member::Status::failed;
    member_->remark = std::move(cause);
    under_way_.reset();
  }

  const Batchmates* batch_;
  Member* member_;
  std::unique_ptr<UnderWay> under_way_;
};

ProblemSource with_parameters_of_its_own(ProblemSource problem) {
  problem.parameters = std::make_shared<RuntimeParameters>();
  return problem;
}

}  // namespace

void persist(Archive& archive, Members& members) {
  std::size_t count = members.size();
  archive(count);
  members.resize(count);
  for (Member& member : members) {
    archive(member.number, member.varied, member.status, member.last, member.crossings,
            member.max_errors, member.indicators, member.verdict, member.remark, member.stopped_by,
            member.reason, member.state_error, member.reliable_until, member.extremes, member.fli);
  }
}

MemberRunner::MemberRunner(ProblemSource problem, const Options& options)
    : problem_(with_parameters_of_its_own(std::move(problem))),
      settings_(problem_, options),
      scheme_of_packs_(scheme_of_packs()) {}

/// Once a member has given the parameters values, which the formula of vortices needs.
const OutputRates& MemberRunner::rates() {
  if (!rates_) {
    rates_.emplace();
    if (std::ranges::count(problem_.outputs, false, &Output::is_a_velocity) > 0) {
      WrittenOut written = write_out(problem_, Graph::Purpose::evaluation);
      for (const Output& output : problem_.outputs) {
        if (!output.is_a_velocity) {
          rates_->nodes.emplace_back(output.node, written.rate_of(output.node).total);
        }
      }
      rates_->graph = std::move(written.graph);
    }
  }
  return *rates_;
}

/// It must not depend on the values of any member.
std::optional<Scheme> MemberRunner::scheme_of_packs() const {
  const std::optional<Scheme> scheme =
      settings_.precision().kind == PrecisionChoice::Kind::double_precision &&
              !problem_.has_varied_circulations()
          ? settings_.common_scheme()
          : std::nullopt;
  const bool has_lanes =
      std::holds_alternative<FormulaDynamics>(problem_.dynamics) || !settings_.flag("chaos");
  return scheme && (scheme->method == Method::taylor ||
                    (has_lanes && settings_.stepping() == Stepping::fixed && suits_a_pack(*scheme)))
             ? scheme
             : std::nullopt;
}

std::size_t MemberRunner::batch_size() const { return scheme_of_packs_ ? Lanes::width : 1; }

RunPlan MemberRunner::plan(const RuntimeParameters& values) {
  *problem_.parameters = values;
  const RunSpec spec = settings_.resolve(Command::ensemble);
  checks_every_member_ = spec.checking == RunSpec::Checking::every_member;
  return spec.precision.visit([&]<Real T>(const T&) {
    // The first member's start may well be one of those that fail.
    ProblemSource unstarted = problem_;
    unstarted.initial = {};
    static_cast<void>(spec.events<T>());
    if (spec.stepping == Stepping::scaled) {
      static_cast<void>(spec.scaled_steps<T>());
    }
    return plan_of(spec, spec.precision, unstarted.instantiate<T>(), grid_if_fixed<T>(spec));
  });
}

std::optional<Members> MemberRunner::run(const Batch& batch,
                                         const std::function<bool()>& keep_going) {
  return settings_.precision().visit(
      [&]<Real T>(const T&) { return run_in<T>(batch, keep_going); });
}

template <Real T>
std::optional<Members> MemberRunner::run_in(const Batch& batch,
                                            const std::function<bool()>& keep_going) {
  std::optional<OrbitPack<>> pack;
  std::optional<TaylorPack<>> taylor_pack;
  const bool is_taylor = scheme_of_packs_ && scheme_of_packs_->method == Method::taylor;
  *problem_.parameters = batch.values.front();
  const Batchmates mates{
      &settings_,
      {.samples = samples_of_a_member,
       .is_one_of_many = true,
       .pack = scheme_of_packs_ && !is_taylor ? &pack.emplace(*scheme_of_packs_) : nullptr,
       .taylor_pack = is_taylor ? &taylor_pack.emplace(batch.of) : nullptr},
      &rates(),
      batch.of,
      &keep_going};
  Members members(batch.values.size());
  std::deque<Orbit<T>> orbits;
  std::vector<Orbit<T>*> going;
  for (std::size_t k = 0; k < members.size(); ++k) {
    members[k].number = batch.first + static_cast<std::int64_t>(k);
    members[k].varied = *problem_.parameters = batch.values[k];
    going.push_back(&orbits.emplace_back(mates, members[k]));
  }
  const auto has_ended = [](const Orbit<T>* orbit) { return !orbit->goes_on(); };
  for (std::erase_if(going, has_ended); !going.empty(); std::erase_if(going, has_ended)) {
    if (!keep_going()) {
      return std::nullopt;
    }
    std::ranges::for_each(going, &Orbit<T>::get_ready);
    for (Orbit<T>* const orbit : going) {
      orbit->step();
    }
  }
  return keep_going() ? std::optional(members) : std::nullopt;  // A check may have been cut short.
}

}  // namespace semiex::detail
