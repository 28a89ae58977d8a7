#pragma once

// The commands, for any client.

#include <optional>
#include <string>
#include <vector>

#include "cli/client.hpp"
#include "cli/command_line.hpp"
#include "semiex/task/crew.hpp"
#include "semiex/tasks.hpp"

namespace semiex::cli {

/// Each with its options, from the one table.
const std::vector<CommandSyntax>& command_syntax();

/// The options less those that say where the result goes, which is no concern of a task.
Options for_the_task(Options given);

/// Returns the exit status, and throws what its task does. The table of starts may be null.
int perform_on(const ProblemFile& file, const std::string& command, const Options& given,
               Client& client, const detail::CrewMaker& make_crew = detail::crew_of_threads,
               const StartTable* starts = nullptr);

// The same for those that take no problem.
int list_built_ins(Client& client);
int judge(const std::string& method, const Options& given, Client& client,
          const detail::MethodFiles& files = {});

}  // namespace semiex::cli
