#pragma once

// Turns any Hamiltonian into one run-time interface, so each method is compiled once for a scalar.

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "semiex/numeric/dual.hpp"
#include "semiex/numeric/lanes.hpp"
#include "semiex/system/hamiltonian.hpp"

namespace semiex::detail {

/// States at some shares of a step, one after the other, rounded to double.
struct RoughStep {
  double t;
  double dt;
  std::span<const double> shares;
  std::span<const double> states;
};

template <Scalar T>
class Evaluator {
 public:
  Evaluator() = default;
  Evaluator(const Evaluator&) = default;
  Evaluator(Evaluator&&) = delete;
  Evaluator& operator=(const Evaluator&) = delete;
  Evaluator& operator=(Evaluator&&) = delete;
  virtual ~Evaluator() = default;

  /// A number from when the model was made, which tells its precision.
  T birthmark{0};

  [[nodiscard]] virtual std::unique_ptr<Evaluator> clone() const = 0;
  [[nodiscard]] virtual bool depends_on_time() const = 0;
  [[nodiscard]] virtual bool has_lanes() const = 0;
  virtual T energy(const T& t, std::span<const T> z) = 0;
  virtual void vector_field(const T& t, std::span<const T> z, std::span<T> f) = 0;
  /// Eight points at once. Requires has_lanes().
  virtual void lane_field(const Lanes& t, std::span<const Lanes> z, std::span<Lanes> f) = 0;
  /// ∂H/∂t. Throws InputError if the model cannot give it.
  virtual T time_derivative(const T& t, std::span<const T> z) = 0;

  /// A model that knows its formula can tell whether something happens between those states.
  [[nodiscard]] virtual bool watches_for_features() const = 0;
  virtual bool hides_a_feature(const RoughStep& step) = 0;
  /// And it can bound the round-off of f. Any other writes nothing.
  virtual void bound_round_off(const T& t, std::span<const T> z, std::span<T> bounds) = 0;
};

/// f = J∇H by one pass in dual numbers for each variable.
template <Scalar T, HasEnergy<Dual<T>> Model>
void differentiate_energy(Model& model, const T& t, std::span<const T> z, std::span<T> f,
                          std::span<Dual<T>> point) {
  std::ranges::copy(z, point.begin());
  const std::size_t d = z.size() / 2;
  for (std::size_t i = 0; i < z.size(); ++i) {
    point[i].slope = T(1);
    const T partial = call_energy<Dual<T>>(model, t, point).slope;
    point[i].slope = T(0);
    if (i < d) {
      f[d + i] = -partial;
    } else {
      f[i - d] = partial;
    }
  }
}

template <Scalar T, Hamiltonian<T> Model>
class ModelEvaluator final : public Evaluator<T> {
  static constexpr bool differentiated = !HasField<Model, T>;
  static constexpr bool vectorised = [] {
    if constexpr (!std::same_as<T, double>) {
      return false;
    } else if constexpr (differentiated) {
      return HasEnergy<Model, Dual<Lanes>>;
    } else {
      return HasField<Model, Lanes>;
    }
  }();

 public:
  ModelEvaluator(Model model, std::size_t size)
      : model_(std::move(model)),
        duals_(differentiated ? size : 0),
        lane_duals_(differentiated && vectorised ? size : 0),
        one_lane_(vectorised ? 2 * size : 0) {}

  [[nodiscard]] std::unique_ptr<Evaluator<T>> clone() const override {
    return std::make_unique<ModelEvaluator>(*this);
  }

  [[nodiscard]] bool depends_on_time() const override {
    if constexpr (requires { model_.depends_on_time(); }) {
      return model_.depends_on_time();
    } else {
      return !AutonomousEnergy<Model, std::conditional_t<differentiated, Dual<T>, T>>;
    }
  }

  [[nodiscard]] bool has_lanes() const override { return vectorised; }

  T energy(const T& t, std::span<const T> z) override {
    if constexpr (differentiated) {
      // Through dual numbers here too: on a bare long double, sin(x) would find C's sin(double).
      std::ranges::copy(z, duals_.begin());
      return call_energy<Dual<T>>(model_, t, duals_).value;
    } else {
      return call_energy<T>(model_, t, z);
    }
  }

  void vector_field(const T& t, std::span<const T> z, std::span<T> f) override {
    if constexpr (differentiated) {
      differentiate_energy<T>(model_, t, z, f, duals_);
    } else {
      call_field<T>(model_, t, z, f);
    }
  }

  void lane_field(const Lanes& t, std::span<const Lanes> z, std::span<Lanes> f) override {
    if constexpr (vectorised) {
      try {
        all_lanes(t, z, f);
      } catch (const LanesDiverge&) {
        lane_by_lane(t, z, f);
      }
    }
  }

  T time_derivative(const T& t, std::span<const T> z) override {
    if (!depends_on_time()) {
      return T(0);
    }
    if constexpr (requires { model_.time_derivative(t, z); }) {
      return model_.time_derivative(t, z);
    } else if constexpr (differentiated) {
      std::ranges::copy(z, duals_.begin());
      return call_energy<Dual<T>>(model_, Dual<T>(t, T(1)), duals_).slope;
    } else {
      throw InputError("this needs ∂H/∂t: give the model a member time_derivative(t, z)");
    }
  }

  [[nodiscard]] bool watches_for_features() const override {
    if constexpr (requires { model_.detail_lookout.has_watches(); }) {
      return model_.detail_lookout.has_watches();
    }
    return false;
  }

  bool hides_a_feature(const RoughStep& step) override {
    if constexpr (requires { model_.detail_lookout.sees_a_feature_within(step); }) {
      return model_.detail_lookout.sees_a_feature_within(step);
    }
    return false;
  }

  void bound_round_off(const T& t, std::span<const T> z, std::span<T> bounds) override {
    if constexpr (requires { model_.detail_round_off(t, z, bounds); }) {
      model_.detail_round_off(t, z, bounds);
    }
  }

 private:
  // Flattened, or the compiler gives up on inlining and the lanes leave their registers.
  [[gnu::flatten]] void all_lanes(const Lanes& t, std::span<const Lanes> z, std::span<Lanes> f) {
    if constexpr (differentiated) {
      differentiate_energy<Lanes>(model_, t, z, f, lane_duals_);
    } else {
      call_field<Lanes>(model_, t, z, f);
    }
  }

  void lane_by_lane(const Lanes& t, std::span<const Lanes> z, std::span<Lanes> f) {
    const std::span<T> point = std::span(one_lane_).first(z.size());
    const std::span<T> slope = std::span(one_lane_).last(z.size());
    for (Index k = 0; k < Lanes::width; ++k) {
      std::ranges::transform(z, point.begin(), [k](const Lanes& x) { return lane(x, k); });
      vector_field(lane(t, k), point, slope);
      for (std::size_t i = 0; i < f.size(); ++i) {
        lane(f[i], k) = slope[i];
      }
    }
  }

  Model model_;
  std::vector<Dual<T>> duals_;
  std::vector<Dual<Lanes>> lane_duals_;
  std::vector<T> one_lane_;
};

}  // namespace semiex::detail
