// The inner loops in double again, for one level of the processor. They are linked before those of
// methods.cpp, and so take their place.

#include "semiex/compiled/instances.hpp"

namespace semiex {

SEMIEX_METHODS(, double)

}  // namespace semiex
