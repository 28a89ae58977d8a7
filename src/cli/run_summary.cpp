#include "cli/run_summary.hpp"

#include <fmt/format.h>

#include "cli/json.hpp"
#include "semiex/io/table.hpp"
#include "semiex/method/validation.hpp"

namespace semiex::cli {

std::string RunSummary::text() const {
  constexpr std::size_t most_shown = 40;
  detail::Table table;
  table.rows = {{"problem", problem},
                {"method", detail::describe(scheme)},
                {"precision", precision},
                {"steps", fmt::format("{} of dt = {}", work.steps, dt)},
                {"per step", fmt::format("{:.3f} iterations, {:.2f} evaluations",
                                         work.iterations_per_step(), work.evaluations_per_step())},
                {"seconds", fmt::format("{:.3g}", seconds)},
                {},
                {"t", t}};
  for (std::size_t i = 0; i < std::min(state.size(), most_shown); ++i) {
    table.rows.push_back({variables[i], state[i]});
  }
  if (state.size() > most_shown) {
    table.rows.push_back({"...", "--json or --out gives the whole state"});
  }
  table.rows.emplace_back();
  if (errors.empty()) {
    table.rows.push_back(
        {"max error", "not monitored, as H depends on t; 'semiex verify' measures it"});
  }
  for (const Error& error : errors) {
    table.rows.push_back({"max error of " + error.name,
                          error.brief + (error.relative ? " (relative)" : " (absolute)")});
  }
  return table.aligned();
}

std::string RunSummary::json() const {
  Json document = json_document();
  document["t"] = t;
  document["dt"] = dt;
  document["steps"] = work.steps;
  // Appended directly, since each insertion would search all the keys before it.
  Json::object_t values;
  for (std::size_t i = 0; i < state.size(); ++i) {
    values.emplace_back(variables[i], state[i]);
  }
  document["state"] = values;
  document["max_error"] = Json::object();
  for (const Error& error : errors) {
    document["max_error"][error.name] = error.exact;
  }
  document["iterations_per_step"] = work.iterations_per_step();
  document["evaluations_per_step"] = work.evaluations_per_step();
  document["seconds"] = seconds;
  return json_text(document);
}

}  // namespace semiex::cli
