#include "semiex/compiled/instances.hpp"

namespace semiex {

SEMIEX_INSTANCES(, double)

}  // namespace semiex
