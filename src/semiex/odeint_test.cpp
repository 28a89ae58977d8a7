#include "semiex/odeint.hpp"

#include <array>
#include <boost/numeric/odeint/integrate/integrate_const.hpp>
#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>

#include "testing/support.hpp"

namespace semiex::tests {
namespace {

using OdeintState = std::vector<double>;

void odeint_field(const OdeintState& z, OdeintState& f, double t) {
  f[0] = z[1] * (1 + z[0] * z[0]);
  f[1] = -z[0] * (1 + z[1] * z[1]) + t;
}

TEST(Odeint, EveryMethodGivesTheOrbitOfTheLibrary) {
  const System<double> system(
      [](const auto& t, auto z) { return (1 + z[0] * z[0]) * (1 + z[1] * z[1]) / 2 - t * z[0]; },
      1);
  for (const auto& method : detail::method_names) {
    const Scheme scheme{.method = method.choice, .order = 2, .omega = 3};
    const Vector<double> expected =
        integrate(system, scheme, state<double>({1, 0}), TimeGrid<double>::steps_of(16, 0.0625))
            .state;

    OdeintState by_time{1, 0};
    std::vector<double> times;
    boost::numeric::odeint::integrate_const(
        OdeintStepper(scheme), odeint_field, by_time, 0.0, 1.0, 0.0625,
        [&](const OdeintState&, double t) { times.push_back(t); });
    EXPECT_EQ(times.size(), 17);
    EXPECT_LT(ulps_apart<double>(Vector<double>{{by_time[0], by_time[1]}}, expected), 16)
        << method.name;

    OdeintState in_halves{1, 0};
    OdeintStepper stepper(scheme);
    for (const double start : {0.0, 0.5}) {
      boost::numeric::odeint::integrate_n_steps(std::ref(stepper), odeint_field, in_halves, start,
                                                0.0625, 8);
    }
    EXPECT_EQ(in_halves, by_time) << method.name;
  }
}

TEST(Odeint, TakesFixedSizesAndStartsAfreshFromANewState) {
  using Fixed = std::array<long double, 2>;
  const auto rotation = [](const Fixed& z, Fixed& f, long double) { f = {z[1], -z[0]}; };
  OdeintStepper<Fixed> stepper({.method = Method::gauss, .order = 20});
  for (const long double radius : {1.0L, 2.0L}) {
    Fixed z{radius, 0};
    stepper.do_step(rotation, z, 0, 1);
    EXPECT_LT(std::abs(z[0] - radius * std::cos(1.0L)), 4 * epsilon<long double>());
  }
}

}  // namespace
}  // namespace semiex::tests
