// Prints each claim of the ledger that names a theorem, and that theorem.

#include <iostream>

#include "experiments/paper/proofs.hpp"

int main() {
  for (const auto& [claim, theorem] : semiex::experiments::proofs) {
    std::cout << claim << ' ' << theorem << '\n';
  }
  return std::cout.flush() ? 0 : 1;
}
