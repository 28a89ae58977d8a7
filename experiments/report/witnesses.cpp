#include "experiments/report/witnesses.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdint>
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
      tally.add(trial);
    } catch (const properties::Discard& reason) {
      tally.add(reason);
    } catch (const std::exception& error) {
      return {false, fmt::format("fails: {}\n{}", error.what(), trial.record())};
    }
  }
  if (const std::string doubt = tally.doubt(property); !doubt.empty()) {
    return {false, doubt};
  }
  if (property.kind == properties::Kind::refutation) {
    return {true, fmt::format("{} witnesses in {} cases", tally.witnesses, tally.cases)};
  }
  return {true, fmt::format("holds {} in {} cases",
                            property.kind == properties::Kind::exact ? "exactly" : "to round-off",
                            tally.cases)};
}

/// Several claims rest on the same property, so it runs once.
const Finding& finding_on(const std::string& name, const Report& report) {
  static std::map<std::string, Finding> findings;
  if (!findings.contains(name)) {
    findings.emplace(name, examine(properties::find_property(name), witness_count(report)));
  }
  return findings.at(name);
}

}  // namespace

int witness_count(const Report& report) { return report.quick() ? 4 : 25; }

void enter_by_properties(Report& report, Claim claim, Verdict verdict) {
  std::vector<std::string> evidence;
  for (const std::string& name : claim.properties) {
    const Finding& finding = finding_on(name, report);
    verdict = verdict_if(finding.holds, verdict);
    evidence.push_back(name + ": " + finding.text);
  }
  claim.verdict = verdict;
  claim.evidence = fmt::format("{}.", fmt::join(evidence, "; "));
  report.claim(std::move(claim));
}

void hold_to_properties(Report& report) {
  for (Claim& claim : report.claims()) {
    const bool stands = claim.verdict == Verdict::confirmed || claim.verdict == Verdict::corrected;
    for (const std::string& name : claim.properties) {
      if (const Finding& finding = finding_on(name, report); stands && !finding.holds) {
        claim.verdict = Verdict::failed;
        claim.evidence += fmt::format(" {}: {}.", name, finding.text);
      }
    }
  }
}

}  // namespace semiex::experiments
