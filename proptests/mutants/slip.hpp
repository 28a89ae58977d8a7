#pragma once

// Only for the copy of the source that `make mutants` builds.

#include <cstdlib>
#include <string_view>

/// Whether the variable SLIP, which must be set, names this slip.
inline bool is_slip(std::string_view name) {
  static const std::string_view chosen = std::getenv("SLIP");  // NOLINT(concurrency-mt-unsafe)
  return chosen == name;
}
