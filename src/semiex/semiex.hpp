#pragma once

// Everything public, except the Odeint stepper (odeint.hpp), the random Hamiltonians (random.hpp)
// and problem files (tasks.hpp). Include only these four headers: the others may move. Nothing in a
// namespace or with a name that starts with `detail` is public.

#include "semiex/analysis/chaos.hpp"
#include "semiex/analysis/defect.hpp"
#include "semiex/analysis/error_estimate.hpp"
#include "semiex/analysis/fit.hpp"
#include "semiex/analysis/growth.hpp"
#include "semiex/analysis/invariance.hpp"
#include "semiex/analysis/order.hpp"
#include "semiex/analysis/structure.hpp"
#include "semiex/method/make_integrator.hpp"
#include "semiex/numeric/decimal.hpp"
#include "semiex/numeric/double_double.hpp"
#include "semiex/numeric/quad.hpp"
#include "semiex/run/error_monitor.hpp"
#include "semiex/run/integrate.hpp"
#include "semiex/system/extended.hpp"
#include "semiex/system/nls.hpp"
#include "semiex/system/test_case.hpp"
#include "semiex/system/vortices.hpp"

#ifdef SEMIEX_HAS_MPFR
#include "semiex/analysis/across_precisions.hpp"
#include "semiex/analysis/error_budget.hpp"
#include "semiex/analysis/error_ladder.hpp"
#include "semiex/analysis/to_digits.hpp"
#include "semiex/numeric/mpfr.hpp"
#include "semiex/numeric/mpfr_memory.hpp"
#else
#include "semiex/analysis/without_mpfr.hpp"
#endif
