#pragma once

// States within the last step of an orbit, which stays as it is.

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "semiex/method/collocation.hpp"
#include "semiex/method/make_integrator.hpp"
#include "semiex/run/course.hpp"

namespace semiex::detail {

template <Real T>
class SideStep {
 public:
  explicit SideStep(Scheme scheme)
      : scheme_(std::move(scheme)),
        has_two_copies_(scheme_.method == Method::tao || scheme_.method == Method::pihajoki) {}

  /// Call it before the orbit's own step.
  void begin_at(const Integrator<T>& orbit) {
    from_ = orbit.state();
    is_fitted_ = false;
    if (has_two_copies_) {
      copies_ = dynamic_cast<const ExtendedIntegrator<T>&>(orbit).extended_state();
    }
  }

  /// By a shorter step of the same method, from the time t at which the orbit's began.
  const Vector<T>& take(const System<T>& system, const T& t, const T& dt) {
    if (dt == 0) {
      return from_;
    }
    if (!integrator_) {
      integrator_ = make_integrator(system, scheme_);
    }
    // The orbit's solver began from its last step. Without that, this one may need shorter ones.
    constexpr int most_parts = 16;
    for (int parts = 1;; parts *= 2) {
      try {
        return take_in_parts(t, dt / parts, parts);
      } catch (const IntegrationError&) {
        if (parts == most_parts) {
          throw;
        }
      }
    }
  }

  /// Cheaply and roughly, at a share of the step: by the polynomial through its stages, or else by
  /// the cubic with the slopes at its ends.
  const Vector<T>& sketch(const Integrator<T>& orbit, const T& t, const T& share) {
    if (!std::exchange(is_fitted_, true)) {
      fit(orbit, t);
    }
    const T rest = 1 - share;
    if (nodes_.empty()) {
      factors_ = {share * share * (1 + 2 * rest), share * rest * rest, -share * share * rest};
    } else {
      set_lagrange_factors(share);
    }
    point_.resize(from_.size());
    for (Index i = 0; i < from_.size(); ++i) {
      T change(0);
      for (std::size_t j = 0; j < factors_.size(); ++j) {
        change += factors_[j] * changes_[j * from_.size() + i];
      }
      point_[i] = from_[i] + change;
    }
    return point_;
  }

  /// For a step that began at time t, with so much elapsed.
  void look_at(const Integrator<T>& orbit, const T& t, const T& elapsed, const T& share, Within how,
               Moment<T>& moment) {
    const T way = share * orbit.dt();
    moment.z = how == Within::exact ? take(orbit.system(), t, way) : sketch(orbit, t, share);
    moment.t = t + way;
    moment.elapsed = elapsed + way;
  }

  void persist(Archive& archive) { archive(from_, copies_.eta, copies_.xi); }

 private:
  const Vector<T>& take_in_parts(const T& t, const T& dt, int parts) {
    if (has_two_copies_) {
      dynamic_cast<ExtendedIntegrator<T>&>(*integrator_).start_extended(copies_, dt);
    } else {
      integrator_->start(from_, dt);
    }
    for (int k = 0; k < parts; ++k) {
      integrator_->step(t + k * dt);
    }
    return integrator_->state();
  }

  void fit(const Integrator<T>& orbit, const T& t) {
    const Index n = from_.size();
    nodes_.clear();
    changes_.clear();
    if (const auto* const method = dynamic_cast<const Collocation<T>*>(&orbit)) {
      method->append_exact_stages(nodes_, changes_);
    }
    if (nodes_.size() < 3) {
      nodes_.clear();
      changes_.clear();
    }
    changes_.insert(changes_.end(), orbit.state().begin(), orbit.state().end());
    for (std::size_t k = 0; k < changes_.size(); ++k) {
      changes_[k] -= from_[static_cast<Index>(k) % n];
    }
    if (!nodes_.empty()) {
      nodes_.emplace_back(1);
      return;
    }
    changes_.resize(3 * n);
    const std::span<T> slopes = std::span(changes_).subspan(n);
    Evaluator<T>& model = detail_evaluator(orbit.system());
    model.vector_field(t, view(from_), slopes.first(n));
    model.vector_field(t + orbit.dt(), view(orbit.state()), slopes.last(n));
    for (T& slope : slopes) {
      slope *= orbit.dt();
    }
  }

  /// There is also a node at 0, where the change is zero.
  void set_lagrange_factors(const T& share) {
    const std::size_t count = nodes_.size();
    for (std::size_t j = weights_.size(); j < count; ++j) {
      T product = nodes_[j];
      for (std::size_t k = 0; k < count; ++k) {
        product *= k == j ? T(1) : T(nodes_[j] - nodes_[k]);
      }
      weights_.push_back(1 / product);
    }
    factors_ = weights_;
    T before = share;
    T after(1);
    for (std::size_t j = 0, k = count - 1; j < count; ++j, --k) {
      factors_[j] *= before;
      before *= share - nodes_[j];
      factors_[k] *= after;
      after *= share - nodes_[k];
    }
  }

  Scheme scheme_;
  bool has_two_copies_;
  std::unique_ptr<Integrator<T>> integrator_;
  Vector<T> from_;
  ExtendedState<T> copies_;
  bool is_fitted_ = false;
  std::vector<T> nodes_;
  std::vector<T> weights_;
  std::vector<T> changes_;  // From `from_`, for each factor in turn.
  std::vector<T> factors_;
  Vector<T> point_;
};

}  // namespace semiex::detail
