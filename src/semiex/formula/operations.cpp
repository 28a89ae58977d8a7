// Compiled with the integrators, for each level of the processor.

#include "semiex/formula/operations.hpp"

namespace semiex::detail {

template struct Operations<double>;
template struct Operations<Lanes>;
template struct Operations<DoubleWord<double>>;
template struct Operations<DoubleDoubleLanes>;

}  // namespace semiex::detail
