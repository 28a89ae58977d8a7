#include "semiex/io/command_line.hpp"

#include <CLI/CLI.hpp>
#include <string>
#include <vector>

#include "semiex/formula/source.hpp"
#include "semiex/io/console.hpp"
#include "semiex/numeric/input_error.hpp"

namespace semiex::detail {
namespace {

std::vector<std::string> known_words(const CLI::App& app) {
  std::vector<std::string> words;
  for (const CLI::Option* option : app.get_options()) {
    words.push_back(option->get_name());
  }
  for (const CLI::App* command : app.get_subcommands({})) {
    words.push_back(command->get_name());
  }
  return words;
}

}  // namespace

bool parse_command_line(CLI::App& app, int argc, const char* const* argv) {
  app.set_version_flag("--version", app.get_name() + " " SEMIEX_VERSION);
  try {
    app.parse(argc, argv);
    return true;
  } catch (const CLI::CallForHelp&) {
    print_result(app.help());
  } catch (const CLI::CallForVersion& version) {
    print_result(std::string(version.what()) + '\n');
  } catch (const CLI::ExtrasError&) {
    const std::string word = app.remaining(true).front();
    const CLI::App& command = app.get_subcommands().empty() ? app : *app.get_subcommands().front();
    const std::string nearest = suggestion(word, known_words(command));
    throw InputError("unexpected argument " + quoted_briefly(word) +
                     (nearest.empty() ? "; see --help" : nearest));
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see --help");
  }
  return false;
}

}  // namespace semiex::detail
