#include "semiex/compiled/instances.hpp"

namespace semiex {

SEMIEX_INSTANCES(, Mpfr)

}  // namespace semiex
