#pragma once

// Our methods and the peers behind one face: integrate to the end, and keep 100 states on the way.
// Nobody has to stop at a sample time, and nobody's time includes evaluating the energy.

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

#include <algorithm>
#include <array>
#include <boost/numeric/odeint.hpp>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "experiments/bench/timing.hpp"
#include "experiments/common.hpp"
#include "semiex/run/error_monitor.hpp"

// Odeint looks for the scalar under nested value_types, and that of a Boost number is itself.
template <std::size_t Size>
struct boost::numeric::odeint::norm_result_type<std::array<semiex::Quad, Size>> {
  using type = semiex::Quad;  // NOLINT(readability-identifier-naming): Odeint's name.
};

namespace semiex::experiments {

inline constexpr Index sample_count = 100;

template <Real T>
struct Contender {
  std::string method;
  std::string setting;
  /// Fills each column with a state.
  std::function<void(Matrix<T>& samples)> integrate;
};

template <Real T>
Contender<T> ours(const Problem<T>& problem, const Scheme& scheme, double dt, double end) {
  const std::shared_ptr<Integrator<T>> integrator = make_integrator(problem.system, scheme);
  const auto grid = TimeGrid<T>::until(end, dt);
  return {fmt::format("{} {}", label(scheme.method), scheme.order),
          fmt::format("dt = {:.3g}{}", dt,
                      scheme.tolerance.is_zero() ? "" : ", ε = " + scheme.tolerance.text()),
          [=](Matrix<T>& samples) {
            integrator->start(problem.initial, grid.dt());
            std::int64_t n = 0;
            for (Index k = 0; k < sample_count; ++k) {
              while (n < (k + 1) * grid.steps() / sample_count) {
                integrator->step(grid.time(n++));
              }
              samples.col(k) = integrator->state();
            }
          }};
}

/// The peers get our hand-written vector field, inlined, on a state whose size is fixed at compile
/// time.
template <std::size_t Size, Real T, class Model>
Contender<T> odeint_fehlberg(const Problem<T>& problem, const Model& model, double tolerance,
                             double end) {
  namespace odeint = boost::numeric::odeint;
  using State = std::array<T, Size>;
  return {"Odeint Fehlberg 7(8)", fmt::format("tolerance {:.2g}", tolerance),
          [=, own = model](Matrix<T>& samples) mutable {
            auto stepper = odeint::make_controlled(T(tolerance), T(tolerance),
                                                   odeint::runge_kutta_fehlberg78<State, T>());
            const auto field = [&own](const State& z, State& f, const T& /*t*/) {
              own.template vector_field<T>(z, f);
            };
            State z{};
            std::ranges::copy(problem.initial, z.begin());
            T t = 0;
            T dt = T(1) / 1000;
            for (Index k = 0; k < sample_count; ++k) {
              while (t < end * static_cast<double>(k + 1) / sample_count) {
                stepper.try_step(field, z, t, dt);
              }
              std::ranges::copy(z, samples.col(k).begin());
            }
          }};
}

using GslDriver = std::unique_ptr<gsl_odeiv2_driver, decltype(&gsl_odeiv2_driver_free)>;

inline GslDriver prince_dormand(const gsl_odeiv2_system& system, double tolerance) {
  return {gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 1e-3, tolerance, tolerance),
          gsl_odeiv2_driver_free};
}

inline void require_success(int status) {
  if (status != GSL_SUCCESS) {
    throw std::runtime_error("GSL's step failed");
  }
}

template <std::size_t Size, class Model>
Contender<double> gsl_prince_dormand(const Problem<double>& problem, const Model& model,
                                     double tolerance, double end) {
  const auto field = [](double /*t*/, const double* z, double* f, void* own) -> int {
    static_cast<Model*>(own)->template vector_field<double>({z, Size}, {f, Size});
    return GSL_SUCCESS;
  };
  return {"GSL rk8pd", fmt::format("tolerance {:.2g}", tolerance),
          [=, own = model](Matrix<double>& samples) mutable {
            const gsl_odeiv2_system system{field, nullptr, Size, &own};
            const GslDriver driver = prince_dormand(system, tolerance);
            Vector<double> z = problem.initial;
            double t = 0;
            for (Index k = 0; k < sample_count; ++k) {
              while (t < end * static_cast<double>(k + 1) / sample_count) {
                require_success(gsl_odeiv2_evolve_apply(driver->e, driver->c, driver->s, &system,
                                                        &t, end, &driver->h, z.data()));
              }
              samples.col(k) = z;
            }
          }};
}

/// The largest relative error of a quantity over the contender's samples.
template <Real T>
double largest_error(const Contender<T>& contender, const Problem<T>& problem,
                     const Observable<T>& quantity) {
  Matrix<T> samples(problem.initial.size(), sample_count);
  contender.integrate(samples);
  ErrorMonitor<T> monitor(quantity, problem.initial);
  for (Index k = 0; k < sample_count; ++k) {
    monitor.observe(samples.col(k), T(0));
  }
  return convert<double>(monitor.max_error());
}

template <Real T>
Timed timed(const Contender<T>& contender, Index size) {
  return {contender.method + ", " + contender.setting,
          [contender, samples = Matrix<T>(size, sample_count)]() mutable {
            contender.integrate(samples);
          }};
}

}  // namespace semiex::experiments
