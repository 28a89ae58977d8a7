#pragma once

// What `semiex list` shows.

#include <string>
#include <utility>
#include <vector>

#include "semiex/method/names.hpp"
#include "semiex/problem/builtin.hpp"

namespace semiex::detail {

struct CatalogueSection {
  std::string title;
  std::vector<std::pair<std::string, std::string>> entries{};  ///< Names and descriptions.
};

using Catalogue = std::vector<CatalogueSection>;

inline Catalogue catalogue() {
  const auto section = [](std::string title, const auto& table) {
    CatalogueSection made{std::move(title)};
    for (const auto& entry : table) {
      made.entries.emplace_back(entry.name, entry.description);
    }
    return made;
  };
  return {section("Problems", builtins), section("Methods", method_names),
          section("Compositions", composition_names), section("Solvers", solver_names)};
}

}  // namespace semiex::detail
