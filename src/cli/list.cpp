#include <string>

#include "cli/commands.hpp"
#include "semiex/io/console.hpp"
#include "semiex/io/table.hpp"
#include "semiex/method/names.hpp"

namespace semiex::cli {

int list() {
  detail::Table table;
  const auto add_section = [&table](const std::string& title, const auto& entries) {
    table.rows.push_back({title});
    for (const auto& entry : entries) {
      table.rows.push_back({"  " + std::string(entry.name), std::string(entry.description)});
    }
    table.rows.emplace_back();
  };
  add_section("Problems", detail::builtins);
  add_section("Methods", detail::method_names);
  add_section("Compositions", detail::composition_names);
  add_section("Solvers", detail::solver_names);
  table.rows.pop_back();
  detail::print_result(table.aligned());
  return detail::exit_status::success;
}

}  // namespace semiex::cli
