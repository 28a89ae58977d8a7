#pragma once

#include <cfloat>

#include "semiex/numeric/scalar.hpp"

#if LDBL_MANT_DIG != 113
#include <boost/multiprecision/float128.hpp>
#endif

namespace semiex {

/// IEEE binary128: 113 bits, 33 digits.
#if LDBL_MANT_DIG == 113
using Quad = long double;
#else
using Quad = boost::multiprecision::float128;
#endif

}  // namespace semiex
