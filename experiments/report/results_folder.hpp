#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "experiments/report/report.hpp"

namespace semiex::experiments {

/// Creates the folder if need be. Throws OutputError if results could not be written there.
void prepare_folder(const std::filesystem::path& folder);

/// Writes the reports, by the names of their experiments, with README.md and claims.json. What an
/// earlier run left there of other experiments stays in both. No file is replaced until all are
/// written.
void write_results(const std::filesystem::path& folder,
                   const std::map<std::string, Report>& reports);

}  // namespace semiex::experiments
