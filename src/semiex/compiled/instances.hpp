#pragma once

// The integrators and the paper's problems, compiled once for each scalar. The project's own
// programs include this; users of the installed headers instantiate only what they use.

#include "semiex/method/make_integrator.hpp"
#include "semiex/numeric/mpfr.hpp"
#include "semiex/numeric/quad.hpp"
#include "semiex/system/nls.hpp"
#include "semiex/system/test_case.hpp"
#include "semiex/system/vortices.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are a keyword and a type.
#define SEMIEX_INSTANCES(linkage, T)                                                \
  linkage template std::unique_ptr<Integrator<T>> make_integrator(const System<T>&, \
                                                                  const Scheme&);   \
  linkage template std::unique_ptr<ExtendedIntegrator<T>> make_extended_integrator( \
      const System<T>&, const Scheme&);                                             \
  linkage template std::vector<T> detail::composition_weights(const Scheme&);       \
  linkage template detail::GaussTableau<T> detail::gauss_tableau(Index);            \
  linkage template Problem<T> test_case();                                          \
  linkage template Problem<T> nls(const Vector<T>&);                                \
  linkage template Problem<T> vortices(const Vector<T>&, const Vector<T>&, const Vector<T>&);
// NOLINTEND(bugprone-macro-parentheses)

namespace semiex {

SEMIEX_INSTANCES(extern, double)
SEMIEX_INSTANCES(extern, long double)
#if LDBL_MANT_DIG != 113
SEMIEX_INSTANCES(extern, Quad)
#endif
SEMIEX_INSTANCES(extern, Mpfr)

}  // namespace semiex
