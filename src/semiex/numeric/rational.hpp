#pragma once

#include <boost/multiprecision/gmp.hpp>

#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

/// Exact arithmetic, for identities that are checked with ==.
using Rational = boost::multiprecision::number<boost::multiprecision::gmp_rational,
                                               boost::multiprecision::et_off>;
using Integer =
    boost::multiprecision::number<boost::multiprecision::gmp_int, boost::multiprecision::et_off>;

}  // namespace semiex::detail
