// The inner loops and their coefficients, for any processor.

#include "semiex/compiled/instances.hpp"

namespace semiex {

SEMIEX_IN_FIXED_PRECISIONS(SEMIEX_COEFFICIENTS, )
SEMIEX_IN_FIXED_PRECISIONS(SEMIEX_METHODS, )
SEMIEX_COEFFICIENTS(, Mpfr)
SEMIEX_METHODS(, Mpfr)

}  // namespace semiex
