#pragma once

// RandomHamiltonian, which needs GMP.

#include "semiex/random/random_hamiltonian.hpp"
#include "semiex/semiex.hpp"
