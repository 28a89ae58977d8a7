// What calls the inner loops, and needs little optimisation itself.

#include "semiex/compiled/instances.hpp"

namespace semiex {

SEMIEX_IN_FIXED_PRECISIONS(SEMIEX_COURSES, )
SEMIEX_COURSES(, Mpfr)
SEMIEX_IN_FIXED_PRECISIONS(SEMIEX_RUNS, )
SEMIEX_RUNS(, Mpfr)
SEMIEX_STRUCTURE(, Mpfr)

}  // namespace semiex
