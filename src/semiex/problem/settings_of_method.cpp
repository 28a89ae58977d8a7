// The settings that choose the method.

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "semiex/compiled/instances.hpp"
#include "semiex/problem/keywords.hpp"
#include "semiex/problem/settings.hpp"

namespace semiex::detail {

std::optional<std::string> method_path(const Snippet& method, const ProblemSource& problem) {
  namespace fs = std::filesystem;
  if (std::ranges::count(method_names, method.keyword(), &BuiltinMethod::name) > 0) {
    return std::nullopt;
  }
  std::error_code ignored;
  const fs::path path = method.verbatim;
  fs::path beside = fs::path(problem.name).parent_path() / path;
  if (method.source == problem.file && fs::is_regular_file(beside, ignored)) {
    return beside;
  }
  const bool is_a_file =
      path.extension() == ".toml" || path.has_parent_path() || fs::exists(path, ignored);
  return is_a_file ? std::optional(method.verbatim) : std::nullopt;
}

const std::optional<MethodFile>& Settings::method_file() const {
  const Snippet* const method = find("method");
  if (!method_file_ && method != nullptr) {
    if (problem_->methods.contains(method->verbatim)) {
      method_file_ = problem_->methods.at(method->verbatim);
    } else if (const std::optional<std::string> path = method_path(*method, *problem_)) {
      method_file_ = MethodFile::load(*path);
    }
  }
  return method_file_;
}

Scheme Settings::built_in_scheme() const {
  constexpr int largest_order = 1000;
  Scheme scheme;
  const bool must_be_gauss =
      stepping() == Stepping::chosen || choose(find("solver"), solver_names) == Solver::newton;
  scheme.method =
      choose(find("method"), method_names).value_or(must_be_gauss ? Method::gauss : scheme.method);
  scheme.order = static_cast<int>(whole_number("order", 2, largest_order).value_or(scheme.order));
  scheme.composition = choose(find("composition"), composition_names);
  scheme.omega = number("omega");
  return scheme;
}

Scheme Settings::scheme_as_given() const {
  const std::optional<MethodFile>& file = method_file();
  Scheme scheme = file ? file->scheme() : built_in_scheme();
  scheme.solver = choose(find("solver"), solver_names).value_or(scheme.solver);
  scheme.tolerance = number("tol").value_or(0);
  if (flag("as_published")) {
    scheme.conventions = Conventions::as_published();
  }
  validate(scheme);
  return scheme;
}

void Settings::validate(const Scheme& scheme) const {
  if (scheme.tolerance.is_negative()) {
    find("tol")->fail("the tolerance must not be negative; leave it out to iterate to round-off");
  }
  if (scheme.method == Method::tao && (!scheme.omega || scheme.omega->is_zero())) {
    find(scheme.omega ? "omega" : "method")
        ->fail(
            "Tao's method needs a coupling omega other than zero; add --omega 10, or omega = 10 "
            "in [run]");
  }
  if (scheme.solver == Solver::newton &&
      (traits_of(scheme).is_splitting() || scheme.method == Method::taylor)) {
    find("solver")->fail("the solver newton is for --method gauss, or another tableau");
  }
  if (scheme.method == Method::taylor) {
    if (stepping() != Stepping::chosen) {
      find("method")->fail("taylor chooses its own steps; leave out dt and steps");
    }
    return;
  }
  try {
    require_a_meaning(scheme, problem_->mechanics().structure());
  } catch (const InputError& error) {
    find("method")->fail(error.what());
  }
  try {
    detail::validate(scheme);
  } catch (const InputError& error) {
    find(find("order") != nullptr ? "order" : "composition")->fail(error.what());
  }
}

std::vector<std::string> Settings::notes_on(const Scheme& scheme, bool is_adaptive) const {
  const MethodTraits& method = traits_of(scheme);
  const std::optional<MethodFile>& file = method_file();
  const std::string subject = file ? "the method " + file->name() : name(scheme);
  std::vector<std::string> all;
  for (const auto& [key, used] :
       {std::pair{"composition", method.is_splitting() && !file},
        {"solver",
         method.solves_for_a_shift() || (scheme.solver == Solver::newton && method.is_implicit())},
        {"tol", method.is_implicit() && !is_adaptive},
        {"as_published", !is_adaptive},
        {"order", find("digits") == nullptr && !file},
        {"omega", method.couples_the_copies && !file}}) {
    if (!used && given_.contains(key)) {
      all.push_back(fmt::format("{} has no effect on {}", option_name(key),
                                is_adaptive && !file ? "adaptive steps" : subject));
    }
  }
  if (file && scheme.order == 0) {
    all.push_back(file->name() + " has order 0, and so does not converge; see 'semiex method'");
  }
  return all;
}

}  // namespace semiex::detail
