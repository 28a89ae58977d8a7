#pragma once

#include <functional>
#include <string>
#include <vector>

#include "semiex/numeric/scalar.hpp"
#include "semiex/system/system.hpp"

namespace semiex {
namespace detail {

/// `first`1 … `first`d, then `second`1 … `second`d.
inline std::vector<std::string> numbered_names(char first, char second, Index d) {
  std::vector<std::string> names;
  names.reserve(2 * d);
  for (Index i = 0; i < 2 * d; ++i) {
    names.push_back((i < d ? first : second) + std::to_string(i % d + 1));
  }
  return names;
}

}  // namespace detail

/// A named function of the state and the time, to be watched along a run.
template <Real T>
struct Observable {
  std::string name;
  std::function<T(const Vector<T>& z, const T& t)> value;
};

/// An initial value problem, with the quantities that should stay constant.
template <Real T>
struct Problem {
  System<T> system;
  Vector<T> initial;
  std::vector<Observable<T>> invariants{};
};

/// Makes an observable of anything that takes a state, such as a QuadraticInvariant.
template <Real T, std::invocable<const Vector<T>&> Function>
Observable<T> observable(std::string name, Function function) {
  return {std::move(name),
          [function = std::move(function)](const Vector<T>& z, const T& /*t*/) -> T {
            return function(z);
          }};
}

/// The energy as an observable named H.
template <Real T>
Observable<T> energy_of(const System<T>& system) {
  return {"H", [system](const Vector<T>& z, const T& t) { return system.energy(z, t); }};
}

}  // namespace semiex
