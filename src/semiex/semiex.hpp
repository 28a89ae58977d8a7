#pragma once

// Everything public, except the Odeint stepper (odeint.hpp) and the random Hamiltonians
// (random.hpp). Include only these three headers: the others may move. Nothing in a namespace or
// with a name that starts with `detail` is public.

#include <cfloat>

#include "semiex/analysis/defect.hpp"
#include "semiex/analysis/growth.hpp"
#include "semiex/analysis/invariance.hpp"
#include "semiex/analysis/order.hpp"
#include "semiex/analysis/structure.hpp"
#include "semiex/method/make_integrator.hpp"
#include "semiex/numeric/decimal.hpp"
#include "semiex/run/error_monitor.hpp"
#include "semiex/run/integrate.hpp"
#include "semiex/system/extended.hpp"
#include "semiex/system/nls.hpp"
#include "semiex/system/test_case.hpp"
#include "semiex/system/vortices.hpp"

// Boost's float128 needs the GNU dialect (-std=gnu++20), which is CMake's default.
#if LDBL_MANT_DIG == 113 || (!defined(__STRICT_ANSI__) && __has_include(<quadmath.h>))
#include "semiex/numeric/quad.hpp"
#ifdef SEMIEX_HAS_MPFR
#include "semiex/analysis/across_precisions.hpp"
#endif
#endif

#ifdef SEMIEX_HAS_MPFR
#include "semiex/numeric/mpfr.hpp"
#include "semiex/numeric/mpfr_memory.hpp"
#endif
