#include "cli/run_outputs.hpp"

#include <filesystem>
#include <set>

namespace semiex::cli {
namespace {

bool is_same_file(const std::optional<std::string>& a, const std::optional<std::string>& b) {
  std::error_code ignored;
  return a && b && (*a == *b || std::filesystem::equivalent(*a, *b, ignored));
}

}  // namespace

RunOutputs::RunOutputs(const detail::ProblemSource& source, const Settings& settings)
    : csv_path_(settings.output("out")), plot_path_(settings.output("plot")) {
  heading_.insert(heading_.end(), source.variables.begin(), source.variables.end());
  const bool is_file = !std::holds_alternative<detail::Builtin>(source.dynamics);
  if (is_file && (is_same_file(csv_path_, source.name) || is_same_file(plot_path_, source.name))) {
    throw InputError("the output would overwrite the problem file " + source.name);
  }
  if (is_same_file(csv_path_, plot_path_)) {
    throw InputError("--out and --plot name the same file");
  }
  if (plot_path_) {
    detail::image_format(*plot_path_);
    detail::check_writable(*plot_path_);
    detail::require_gnuplot();
  }
}

void RunOutputs::name_columns(const std::vector<std::string>& quantities) {
  std::set<std::string> taken(heading_.begin(), heading_.end());
  for (std::string name : quantities) {
    while (!taken.insert(name).second) {
      name += '_';
    }
    heading_.push_back(name);
  }
}

void RunOutputs::add_row(const detail::Row& cells) {
  if (!csv_) {
    csv_.emplace(csv_path_.value_or("")).append(detail::csv_line(heading_));
  }
  csv_->append(detail::csv_line(cells));
}

void RunOutputs::finish_rows() {
  if (csv_) {
    csv_->flush();
  }
}

void RunOutputs::write_plot(const RunPlot& plot) const {
  if (plot_path_) {
    detail::replace_file(*plot_path_,
                         detail::render(plot.figure(), detail::image_format(*plot_path_)));
  }
}

}  // namespace semiex::cli
