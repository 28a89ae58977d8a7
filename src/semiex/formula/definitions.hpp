#pragma once

#include <vector>

#include "semiex/formula/parser.hpp"

namespace semiex::detail {

struct Definition {
  Snippet name;
  Snippet formula;
};

/// Throws InputError unless `name` can be a new name in a formula.
void check_new_name(const Snippet& name, const Names& names);

/// Parses definitions that may use each other in any order, and adds them to the names. Throws
/// InputError if one is duplicate or circular.
void define_all(const std::vector<Definition>& definitions, Names& names, Graph& graph);

}  // namespace semiex::detail
