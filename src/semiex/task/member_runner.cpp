#include "semiex/task/member_runner.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <deque>
#include <memory>
#include <utility>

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

/// A member under way. It records its own failure.
template <Real T>
class Orbit {
 public:
  /// All three must outlive this.
  Orbit(const Settings& settings, const RunManner& manner, Member& member) : member_(&member) {
    attempt([&] {
      under_way_ = std::make_unique<UnderWay>(settings, manner, member);
      attend();
    });
    if (member.last.empty() && !goes_on()) {
      set_last(settings.number("t_start").value_or(0).as<T>(), {});
    }
  }

  [[nodiscard]] bool goes_on() const { return under_way_ != nullptr; }
  void get_ready() { under_way_->run.course().get_ready(); }
  void step() {
    attempt([this] {
      if (!under_way_->follower.step()) {
        attend();
      }
    });
  }

 private:
  struct UnderWay {
    UnderWay(const Settings& settings, const RunManner& manner, Member& member)
        : run(settings, settings.precision(), manner),
          watcher(watcher_for(settings, member)),
          options(run.begin(watcher)),
          follower(run.course(), options) {}

    Run<T> run;
    RunWatcher watcher;
    RunOptions<T> options;
    Follower<T> follower;
  };

  static RunWatcher watcher_for(const Settings& settings, Member& member) {
    if (settings.find("section") == nullptr) {
      return {};
    }
    return {.sample = [&member, size = settings.problem().variables.size()](const Sample& sample) {
      const std::vector<Reading> values = sample.values();
      member.crossings.emplace_back(values.begin(), values.begin() + 1 + static_cast<Index>(size));
    }};
  }

  void attend() {
    Follower<T>& follower = under_way_->follower;
    follower.attend(!follower.goes_on());
    if (follower.goes_on()) {
      return;
    }
    RunReport report = under_way_->run.report(follower.result(0));
    under_way_.reset();
    member_->status = report.stopped ? Member::Status::stopped : Member::Status::ok;
    set_last(report.t, report.state);
    for (RunReport::MaxError& error : report.max_errors) {
      member_->max_errors.push_back(std::move(error.value));
    }
    if (const auto& chaos = report.chaos) {
      member_->indicators = chaos->lyapunov;
      member_->indicators.insert(member_->indicators.end(), {chaos->megno, chaos->sali});
      member_->verdict = chaos->verdict;
    }
    member_->remark = fmt::format("{}", fmt::join(report.warnings, "; "));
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

  Member* member_;
  std::unique_ptr<UnderWay> under_way_;
};

ProblemSource with_slots_of_its_own(ProblemSource problem) {
  problem.slots = std::make_shared<Slots>();
  return problem;
}

}  // namespace

void persist(Archive& archive, Members& members) {
  std::size_t count = members.size();
  archive(count);
  members.resize(count);
  for (Member& member : members) {
    archive(member.number, member.varied, member.status, member.last, member.crossings,
            member.max_errors, member.indicators, member.verdict, member.remark);
  }
}

MemberRunner::MemberRunner(ProblemSource problem, const Options& options)
    : problem_(with_slots_of_its_own(std::move(problem))),
      settings_(problem_, options),
      has_tangents_(settings_.flag("chaos")),
      in_packs_(goes_in_packs()) {}

/// It must not depend on the values of any member.
bool MemberRunner::goes_in_packs() const {
  const auto* const vortices = std::get_if<VortexDynamics>(&problem_.dynamics);
  const auto varies = [this](const Constant& constant) {
    return problem_.graph[constant.node].uses_slot;
  };
  const bool has_lanes = std::holds_alternative<FormulaDynamics>(problem_.dynamics) ||
                         (!has_tangents_ && (vortices == nullptr ||
                                             std::ranges::none_of(vortices->circulations, varies)));
  return has_lanes && settings_.precision().kind == PrecisionChoice::Kind::double_precision &&
         settings_.stepping() == Stepping::fixed && !settings_.varies() &&
         suits_a_pack(settings_.scheme());
}

std::size_t MemberRunner::batch_size() const { return in_packs_ ? Lanes::width : 1; }

RunPlan MemberRunner::plan(const Slots& values) {
  if (const Snippet* const digits = settings_.find("digits")) {
    digits->fail("an ensemble has one precision for all; give a --precision");
  }
  *problem_.slots = values;
  return settings_.precision().visit([&]<Real T>(const T&) {
    // The first member's start may well be one of those that fail.
    ProblemSource unstarted = problem_;
    unstarted.initial.clear();
    static_cast<void>(settings_.sampling());
    static_cast<void>(settings_.events<T>());
    if (settings_.stepping() == Stepping::scaled) {
      static_cast<void>(settings_.scaled_steps<T>());
    }
    return plan_of(settings_, settings_.precision(),
                   has_tangents_ ? Tangents::with : Tangents::without, unstarted.instantiate<T>(),
                   grid_if_fixed<T>(settings_));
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
  const RunManner manner{.tangents = has_tangents_ ? Tangents::with : Tangents::without,
                         .samples = samples_of_a_member,
                         .is_one_of_many = true,
                         .pack = in_packs_ ? &pack.emplace(settings_.scheme()) : nullptr};
  Members members(batch.values.size());
  std::deque<Orbit<T>> orbits;
  std::vector<Orbit<T>*> going;
  for (std::size_t k = 0; k < members.size(); ++k) {
    members[k].number = batch.first + static_cast<std::int64_t>(k);
    members[k].varied = *problem_.slots = batch.values[k];
    going.push_back(&orbits.emplace_back(settings_, manner, members[k]));
  }
  const auto has_ended = [](const Orbit<T>* orbit) { return !orbit->goes_on(); };
  for (std::erase_if(going, has_ended); !going.empty(); std::erase_if(going, has_ended)) {
    if (!keep_going()) {
      return std::nullopt;
    }
    if (has_tangents_) {
      std::ranges::for_each(going, &Orbit<T>::get_ready);
    }
    for (Orbit<T>* const orbit : going) {
      orbit->step();
    }
  }
  return members;
}

}  // namespace semiex::detail
