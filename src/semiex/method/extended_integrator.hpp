#pragma once

#include <utility>
#include <vector>

#include "semiex/method/composition.hpp"
#include "semiex/method/copies.hpp"
#include "semiex/method/integrator.hpp"
#include "semiex/method/splitting.hpp"

namespace semiex {

/// A method that works on two copies of phase space: every one but Gauss–Legendre.
template <Real T>
class ExtendedIntegrator : public Integrator<T> {
 public:
  /// Like start(), but from copies that need not agree.
  void start_extended(const ExtendedState<T>& point, const T& dt) {
    this->system().check_size(point.eta);
    this->system().check_size(point.xi);
    this->start(point.original(), dt);
    copies_ = detail::Copies<T>({convert_all<T>(point.eta), convert_all<T>(point.xi)});
  }

  [[nodiscard]] ExtendedState<T> extended_state() const { return copies_.state(); }

  /// The shift ν of the last step's projection. Only the semiexplicit method has one.
  [[nodiscard]] Vector<T> shift() const { return nu_.vector(); }

 protected:
  ExtendedIntegrator(System<T> system, const Scheme& scheme)
      : Integrator<T>(std::move(system)),
        conventions_(scheme.conventions),
        alphas_(detail::composition_weights<T>(scheme)) {}

  void restart() override {
    copies_ = detail::Copies<T>({this->state(), this->state()});
    nu_ = detail::PackedVector<T>(this->state().size());
    splitting_ = split(alphas_);
  }

  /// Pihajoki's flows.
  [[nodiscard]] virtual detail::Splitting<T> split(const std::vector<T>& alphas) const {
    return detail::make_splitting(alphas, this->dt(), false, conventions_.merge_flows);
  }

  /// Shifts the copies by ν and applies the whole composed map. It counts only once committed.
  void attempt(const T& t) {
    copies_.begin(nu_);
    this->count(0, copies_.apply(splitting_, detail_evaluator(this->system()), t));
  }

  void commit(Ending ending, Vector<T>& next) {
    copies_.commit(ending, conventions_.compensate, next);
  }

  [[nodiscard]] const Conventions& conventions() const { return conventions_; }
  detail::Copies<T>& copies() { return copies_; }
  detail::PackedVector<T>& nu() { return nu_; }

 private:
  Conventions conventions_;
  std::vector<T> alphas_;
  detail::Splitting<T> splitting_;
  detail::Copies<T> copies_;
  detail::PackedVector<T> nu_;
};

}  // namespace semiex
