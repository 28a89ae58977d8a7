#pragma once

// Eight doubles that act as one number, so that a templated system evaluates eight points at once.
// Eigen maps them to the widest vector registers that the compiler flags allow.

#include <exception>
#include <utility>

#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

/// Thrown when the lanes would take different sides of a branch; they are then run one by one.
struct LanesDiverge : std::exception {};

struct alignas(64) Lanes {
  static constexpr int width = 8;
  using Array = Eigen::Array<double, width, 1>;
  Array values;

  Lanes() : values(Array::Zero()) {}
  Lanes(double value) : values(Array::Constant(value)) {}  // NOLINT(google-explicit-constructor)
  // Copied as an expression: GCC would take Eigen's plain copy apart into eight scalars.
  Lanes(const Lanes& other) noexcept : values(other.values.head<width>()) {}
  Lanes(Lanes&& other) noexcept : values(other.values.head<width>()) {}
  Lanes& operator=(
      const Lanes& other) noexcept {  // NOLINT(bugprone-unhandled-self-assignment): safe on itself.
    values = other.values.head<width>();
    return *this;
  }
  Lanes& operator=(Lanes&& other) noexcept { return *this = std::as_const(other); }
  ~Lanes() = default;

  template <class Expression>
  explicit Lanes(const Eigen::ArrayBase<Expression>& expression) : values(expression) {}

  friend Lanes operator+(const Lanes& a) { return a; }
  friend Lanes operator-(const Lanes& a) { return Lanes(-a.values); }
  friend Lanes operator+(const Lanes& a, const Lanes& b) { return Lanes(a.values + b.values); }
  friend Lanes operator-(const Lanes& a, const Lanes& b) { return Lanes(a.values - b.values); }
  friend Lanes operator*(const Lanes& a, const Lanes& b) { return Lanes(a.values * b.values); }
  friend Lanes operator/(const Lanes& a, const Lanes& b) { return Lanes(a.values / b.values); }
  Lanes& operator+=(const Lanes& other) { return *this = *this + other; }
  Lanes& operator-=(const Lanes& other) { return *this = *this - other; }
  Lanes& operator*=(const Lanes& other) { return *this = *this * other; }
  Lanes& operator/=(const Lanes& other) { return *this = *this / other; }

  friend bool operator==(const Lanes& a, const Lanes& b) { return agreed(a.values == b.values); }
  friend bool operator<(const Lanes& a, const Lanes& b) { return agreed(a.values < b.values); }
  friend bool operator>(const Lanes& a, const Lanes& b) { return b < a; }
  friend bool operator<=(const Lanes& a, const Lanes& b) { return agreed(a.values <= b.values); }
  friend bool operator>=(const Lanes& a, const Lanes& b) { return b <= a; }

  friend Lanes abs(const Lanes& x) { return Lanes(x.values.abs()); }

  // The C library serves each lane: Eigen's vector versions are a few ulps less accurate.
#define SEMIEX_EACH_LANE(function)                                               \
  friend Lanes function(const Lanes& x) {                                        \
    return Lanes(x.values.unaryExpr([](double v) { return std::function(v); })); \
  }
  SEMIEX_EACH_LANE(sqrt)
  SEMIEX_EACH_LANE(cbrt)
  SEMIEX_EACH_LANE(exp)
  SEMIEX_EACH_LANE(log)
  SEMIEX_EACH_LANE(sin)
  SEMIEX_EACH_LANE(cos)
  SEMIEX_EACH_LANE(tan)
  SEMIEX_EACH_LANE(sinh)
  SEMIEX_EACH_LANE(cosh)
  SEMIEX_EACH_LANE(tanh)
  SEMIEX_EACH_LANE(asin)
  SEMIEX_EACH_LANE(acos)
  SEMIEX_EACH_LANE(atan)
  SEMIEX_EACH_LANE(asinh)
  SEMIEX_EACH_LANE(acosh)
  SEMIEX_EACH_LANE(atanh)
#undef SEMIEX_EACH_LANE

  friend Lanes pow(const Lanes& x, const Lanes& y) {
    return Lanes(x.values.binaryExpr(y.values, [](double a, double b) { return std::pow(a, b); }));
  }
  friend Lanes atan2(const Lanes& y, const Lanes& x) {
    return Lanes(
        y.values.binaryExpr(x.values, [](double a, double b) { return std::atan2(a, b); }));
  }

 private:
  static bool agreed(const Eigen::Array<bool, width, 1>& answers) {
    if (answers.any() != answers.all()) {
      throw LanesDiverge();
    }
    return answers[0];
  }
};

// A plain number is a pack of width 1, so that one loop serves both.

template <Scalar Pack>
inline constexpr int pack_width = 1;
template <>
inline constexpr int pack_width<Lanes> = Lanes::width;

template <Scalar T>
T& lane(T& pack, Index /*unused*/) {
  return pack;
}
template <Scalar T>
const T& lane(const T& pack, Index /*unused*/) {
  return pack;  // NOLINT(bugprone-return-const-ref-from-parameter): like operator[].
}
inline double& lane(Lanes& pack, Index i) { return pack.values[i]; }
inline const double& lane(const Lanes& pack, Index i) { return pack.values[i]; }

template <Scalar T>
T lane_sum(const T& pack) {
  return pack;
}
inline double lane_sum(const Lanes& pack) { return pack.values.sum(); }

template <Real T>
T lane_max(const T& pack) {
  return pack;
}
inline double lane_max(const Lanes& pack) { return pack.values.maxCoeff(); }

}  // namespace semiex::detail
