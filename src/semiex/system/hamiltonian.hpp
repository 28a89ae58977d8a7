#pragma once

// What a model must offer. In every signature z is a std::span<const T> that holds (q, p), and a
// leading `const T& t` marks a model that depends on time.

#include <concepts>
#include <span>

#include "semiex/numeric/dual.hpp"
#include "semiex/numeric/scalar.hpp"

namespace semiex {
namespace detail {

template <class Model, class T>
concept AutonomousEnergy = requires(Model& model, std::span<const T> z) { model.energy(z); } ||
                           std::invocable<Model&, std::span<const T>>;

template <class Model, class T>
concept DrivenEnergy = requires(Model& model, const T& t, std::span<const T> z) {
  model.energy(t, z);
} || std::invocable<Model&, const T&, std::span<const T>>;

template <class Model, class T>
concept HasEnergy = AutonomousEnergy<Model, T> || DrivenEnergy<Model, T>;

template <class Model, class T>
concept AutonomousField =
    requires(Model& model, std::span<const T> z, std::span<T> f) { model.vector_field(z, f); };

template <class Model, class T>
concept DrivenField = requires(Model& model, const T& t, std::span<const T> z, std::span<T> f) {
  model.vector_field(t, z, f);
};

template <class Model, class T>
concept HasField = AutonomousField<Model, T> || DrivenField<Model, T>;

template <Scalar T, HasEnergy<T> Model>
T call_energy(Model& model, const T& t, std::span<const T> z) {
  if constexpr (requires { model.energy(z); }) {
    return model.energy(z);
  } else if constexpr (requires { model.energy(t, z); }) {
    return model.energy(t, z);
  } else if constexpr (requires { model(z); }) {
    return model(z);
  } else {
    return model(t, z);
  }
}

template <Scalar T, HasField<T> Model>
void call_field(Model& model, const T& t, std::span<const T> z, std::span<T> f) {
  if constexpr (AutonomousField<Model, T>) {
    model.vector_field(z, f);
  } else {
    model.vector_field(t, z, f);
  }
}

}  // namespace detail

/// Either `energy(z)` and `vector_field(z, f)`, which writes f = (∂H/∂p, −∂H/∂q); or only an energy
/// that is a template over the scalar, as a member or a generic lambda, to be differentiated.
template <class Model, class T>
concept Hamiltonian = Scalar<T> && std::copy_constructible<Model> &&
                      ((detail::HasField<Model, T> && detail::HasEnergy<Model, T>) ||
                       (!detail::HasField<Model, T> && detail::HasEnergy<Model, detail::Dual<T>>));

}  // namespace semiex
