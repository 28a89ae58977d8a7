#pragma once

// The tasks' results as JSON, in format 1.

#include <cstdint>
#include <string>

#include "semiex/output/catalogue.hpp"
#include "semiex/task/compare.hpp"
#include "semiex/task/ensemble.hpp"
#include "semiex/task/invariants.hpp"
#include "semiex/task/method.hpp"
#include "semiex/task/periodic.hpp"
#include "semiex/task/run.hpp"
#include "semiex/task/verify.hpp"

namespace semiex::detail {

/// How a number in working precision is written.
enum class JsonNumbers : std::uint8_t {
  as_strings,
  marked,  ///< As {"#": "0.1"}, for a reader that must tell it from a text.
};

std::string as_json(const RunReport& report, JsonNumbers form);
std::string as_json(const EnsembleReport& report, JsonNumbers form);
std::string as_json(const InvariantsReport& report, JsonNumbers form);
std::string as_json(const VerifyReport& report, JsonNumbers form);
std::string as_json(const MethodReport& report, JsonNumbers form);
std::string as_json(const CompareReport& report, JsonNumbers form);
std::string as_json(const PeriodicReport& report, JsonNumbers form);
std::string as_json(const Catalogue& sections, JsonNumbers form);

}  // namespace semiex::detail
