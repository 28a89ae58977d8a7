#pragma once

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <cfloat>

#include "semiex/numeric/scalar.hpp"

// Boost's float128 needs libquadmath and the GNU dialect (-std=gnu++20), which is CMake's default.
#if LDBL_MANT_DIG != 113 && !defined(__STRICT_ANSI__) && __has_include(<quadmath.h>)
#include <boost/multiprecision/float128.hpp>
#define SEMIEX_DETAIL_FLOAT128
#endif

namespace semiex {

/// IEEE binary128: 113 bits, 33 digits. Where the compiler has no such type, a slower one of the
/// same precision and range stands in.
#if LDBL_MANT_DIG == 113
using Quad = long double;
#elif defined(SEMIEX_DETAIL_FLOAT128)
using Quad = boost::multiprecision::float128;

template <>
inline void detail::sin_cos(const Quad& x, Quad& sine, Quad& cosine) {
  sincosq(x.backend().value(), &sine.backend().value(), &cosine.backend().value());
}
#else
using Quad = boost::multiprecision::cpp_bin_float_quad;
#endif

}  // namespace semiex
