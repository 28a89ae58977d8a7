#include "semiex/output/run_outputs.hpp"

#include <filesystem>
#include <set>

#include "semiex/problem/destination.hpp"

namespace semiex::detail {
namespace {

bool is_same_file(const std::optional<std::string>& a, const std::optional<std::string>& b) {
  std::error_code ignored;
  return a && b && (*a == *b || std::filesystem::equivalent(*a, *b, ignored));
}

/// A name that is taken gets a '_'.
Row column_names(const RunPlan& plan) {
  Row names{"t"};
  if (!plan.indicators.empty()) {
    names.insert(names.end(), plan.indicators.begin(), plan.indicators.end());
    return names;
  }
  names.insert(names.end(), plan.variables.begin(), plan.variables.end());
  if (plan.depends_on_time) {
    names.emplace_back("H");
  }
  names.insert(names.end(), plan.monitored.begin(), plan.monitored.end());
  std::set<std::string> taken;
  for (std::string& name : names) {
    while (!taken.insert(name).second) {
      name += '_';
    }
  }
  return names;
}

}  // namespace

RunOutputs::RunOutputs(const ProblemSource& source, const Options& command_line)
    : csv_path_(output_path(source, command_line, "out")),
      plot_path_(output_path(source, command_line, "plot")) {
  const bool is_file = !std::holds_alternative<Builtin>(source.dynamics);
  if (is_file && (is_same_file(csv_path_, source.name) || is_same_file(plot_path_, source.name))) {
    throw InputError("the output would overwrite the problem file " + source.name);
  }
  if (is_same_file(csv_path_, plot_path_)) {
    throw InputError("--out and --plot name the same file");
  }
  if (plot_path_) {
    const ImageFormat format = image_format(*plot_path_);
    check_writable(*plot_path_);
    require_gnuplot({format});
    planes_ = plot_axes(source, command_line);
  } else if (command_line.contains("axes")) {
    throw InputError("--axes is for a plot; add --plot FILE");
  }
}

void RunOutputs::begin(const RunPlan& plan) {
  heading_ = column_names(plan);
  has_a_section_ = plan.has_a_section;
  if (plot_path_ && plan.indicators.empty()) {
    plot_.emplace(plan, planes_);
  } else if (plot_path_) {
    chaos_plot_.emplace(plan);
  }
}

LineFile& RunOutputs::csv(const std::string& path) {
  if (!csv_) {
    csv_.emplace(path).append(csv_line(heading_));
  }
  return *csv_;
}

void RunOutputs::add(const Sample& sample) {
  const std::vector<Reading> indicators = sample.indicators();
  if (csv_path_) {
    std::vector<Reading> values = sample.values();
    if (!indicators.empty()) {
      values.erase(values.begin() + 1, values.end());
      values.insert(values.end(), indicators.begin(), indicators.end());
    }
    Row cells(values.size());
    std::ranges::transform(values, cells.begin(), &Reading::text);
    csv(*csv_path_).append(csv_line(cells));
  }
  if (plot_) {
    plot_->add(sample);
  }
  if (chaos_plot_) {
    chaos_plot_->add(sample.t(), indicators);
  }
}

decltype(RunWatcher::path) RunOutputs::path() {
  if (!plot_path_) {
    return {};
  }
  return [this](const std::vector<double>& states, double t) {
    return plot_ && !has_a_section_ && plot_->extend_curves(states, t);
  };
}

void RunOutputs::finish_rows() {
  if (csv_path_ && !heading_.empty()) {
    csv(*csv_path_).flush();
  }
}

void RunOutputs::write_plot(const RunReport& report) const {
  if (plot_path_ && (plot_ || chaos_plot_)) {
    const Figure figure = plot_ ? plot_->figure(report) : chaos_plot_->figure(report);
    replace_file(*plot_path_, render(figure, image_format(*plot_path_)));
  }
}

}  // namespace semiex::detail
