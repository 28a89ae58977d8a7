#include "witnesses.hpp"

#include <fmt/format.h>

#include <cstdint>
#include <functional>
#include <map>
#include <utility>

#include "property.hpp"

namespace semiex::experiments {
namespace {

struct Finding {
  bool holds;
  std::string text;
};

Finding examine(const properties::Property& property, int cases) {
  properties::Tally tally;
  for (std::uint32_t seed = 1; tally.cases < cases && tally.discarded <= cases; ++seed) {
    properties::Trial trial(seed);
    try {
      property.check(trial);
      ++tally.cases;
      tally.witnesses += trial.is_witness() ? 1 : 0;
    } catch (const properties::Discard&) {
      ++tally.discarded;
    } catch (const std::exception& error) {
      return {false, fmt::format("fails: {}\n{}", error.what(), trial.record())};
    }
  }
  if (property.kind == properties::Kind::refutation) {
    return {tally.witnesses > 0,
            fmt::format("{} counterexamples in {} cases", tally.witnesses, tally.cases)};
  }
  return {tally.cases == cases,
          fmt::format("holds {} in {} cases",
                      property.kind == properties::Kind::exact ? "exactly" : "to round-off",
                      tally.cases)};
}

}  // namespace

int witness_count(const Report& report) { return report.quick() ? 4 : 25; }

void enter_by_properties(Report& report, Claim claim, Verdict verdict) {
  static std::map<std::string, Finding> findings;  // Several claims rest on the same property.
  std::vector<std::string> evidence;
  for (const std::string& name : claim.properties) {
    if (!findings.contains(name)) {
      findings.emplace(name, examine(properties::find_property(name), witness_count(report)));
    }
    verdict = verdict_if(findings.at(name).holds, verdict);
    evidence.push_back(name + ": " + findings.at(name).text);
  }
  claim.verdict = verdict;
  claim.evidence = fmt::format("{}.", fmt::join(evidence, "; "));
  report.claim(std::move(claim));
}

}  // namespace semiex::experiments
