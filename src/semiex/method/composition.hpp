#pragma once

// Every composition is a list of weights α, for a first-order map and its adjoint in turn. A Strang
// step of weight γ is the pair (γ/2, γ/2).

#include <utility>
#include <vector>

#include "semiex/method/coefficient_cache.hpp"
#include "semiex/method/order_conditions.hpp"
#include "semiex/method/validation.hpp"

namespace semiex::detail {

/// Raises the order from p to p + 2 by 2k + 1 steps of weights γ … γ, 1 − 2kγ, γ … γ, with
/// γ = 1/(2k − (2k)^{1/(p+1)}). The triple jump has k = 1 and Suzuki's fractal k = 2.
template <Real T>
std::vector<T> fractal_weights(int k, int order) {
  std::vector<T> alphas(2, T(1) / 2);
  for (int p = 2; p < order; p += 2) {
    const T outer = 1 / (2 * k - pow(T(2 * k), T(1) / (p + 1)));
    std::vector<T> composed;
    for (int step = -k; step <= k; ++step) {
      const T gamma = step == 0 ? 1 - 2 * k * outer : outer;
      for (const T& alpha : alphas) {
        composed.push_back(gamma * alpha);
      }
    }
    alphas = std::move(composed);
  }
  return alphas;
}

template <Real T>
std::vector<T> compute_weights(Composition composition, int order) {
  if (has_closed_form(composition)) {
    return fractal_weights<T>(composition == Composition::triple_jump ? 1 : 2, order);
  }
  return refine<T>(*find_printed(composition, order));
}

/// The weights α of a valid scheme, rounded to T.
template <Real T>
std::vector<T> composition_weights(const Scheme& scheme) {
  const Composition composition = composition_of(scheme);
  const auto& exact = once_for<T>(std::pair(composition, scheme.order), [&] {
    return with_guard_digits<T>(
        [&] { return compute_weights<typename Wider<T>::Type>(composition, scheme.order); });
  });
  std::vector<T> alphas;
  alphas.reserve(exact.size());
  for (const auto& alpha : exact) {
    alphas.push_back(convert<T>(alpha));
  }
  return alphas;
}

}  // namespace semiex::detail
