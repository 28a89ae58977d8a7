#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/json.hpp"
#include "cli/search.hpp"
#include "semiex/io/console.hpp"

namespace semiex::cli {
namespace {

constexpr int printed_decimals = 20;

Json formula_list(const std::vector<std::string>& formulas) {
  Json list = Json::array();
  for (const std::string& formula : formulas) {
    list.push_back({{"formula", formula}});
  }
  return list;
}

std::string assignments(char letter, const std::vector<std::string>& formulas) {
  std::string text;
  for (std::size_t i = 0; i < formulas.size(); ++i) {
    text += fmt::format("{}{} = \"{}\"\n", letter, i + 1, formulas[i]);
  }
  return text;
}

}  // namespace

int invariants(const detail::ProblemSource& source, const Settings& settings) {
  const bool json = settings.flag("json");
  require_searchable(source);
  const Survey survey(source, settings);
  const FoundInvariants found = survey.find_invariants(printed_decimals);
  const std::string caveat =
      "This is numerical evidence, not proof: each bracket {I, H} vanishes to 60 digits at random "
      "points " +
      survey.coverage() + ".";
  if (json) {
    Json document = json_document();
    document["linear"] = formula_list(found.linear);
    document["quadratic"] = formula_list(found.quadratic);
    document["note"] = caveat;
    detail::print_result(json_text(document));
  } else {
    // The whole text is TOML, to be pasted into a problem file.
    detail::print_result(fmt::format(
        "# {} linear and {} quadratic, not counting products of the linear ones.\n# {}\n"
        "[invariants]\n{}{}",
        found.linear.size(), found.quadratic.size(), caveat, assignments('L', found.linear),
        assignments('Q', found.quadratic)));
  }
  return detail::exit_status::success;
}

}  // namespace semiex::cli
