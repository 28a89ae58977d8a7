#pragma once

// The velocities that point vortices induce on each other, with gⱼ = Γⱼ/2π:
//   ẋᵢ = −Σⱼ gⱼ (yᵢ − yⱼ)/rᵢⱼ²,   ẏᵢ = Σⱼ gⱼ (xᵢ − xⱼ)/rᵢⱼ².
// Positions and velocities are laid out as (x₁ … x_n, y₁ … y_n).

#include <algorithm>
#include <array>
#include <span>

#include "semiex/numeric/lanes.hpp"
#include "semiex/numeric/scalar.hpp"
#include "semiex/numeric/team_choice.hpp"

namespace semiex::detail {

/// Visits each pair once, for one division a pair.
template <Scalar S, Real T>
void sum_over_pairs(std::span<const S> at, std::span<const T> strengths, std::span<S> velocity) {
  const std::size_t n = strengths.size();
  for (std::size_t i = 0; i < n; ++i) {
    const S x = at[i];
    const S y = at[n + i];
    const S own_strength = strengths[i];
    S u(0);
    S v(0);
    for (std::size_t j = 0; j < i; ++j) {
      S dx = x - at[j];
      S dy = y - at[n + j];
      const S inverse = 1 / (dx * dx + dy * dy);
      dx *= inverse;
      dy *= inverse;
      u -= strengths[j] * dy;
      v += strengths[j] * dx;
      velocity[j] += own_strength * dy;
      velocity[n + j] -= own_strength * dx;
    }
    velocity[i] = u;
    velocity[n + i] = v;
  }
}

/// The velocities of the eight vortices from `first` on, one in each lane.
[[gnu::flatten]] inline void sum_over_sources(std::span<const double> at,
                                              std::span<const double> strengths, std::size_t first,
                                              std::size_t skipped, std::span<double> velocity) {
  const std::size_t n = strengths.size();
  const Lanes x = Lanes::load(&at[first]);
  const Lanes y = Lanes::load(&at[n + first]);
  Lanes u;
  Lanes v;
  const auto add_source = [&](std::size_t j, const auto& padded) {
    const Lanes dx = x - at[j];
    const Lanes dy = y - at[n + j];
    const Lanes weight = strengths[j] / padded(dx * dx + dy * dy);
    u -= weight * dy;
    v += weight * dx;
  };
  const auto as_it_is = [](const Lanes& squared_distance) { return squared_distance; };
  for (std::size_t j = 0; j < first; ++j) {
    add_source(j, as_it_is);
  }
  for (Index k = 0; k < Lanes::width; ++k) {
    // A vortex does not move itself: its lane gets 0/1 instead of 0/0.
    static constexpr std::array<double, 2 * Lanes::width> one_among_zeros{0, 0, 0, 0, 0, 0, 0, 1};
    add_source(first + k, [k](const Lanes& squared_distance) {
      return squared_distance + Lanes::load(&one_among_zeros[Lanes::width - 1 - k]);
    });
  }
  for (std::size_t j = first + Lanes::width; j < n; ++j) {
    add_source(j, as_it_is);
  }
  for (std::size_t k = skipped; k < Lanes::width; ++k) {
    velocity[first + k] = lane(u, static_cast<Index>(k));
    velocity[n + first + k] = lane(v, static_cast<Index>(k));
  }
}

/// Each velocity is summed by one thread in a fixed order, so the thread count changes no bit.
inline void sum_in_lanes(std::span<const double> at, std::span<const double> strengths,
                         std::span<double> velocity, [[maybe_unused]] TeamChoice<>& team) {
  const std::size_t n = strengths.size();
  const auto sum_block = [&](std::size_t start) {
    const std::size_t first = std::min(start, n - Lanes::width);  // The last block overlaps.
    sum_over_sources(at, strengths, first, start - first, velocity);
  };
  const auto alone = [&] {
    for (std::size_t start = 0; start < n; start += Lanes::width) {
      sum_block(start);
    }
  };
#ifdef _OPENMP
  if (constexpr std::size_t worth_threads = 256; n >= worth_threads) {
    team.run(alone, [&] {
#pragma omp parallel for schedule(static)
      for (std::size_t start = 0; start < n; start += Lanes::width) {
        sum_block(start);
      }
    });
    return;
  }
#endif
  alone();
}

template <Scalar S, Real T>
void vortex_velocities(std::span<const S> at, std::span<const T> strengths, std::span<S> velocity,
                       TeamChoice<>& team) {
  if constexpr (std::same_as<S, double>) {
    // Lanes do each pair twice, which pays from two full blocks on.
    constexpr std::size_t worth_lanes = 16;
    if (strengths.size() >= worth_lanes) {
      sum_in_lanes(at, strengths, velocity, team);
      return;
    }
  }
  sum_over_pairs<S, T>(at, strengths, velocity);
}

}  // namespace semiex::detail
