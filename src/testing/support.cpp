#include "testing/support.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <sstream>

namespace semiex::tests {

std::string example(const std::string& name) {
  return SEMIEX_SOURCE_DIR "/docs/examples/" + name + ".toml";
}

std::string hard_case(const std::string& name) { return example("hard/" + name); }

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    lines.push_back(line);
  }
  return lines;
}

std::string problem_text(const std::string& hamiltonian, const std::string& q, const std::string& p,
                         const std::string& more) {
  return fmt::format(
      "coordinates = [\"q\"]\nmomenta = [\"p\"]\nhamiltonian = \"{}\"\n[initial]\nq = {}\np = "
      "{}\n{}",
      hamiltonian, q, p, more);
}

detail::ProblemSource problem_from(const std::string& text) {
  return detail::read_problem(detail::parse_toml("test.toml", text));
}

void CommandTest::SetUp() {
  folder_ = std::filesystem::temp_directory_path() / fmt::format("semiex-test-{}", ::getpid());
  std::filesystem::create_directories(folder_);
}

void CommandTest::TearDown() { std::filesystem::remove_all(folder_); }

std::string CommandTest::write(const std::string& name, const std::string& contents) const {
  std::ofstream(path(name)) << contents;
  return path(name);
}

void CommandTest::write_program(const std::string& name, const std::string& script) const {
  std::filesystem::permissions(write(name, "#!/bin/sh\n" + script + '\n'),
                               std::filesystem::perms::owner_all);
}

std::string CommandTest::program(const std::string& name) { return SEMIEX_BINARY_DIR "/" + name; }

detail::ProcessResult CommandTest::execute(const std::vector<std::string>& command) {
  return detail::run_process(command).value_or(
      detail::ProcessResult{-1, "", "cannot start " + command[0]});
}

detail::ProcessResult CommandTest::semiex(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), program("semiex"));
  return execute(arguments);
}

nlohmann::json CommandTest::semiex_json(std::vector<std::string> arguments, int status) {
  arguments.emplace_back("--json");
  const detail::ProcessResult result = semiex(arguments);
  EXPECT_EQ(result.status, status) << result.errors << result.output;
  return nlohmann::json::parse(result.output);
}

}  // namespace semiex::tests
