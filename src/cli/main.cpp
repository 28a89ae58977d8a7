#include "cli/program.hpp"

int main(int argc, char** argv) {
  return semiex::cli::run_program("semiex", semiex::detail::crew_of_threads, argc, argv);
}
