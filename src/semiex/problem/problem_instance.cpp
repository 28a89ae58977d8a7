#include "semiex/problem/problem_instance.hpp"

#include "semiex/compiled/instances.hpp"

namespace semiex::detail {

template struct Instantiation<double>;
template struct Instantiation<long double>;
template struct Instantiation<DoubleDouble>;
template struct Instantiation<Mpfr>;
#ifdef SEMIEX_DETAIL_FLOAT128
template struct Instantiation<Quad>;
#endif

}  // namespace semiex::detail
