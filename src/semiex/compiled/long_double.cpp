#include "semiex/compiled/instances.hpp"

namespace semiex {

SEMIEX_INSTANCES(, long double)

}  // namespace semiex
