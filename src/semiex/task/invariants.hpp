#pragma once

// What `semiex invariants` computes.

#include <string>
#include <vector>

#include "semiex/problem/options.hpp"
#include "semiex/problem/problem_file.hpp"

namespace semiex {

struct InvariantsReport {
  struct Invariant {
    std::string formula;  ///< As a problem file takes it.
  };

  std::vector<Invariant> linear;
  /// Independent of the linear ones and their products.
  std::vector<Invariant> quadratic;
  /// What the evidence is, and where it was gathered.
  std::string note;
};

/// A basis of the invariants of degree one and two. Throws InputError if the problem is too large.
InvariantsReport find_invariants(const ProblemFile& file, const Options& options = {});

}  // namespace semiex
