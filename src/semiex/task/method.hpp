#pragma once

// What `semiex method` computes. Each throws InputError if the method is not valid, or too large.

#include <string>

#include "semiex/analysis/method_report.hpp"
#include "semiex/problem/method_file.hpp"
#include "semiex/problem/options.hpp"
#include "semiex/problem/problem_source.hpp"

namespace semiex {

/// What a method is and keeps, for every Hamiltonian.
MethodReport judge_method(const Scheme& scheme, const MethodTrials& trials = {});
/// The same, and which of the file's claims are wrong.
MethodReport judge_method(const MethodFile& file, const MethodTrials& trials = {});

namespace detail {

/// Of a file or a name, with the options of the command.
MethodReport judge_named_method(const std::string& method, Options options,
                                const MethodFiles& files = {});

}  // namespace detail
}  // namespace semiex
