#include "semiex/output/json.hpp"

#include <nlohmann/json.hpp>

#include "semiex/output/summary.hpp"

namespace semiex::detail {
namespace {

using Json = nlohmann::ordered_json;

Json json_document() { return {{"format", 1}}; }

/// A file name need not be UTF-8, and must not make the output fail.
std::string json_text(const Json& document) {
  return document.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

Json formula_list(const std::vector<InvariantsReport::Invariant>& invariants) {
  Json list = Json::array();
  for (const InvariantsReport::Invariant& invariant : invariants) {
    list.push_back({{"formula", invariant.formula}});
  }
  return list;
}

}  // namespace

std::string as_json(const RunReport& report) {
  Json document = json_document();
  document["t"] = report.t.text();
  document["dt"] = report.plan.dt.text();
  document["steps"] = report.work.steps;
  // Appended directly, since each insertion would search all the keys before it.
  Json::object_t values;
  for (std::size_t i = 0; i < report.state.size(); ++i) {
    values.emplace_back(report.plan.variables[i], report.state[i].text());
  }
  document["state"] = values;
  document["max_error"] = Json::object();
  for (const RunReport::MaxError& error : report.max_errors) {
    document["max_error"][error.name] = error.value.text();
  }
  document["iterations_per_step"] = report.work.iterations_per_step();
  document["evaluations_per_step"] = report.work.evaluations_per_step();
  document["seconds"] = report.seconds;
  return json_text(document);
}

std::string as_json(const InvariantsReport& report) {
  Json document = json_document();
  document["linear"] = formula_list(report.linear);
  document["quadratic"] = formula_list(report.quadratic);
  document["note"] = report.note;
  return json_text(document);
}

std::string as_json(const VerifyReport& report) {
  Json document = json_document();
  for (const VerifyReport::Finding& check : report.checks) {
    document["checks"].push_back({{"name", check.name},
                                  {"holds", check.holds},
                                  {"measured", brief_text(check.measured)},
                                  {"bound", brief_text(check.bound)},
                                  {"note", check.note}});
  }
  for (const BudgetPart& part : budget_parts) {
    document["error_budget"][part.key] = brief_text(report.budget.*part.value);
  }
  document["remarks"] = report.remarks;
  return json_text(document);
}

}  // namespace semiex::detail
