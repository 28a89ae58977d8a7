#pragma once

// One step of an extended phase space method, as a list of flows.

#include <cstdint>
#include <vector>

#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

enum class Flow : std::uint8_t { a, b, c };

template <Scalar T>
struct Substep {
  Flow flow;
  T length;
  /// For A and B, how far into the step the copy is at which f is evaluated. Each copy keeps its
  /// own clock, which gives a time-dependent H the full order.
  T clock{0};
  /// For C, cos θ − 1 and sin θ of its angle.
  T cos_minus_one{0};
  T sine{0};
};

template <Scalar T>
using Splitting = std::vector<Substep<T>>;

/// For each pair of weights (α, β): A(α) B(α + β) A(β), or, if `coupled`, Tao's
/// A(α) B(α) C(α + β) B(β) A(β). The angles of C are left for the caller.
template <Scalar T>
Splitting<T> make_splitting(const std::vector<T>& alphas, const T& dt, bool coupled,
                            bool merge_flows) {
  Splitting<T> splitting;
  const auto append = [&](Flow flow, const T& weight) {
    if (merge_flows && !splitting.empty() && splitting.back().flow == flow) {
      splitting.back().length += weight;
    } else {
      splitting.push_back({flow, weight});
    }
  };
  for (std::size_t k = 0; k < alphas.size(); k += 2) {
    const T& alpha = alphas[k];
    const T& beta = alphas[k + 1];
    append(Flow::a, alpha);
    if (coupled) {
      append(Flow::b, alpha);
      append(Flow::c, alpha + beta);
      append(Flow::b, beta);
    } else {
      append(Flow::b, alpha + beta);
    }
    append(Flow::a, beta);
  }

  T eta_clock(0);
  T xi_clock(0);
  for (Substep<T>& substep : splitting) {
    substep.length *= dt;
    if (substep.flow == Flow::a) {
      substep.clock = eta_clock;
      xi_clock += substep.length;
    } else if (substep.flow == Flow::b) {
      substep.clock = xi_clock;
      eta_clock += substep.length;
    }
  }
  return splitting;
}

}  // namespace semiex::detail
