#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "semiex/numeric/dual.hpp"
#include "semiex/system/hamiltonian.hpp"

namespace semiex::detail {

/// Whether the model gives f in the scalar S: by its own field, or else by its energy.
template <class Model, class S, bool Differentiated>
concept GivesField =
    (Differentiated && HasEnergy<Model, Dual<S>>) || (!Differentiated && HasField<Model, S>);

/// f = J∇H: the model's own, or by one pass in dual numbers for each variable.
template <Scalar S, bool Differentiated>
class FieldOf {
 public:
  explicit FieldOf(std::size_t size) : point_(Differentiated ? size : 0) {}

  template <GivesField<S, Differentiated> Model>
  void operator()(Model& model, const S& t, std::span<const S> z, std::span<S> f) {
    if constexpr (Differentiated) {
      std::ranges::copy(z, point_.begin());
      const std::size_t d = z.size() / 2;
      for (std::size_t i = 0; i < z.size(); ++i) {
        point_[i].slope = S(1);
        const S partial = call_energy<Dual<S>>(model, t, point_).slope;
        point_[i].slope = S(0);
        if (i < d) {
          f[d + i] = -partial;
        } else {
          f[i - d] = partial;
        }
      }
    } else {
      call_field<S>(model, t, z, f);
    }
  }

  /// H at a fixed z, and its slope as t changes.
  template <HasEnergy<Dual<S>> Model>
  Dual<S> energy(Model& model, const Dual<S>& t, std::span<const S> z) {
    std::ranges::copy(z, point_.begin());
    return call_energy<Dual<S>>(model, t, point_);
  }

 private:
  std::vector<Dual<S>> point_;
};

}  // namespace semiex::detail
