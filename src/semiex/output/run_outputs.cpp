#include "semiex/output/run_outputs.hpp"

#include <algorithm>
#include <span>

namespace semiex::detail {
namespace {

/// Those of Sample::values().
Row names_of_values(const RunPlan& plan) {
  Row names{"t"};
  names.insert(names.end(), plan.variables.begin(), plan.variables.end());
  if (plan.depends_on_time || plan.has_forces) {
    names.emplace_back("H");
  }
  names.insert(names.end(), plan.monitored.begin(), plan.monitored.end());
  names.insert(names.end(), plan.outputs.begin(), plan.outputs.end());
  return names;
}

}  // namespace

void RunOutputs::begin(const RunPlan& plan) {
  has_a_section_ = plan.has_a_section;
  bounded_variables_ = plan.bounds_its_samples ? plan.variables.size() : 0;
  if (files_->takes_rows()) {
    Row names = names_of_values(plan);
    // Beside the indicators of chaos, the other columns must be asked for.
    const std::size_t spare = plan.indicators.empty() ? 0 : names.size();
    if (spare > 0) {
      names.insert(names.begin() + 1, "fli");
      names.insert(names.begin() + 1, plan.indicators.begin(), plan.indicators.end());
    }
    for (const std::string& name : std::span(plan.variables).first(bounded_variables_)) {
      names.push_back(name + "_error");
    }
    rows_.emplace(*files_, Heading(names.begin(), names.end()), spare);
  }
  if (files_->plot && plan.indicators.empty()) {
    plot_.emplace(plan, files_->planes);
  } else if (files_->plot) {
    chaos_plot_.emplace(plan);
  }
}

void RunOutputs::add(const Sample& sample) {
  const std::vector<Reading> indicators = sample.indicators();
  if (rows_) {
    std::vector<Reading> values = sample.values();
    if (const std::optional<Reading> fli = sample.fli()) {
      values.insert(values.begin() + 1, *fli);
      values.insert(values.begin() + 1, indicators.begin(), indicators.end());
    }
    std::vector<Reading> bounds = sample.state_error();
    bounds.resize(bounded_variables_, Reading(HUGE_VAL));
    values.insert(values.end(), bounds.begin(), bounds.end());
    Row cells(values.size());
    std::ranges::transform(values, cells.begin(), &Reading::text);
    rows_->add(cells);
  }
  if (plot_) {
    plot_->add(sample);
  }
  if (chaos_plot_) {
    chaos_plot_->add(sample.t(), indicators);
  }
}

decltype(RunWatcher::path) RunOutputs::path() {
  if (!files_->plot) {
    return {};
  }
  return [this](const std::vector<double>& states, double t) {
    return plot_ && !has_a_section_ && plot_->extend_curves(states, t);
  };
}

void RunOutputs::finish_rows() {
  if (rows_) {
    rows_->finish();
  }
}

void RunOutputs::write_plot(const RunReport& report) const {
  if (plot_) {
    files_->draw(plot_->figure(report));
  }
  if (chaos_plot_) {
    files_->draw(chaos_plot_->figure(report));
  }
}

void RunOutputs::persist(Archive& archive) { persist_each(archive, plot_, chaos_plot_, rows_); }

}  // namespace semiex::detail
