#include "semiex/output/ensemble_outputs.hpp"

#include <array>

#include "semiex/output/summary.hpp"

namespace semiex::detail {

void EnsembleOutputs::begin(const EnsemblePlan& plan) {
  has_a_section_ = plan.run.has_a_section;
  if (files_->plot) {
    plot_.emplace(plan, *files_);
  }
  using Kind = ColumnHead::Kind;
  Heading heading{{"member", Kind::count}};
  for (const std::string& name : plan.varied) {
    heading.emplace_back(name + "_0");
  }
  heading.emplace_back("status", Kind::text);
  std::ranges::copy(measure_names(plan), std::back_inserter(heading));
  if (!plan.run.indicators.empty()) {
    heading.emplace_back("verdict", Kind::text);
  }
  names_the_stop_ = plan.run.stops.size() > 1;
  if (names_the_stop_) {
    heading.emplace_back("stopped_by", Kind::text);
  }
  has_errors_ = plan.checks_every_member;
  if (has_errors_) {
    heading.emplace_back("reliable_until");
    for (const std::string& name : plan.run.variables) {
      heading.emplace_back("error_" + name);
    }
  }
  heading.emplace_back("remark", Kind::text);
  const std::size_t spare = plan.run.indicators.empty() ? 0 : 1;
  heading.insert(heading.end(), spare, "fli");
  if (files_->takes_rows()) {
    rows_.emplace(*files_, heading, spare);
  }
}

Row EnsembleOutputs::cells_of(const Member& member, const Member::Row& row) const {
  constexpr std::array statuses{"ok", "stopped", "failed"};
  Row cells{std::to_string(member.number)};
  std::ranges::transform(member.varied, std::back_inserter(cells), &Decimal::text);
  cells.emplace_back(statuses.at(static_cast<std::size_t>(member.status)));
  std::ranges::transform(measures_of(member, row), std::back_inserter(cells), &Reading::text);
  if (!member.indicators.empty()) {
    cells.push_back(verdict_text(member.verdict));
  }
  if (names_the_stop_) {
    cells.push_back(member.stopped_by);
  }
  if (has_errors_) {
    cells.push_back(member.reliable_until ? to_text(*member.reliable_until) : "");
    std::ranges::transform(member.state_error, std::back_inserter(cells), &Reading::text);
  }
  // The rows of a section have the times of its crossings.
  const bool tells_the_stop = has_a_section_ && member.status == Member::Status::stopped;
  cells.push_back(tells_the_stop ? "stopped at t = " + member.last.front().text() +
                                       (member.remark.empty() ? "" : "; " + member.remark)
                                 : member.remark);
  cells.push_back(member.fli ? member.fli->text() : "nan");
  return cells;
}

void EnsembleOutputs::add(const Member& member) {
  if (rows_) {
    for (const Member::Row& crossing : member.crossings) {
      rows_->add(cells_of(member, crossing));
    }
    // Or a failure before the first crossing would leave no trace.
    if (!has_a_section_ || (member.status == Member::Status::failed && member.crossings.empty())) {
      rows_->add(cells_of(member, member.last));
    }
  }
  if (plot_) {
    plot_->add(member);
  }
}

void EnsembleOutputs::finish_rows() {
  if (rows_) {
    rows_->finish();
  }
}

void EnsembleOutputs::write_plot() const {
  if (plot_) {
    files_->draw(plot_->figure());
  }
}

}  // namespace semiex::detail
