#include "semiex/output/json.hpp"

#include <cmath>
#include <functional>
#include <nlohmann/json.hpp>

#include "semiex/method/validation.hpp"
#include "semiex/output/compare_summary.hpp"
#include "semiex/output/summary.hpp"

namespace semiex::detail {
namespace {

using Json = nlohmann::ordered_json;

Json json_document() { return {{"format", 1}}; }

/// In working precision. Until the document is printed, it is of a type that nothing else has.
Json number(const std::string& text) { return Json::binary({text.begin(), text.end()}); }
Json number(const Decimal& value) { return number(value.text()); }
Json number(const Reading& value) { return number(value.text()); }

void spell_numbers(Json& part, JsonNumbers form) {  // NOLINT(misc-no-recursion): it is shallow.
  if (part.is_binary()) {
    const std::string text(part.get_binary().begin(), part.get_binary().end());
    part = form == JsonNumbers::as_strings ? Json(text) : Json{{"#", text}};
  } else if (part.is_structured()) {
    for (Json& item : part) {
      spell_numbers(item, form);
    }
  }
}

/// A file name need not be UTF-8, and must not make the output fail.
std::string json_text(Json& document, JsonNumbers form) {
  spell_numbers(document, form);
  return document.dump(form == JsonNumbers::as_strings ? 2 : -1, ' ', false,
                       Json::error_handler_t::replace) +
         '\n';
}

Json by_variable(const std::vector<std::string>& names,
                 const std::function<Json(std::size_t)>& value) {
  // Appended directly, since each insertion would search all the keys before it.
  Json::object_t values;
  for (std::size_t i = 0; i < names.size(); ++i) {
    values.emplace_back(names[i], value(i));
  }
  return values;
}

template <class Number>
Json numbers_by(const std::vector<std::string>& names, const std::vector<Number>& values) {
  return by_variable(names, [&values](std::size_t i) { return number(values[i]); });
}

Json parts_of(const ErrorBudget& budget) {
  Json parts;
  for (const BudgetPart& part : budget_parts) {
    parts[part.key] = number(brief_text(budget.*part.value));
  }
  return parts;
}

Json formula_list(const std::vector<InvariantsReport::Invariant>& invariants) {
  Json list = Json::array();
  for (const InvariantsReport::Invariant& invariant : invariants) {
    list.push_back(
        {{"formula", invariant.formula}, {"evidence", evidence_text(invariant.evidence)}});
  }
  return list;
}

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

Json number_list(const std::vector<Decimal>& numbers) {
  Json list = Json::array();
  for (const Decimal& value : numbers) {
    list.push_back(number(value));
  }
  return list;
}

/// Adds what a verdict rests on.
template <class Verdict>
Json with_grounds(Json object, const Verdict& verdict) {
  object["evidence"] = grounds_text(verdict.evidence);
  if (verdict.digits) {
    object["digits"] = *verdict.digits;
  }
  object["reason"] = verdict.reason;
  return object;
}

void add_certificate(const Certificate& certificate, const std::vector<std::string>& variables,
                     Json& document) {
  document["certified"] = certificate.holds;
  if (!certificate.holds) {
    document["certified_until"] = number(certificate.until);
    document["reason"] = certificate.reason;
  }
  if (certificate.stop_bracket && certificate.t_error) {
    document["t_error"] = number(*certificate.t_error);
    document["stop_bracket"] =
        number_list({certificate.stop_bracket->first, certificate.stop_bracket->second});
  }
  for (const Certificate::Point& point : certificate.samples) {
    document["samples"].push_back({{"t", number(point.t)},
                                   {"state", numbers_by(variables, point.state)},
                                   {"state_error", numbers_by(variables, point.state_error)}});
  }
}

/// A velocity is a part of the state too. Its error is an estimate, and has no place among bounds.
void add_outputs(const std::vector<OutputValue>& outputs, bool is_certified, Json& document) {
  for (const OutputValue& output : outputs) {
    document["outputs"][output.name] = number(output.value);
    if (output.is_a_velocity) {
      document["state"][output.name] = number(output.value);
    }
  }
  for (const OutputValue& output : outputs) {
    if (output.error) {
      document["outputs_error"][output.name] = number(*output.error);
    }
    if (output.error && output.is_a_velocity && !is_certified) {
      document["state_error"][output.name] = number(*output.error);
    }
  }
}

void add_derivatives(const RunReport& report, Json& document) {
  using Derivative = RunReport::Derivative;
  const std::vector<std::string>& variables = report.plan.variables;
  for (const auto& [suffix, part] :
       {std::pair<std::string, std::vector<Reading> Derivative::*>{"", &Derivative::values},
        {"_error", &Derivative::errors}}) {
    for (const Derivative& column : report.jacobian) {
      for (std::size_t i = 0; i < (column.*part).size(); ++i) {
        document["jacobian" + suffix][i].push_back(number((column.*part)[i]));
      }
    }
    for (const Derivative& column : report.sensitivities) {
      if (!(column.*part).empty()) {
        (report.sensitivities.size() == 1 ? document["sensitivity" + suffix]
                                          : document["sensitivities" + suffix][column.by]) =
            numbers_by(variables, column.*part);
      }
    }
  }
}

void add_orbit(const PeriodicOrbit& orbit, const std::vector<std::string>& variables,
               Json& object) {
  object["period"] = number(orbit.period);
  object["period_error"] = number(orbit.period_error);
  object["energy"] = number(orbit.energy);
  object["state"] = numbers_by(variables, orbit.state);
  object["state_error"] = numbers_by(variables, orbit.state_error);
  add_outputs(orbit.outputs, false, object);
  object["residual"] = number(orbit.residual);
  object["stable"] = orbit.stable;
  for (const auto& [re, im, error] : orbit.multipliers) {
    object["multipliers"].push_back(
        {{"re", number(re)}, {"im", number(im)}, {"error", number(error)}});
  }
}

Json number_or_null(const std::optional<Reading>& value) { return value ? number(*value) : Json(); }

/// A number, unless it is beyond the range of double, where most readers of JSON would lose it.
Json double_if_in_range(const Reading& value) {
  const auto rounded = convert<double>(value.as<Digits<30>>());
  return std::isnormal(rounded) ? Json(rounded) : number(value);
}

Json json_of_run(const CompareReport& report, const CompareReport::Run& run) {
  const bool has_run = run.status != CompareReport::Status::failed;
  const auto error_of = [&run](std::size_t i) { return number(run.state_error[i]); };
  Json max_error = has_run ? Json::object() : Json();
  for (const RunReport::MaxError& error : run.max_errors) {
    max_error[error.name] = number(error.value);
  }
  return {{"dt", number(run.dt)},
          {"steps", run.steps},
          {"status", status_text(run.status)},
          {"failure", has_run ? Json() : Json(run.failure)},
          {"error", number_or_null(run.error)},
          {"state_error", run.error ? by_variable(report.variables, error_of) : Json()},
          {"slope", or_null(run.slope)},
          {"round_off", number_or_null(run.round_off)},
          {"solver_error", number_or_null(run.solver_error)},
          {"max_error", max_error},
          {"evaluations", has_run ? Json(run.work.evaluations) : Json()},
          {"seconds", has_run ? Json(run.seconds) : Json()}};
}

Json json_of_curve(const CompareReport& report, const CompareReport::Curve& curve) {
  Json runs = Json::array();
  for (const CompareReport::Run& run : curve.runs) {
    runs.push_back(json_of_run(report, run));
  }
  return {
      {"name", curve.name},
      {"description", describe(curve.scheme)},
      {"order", curve.scheme.order},
      {"observed_order", or_null(curve.observed_order)},
      {"error_constant", curve.error_constant ? double_if_in_range(*curve.error_constant) : Json()},
      {"error_power", curve.error_constant ? Json(curve.error_power) : Json()},
      {"asymptotic", curve.is_asymptotic},
      {"reason", curve.reason},
      {"runs", runs}};
}

}  // namespace

std::string as_json(const RunReport& report, JsonNumbers form) {
  Json document = json_document();
  document["t"] = number(report.t);
  if (const auto& chaos = report.chaos) {
    for (const Reading& exponent : chaos->lyapunov) {
      document["lyapunov"].push_back(number(exponent));
    }
    document["megno"] = number(chaos->megno);
    document["sali"] = number(chaos->sali);
    document["fli"] = number_or_null(chaos->fli);
    document["verdict"] = verdict_text(chaos->verdict);
    document["reason"] = chaos->reason;
  }
  if (report.plan.has_a_section) {
    document["crossings"] = report.crossings;
  }
  if (report.plan.has_a_stop) {
    document["stopped"] = report.stopped;
    document["stopped_by"] = report.stopped_by ? Json(*report.stopped_by) : Json();
  }
  document["dt"] = number(report.dt);
  document["steps"] = report.work.steps;
  const std::vector<std::string>& variables = report.plan.variables;
  document["state"] = numbers_by(variables, report.state);
  if (const auto& error = report.error) {
    document["state_error"] = numbers_by(variables, error->state_error);
    document["reliable_until"] =
        error->reliable_until ? number(to_text(*error->reliable_until)) : Json();
  }
  add_outputs(report.outputs, report.certificate && report.certificate->holds, document);
  add_derivatives(report, document);
  if (const auto& balance = report.energy_balance) {
    document["energy_balance"] = {{"work_of_forces", number(balance->work_of_forces)},
                                  {"work_of_drive", number(balance->work_of_drive)},
                                  {"change_of_energy", number(balance->change_of_energy)}};
  }
  if (report.digits) {
    document["digits"] = report.digits->confirmed;
  }
  if (report.certificate) {
    add_certificate(*report.certificate, variables, document);
  }
  document["max_error"] = Json::object();
  for (const RunReport::MaxError& error : report.max_errors) {
    document["max_error"][error.name] = number(error.value);
  }
  document["iterations_per_step"] = report.work.iterations_per_step();
  document["evaluations_per_step"] = report.work.evaluations_per_step();
  document["seconds"] = report.seconds;
  return json_text(document, form);
}

std::string as_json(const EnsembleReport& report, JsonNumbers form) {
  Json document = json_document();
  document["members"] = report.plan.members;
  document["ok"] = report.ok;
  document["stopped"] = report.stopped;
  document["failed"] = report.failed;
  if (report.plan.run.has_a_section) {
    document["crossings"] = report.crossings;
  }
  document["checked"] = report.checked;
  document["unreliable"] = report.unreliable;
  document["seconds"] = report.seconds;
  return json_text(document, form);
}

std::string as_json(const PeriodicReport& report, JsonNumbers form) {
  Json document = json_document();
  document["converged"] = report.converged;
  document["reason"] = report.reason.empty() ? Json() : Json(report.reason);
  if (report.orbits.empty()) {
    document["residual"] = number_or_null(report.residual);
    return json_text(document, form);
  }
  document["turns"] = by_variable(report.variables, [&](std::size_t i) { return report.turns[i]; });
  if (!report.varied) {
    add_orbit(report.orbits.front(), report.variables, document);
    return json_text(document, form);
  }
  document["varied"] = *report.varied;
  for (const PeriodicOrbit& orbit : report.orbits) {
    Json member{{"value", number(orbit.value.value_or(0))},
                {"fold", orbit.is_a_fold},
                {"stability_changes", orbit.changes_stability}};
    add_orbit(orbit, report.variables, member);
    document["family"].push_back(std::move(member));
  }
  return json_text(document, form);
}

std::string as_json(const InvariantsReport& report, JsonNumbers form) {
  Json document = json_document();
  document["linear"] = formula_list(report.linear);
  document["quadratic"] = formula_list(report.quadratic);
  document["casimirs"] = formula_list(report.casimirs);
  document["note"] = report.note;
  document["exhaustive"] = report.is_exhaustive;
  return json_text(document, form);
}

std::string as_json(const VerifyReport& report, JsonNumbers form) {
  Json document = json_document();
  document["holds"] = report.holds();
  for (const VerifyReport::Finding& check : report.checks) {
    document["checks"].push_back({{"name", check.name},
                                  {"holds", check.holds},
                                  {"measured", number(brief_text(check.measured))},
                                  {"bound", number(brief_text(check.bound))},
                                  {"note", check.note},
                                  {"defect_order", or_null(check.defect_order)},
                                  {"conclusive", check.is_conclusive}});
  }
  document["error_budget"] = parts_of(report.budgets.of_state);
  document["error_by_variable"] = by_variable(
      report.variables, [&](std::size_t i) { return parts_of(report.budgets.of_variable[i]); });
  document["remarks"] = report.remarks;
  return json_text(document, form);
}

std::string as_json(const MethodReport& report, JsonNumbers form) {
  const MethodVerdicts& verdicts = report.verdicts;
  Json document = json_document();
  document["name"] = report.name;
  document["source"] = report.source;
  document["order"] = verdicts.order.value;
  document["order_evidence"] =
      with_grounds({{"may_be_lower", verdicts.order.may_be_lower}}, verdicts.order);
  for (const auto& [name, member] : method_properties) {
    const PropertyVerdict& verdict = verdicts.*member;
    document[name] = with_grounds(
        {{"holds", verdict.holds}, {"defect_order", or_null(verdict.defect_order)}}, verdict);
  }
  const auto& r = report.stability;
  document["stability_function"] = r ? Json{{"numerator", number_list(r->numerator)},
                                            {"denominator", number_list(r->denominator)}}
                                     : Json();
  document["imaginary_interval"] = r ? number(r->imaginary_interval) : Json();
  document["cost"] = {{"evaluations_once", report.cost.once},
                      {"evaluations_per_iteration", report.cost.in_each_iteration},
                      {"unknown_states", report.cost.unknown_states}};
  document["wrong_claims"] = report.wrong_claims;
  document["counterexample"] =
      verdicts.counterexample.empty() ? Json() : Json(verdicts.counterexample);
  document["remarks"] = report.remarks;
  document["error_constants"] = Json();
  if (const auto& errors = report.error_constants) {
    Json::object_t trees;
    for (const auto& [tree, constant] : errors->of_trees) {
      trees.emplace_back(tree, number(constant));
    }
    document["error_constants"] = {
        {"norm", number(errors->norm)}, {"largest", number(errors->largest)}, {"trees", trees}};
  }
  return json_text(document, form);
}

std::string as_json(const CompareReport& report, JsonNumbers form) {
  Json document = json_document();
  document["t"] = number(report.t_end);
  document["reference"] = Json();
  if (const auto& reference = report.reference) {
    const auto value_of = [&reference](std::size_t i) { return number(reference->state[i]); };
    document["reference"] = {{"digits", reference->digits},
                             {"certified", reference->is_certified},
                             {"reason", reference->is_certified ? Json() : Json(reference->reason)},
                             {"error", number(reference->error)},
                             {"state", by_variable(report.variables, value_of)}};
  }
  for (const CompareReport::Curve& curve : report.methods) {
    document["methods"].push_back(json_of_curve(report, curve));
  }
  return json_text(document, form);
}

std::string as_json(const Catalogue& sections, JsonNumbers form) {
  Json document = json_document();
  for (const auto& [title, entries] : sections) {
    for (const auto& [name, description] : entries) {
      document[as_keyword(title)][name] = description;
    }
  }
  return json_text(document, form);
}

}  // namespace semiex::detail
