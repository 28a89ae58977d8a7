#pragma once

// Entries of a problem's tables, and those that --set puts in their place.

#include <string_view>
#include <vector>

#include "semiex/formula/definitions.hpp"
#include "semiex/problem/toml_document.hpp"

namespace semiex::detail {

/// Whether the text is one decimal that every precision holds. It then needs no reading, and can
/// cause no error that would need a caret.
bool is_an_ordinary_number(std::string_view text);

// Each of the others throws InputError, with a caret.

Definition definition_of(const TomlValue& entry);
/// From NAME=VALUE, where the value may be a list.
Definition definition_of(const Snippet& assignment);

/// Applies the assignments that name a parameter, and returns the others.
std::vector<Definition> assign_parameters(std::vector<Definition>& definitions,
                                          const std::vector<Snippet>& assignments);

/// A list by formula has no length, so only its use tells what is out of range. Throws InputError.
void require_assigned_entries_used(const Scope& scope);

}  // namespace semiex::detail
