#include "semiex/compiled/instances.hpp"

namespace semiex {

#if LDBL_MANT_DIG != 113  // Otherwise Quad is long double.
SEMIEX_INSTANCES(, Quad)
#endif

}  // namespace semiex
