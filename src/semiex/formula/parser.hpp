#pragma once

#include <map>
#include <string>

#include "semiex/formula/graph.hpp"
#include "semiex/formula/source.hpp"

namespace semiex::detail {

/// What each name stands for, other than `t` and `pi`.
using Names = std::map<std::string, NodeId>;

/// How deep brackets, signs and powers may nest.
inline constexpr int deepest_nesting = 500;

/// Adds a formula to the graph. Throws InputError, with a caret and the likely fix.
NodeId parse(const Snippet& formula, const Names& names, Graph& graph);

}  // namespace semiex::detail
