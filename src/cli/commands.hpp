#pragma once

// Each command returns its exit status.

#include "semiex/problem/options.hpp"
#include "semiex/problem/problem_file.hpp"

namespace semiex::cli {

int run_and_print(const ProblemFile& file, const Options& given);
int find_and_print(const ProblemFile& file, const Options& given);
int verify_and_print(const ProblemFile& file, const Options& given);
int print_list();

}  // namespace semiex::cli
