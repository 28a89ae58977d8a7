#pragma once

#include <string>

#include "semiex/task/crew.hpp"

namespace semiex::cli {

/// All of `semiex`, with ensembles run by this crew. Returns the exit status.
int run_program(const std::string& name, const detail::CrewMaker& make_crew, int argc,
                const char* const* argv);

}  // namespace semiex::cli
