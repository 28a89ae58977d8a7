#pragma once

// Eight doubles that act as one number, so that a templated system evaluates eight points at once.
// Eigen maps them to the widest vector registers that the compiler flags allow.

#include <exception>
#include <utility>

#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

/// Thrown when the lanes would take different sides of a branch; they are then run one by one.
struct LanesDiverge : std::exception {};

/// A template, so that only the operations that a file uses are compiled for it.
template <int Width>
struct alignas(64) LanesOf {
  static constexpr int width = Width;
  using Array = Eigen::Array<double, width, 1>;
  Array values;

  LanesOf() : values(Array::Zero()) {}
  LanesOf(double value) : values(Array::Constant(value)) {}  // NOLINT(google-explicit-constructor)
  // Copied as an expression: GCC would take Eigen's plain copy apart into eight scalars.
  LanesOf(const LanesOf& other) noexcept : values(other.values.template head<width>()) {}
  LanesOf(LanesOf&& other) noexcept : values(other.values.template head<width>()) {}
  LanesOf& operator=(
      const LanesOf& other) noexcept {  // NOLINT(bugprone-unhandled-self-assignment):
                                        // safe on itself.
    values = other.values.template head<width>();
    return *this;
  }
  LanesOf& operator=(LanesOf&& other) noexcept { return *this = std::as_const(other); }
  ~LanesOf() = default;

  template <class Expression>
  explicit LanesOf(const Eigen::ArrayBase<Expression>& expression) : values(expression) {}

  friend LanesOf operator+(const LanesOf& a) { return a; }
  friend LanesOf operator-(const LanesOf& a) { return LanesOf(-a.values); }
  friend LanesOf operator+(const LanesOf& a, const LanesOf& b) {
    return LanesOf(a.values + b.values);
  }
  friend LanesOf operator-(const LanesOf& a, const LanesOf& b) {
    return LanesOf(a.values - b.values);
  }
  friend LanesOf operator*(const LanesOf& a, const LanesOf& b) {
    return LanesOf(a.values * b.values);
  }
  friend LanesOf operator/(const LanesOf& a, const LanesOf& b) {
    return LanesOf(a.values / b.values);
  }
  LanesOf& operator+=(const LanesOf& other) { return *this = *this + other; }
  LanesOf& operator-=(const LanesOf& other) { return *this = *this - other; }
  LanesOf& operator*=(const LanesOf& other) { return *this = *this * other; }
  LanesOf& operator/=(const LanesOf& other) { return *this = *this / other; }

  friend bool operator==(const LanesOf& a, const LanesOf& b) {
    return agreed(a.values == b.values);
  }
  friend bool operator<(const LanesOf& a, const LanesOf& b) { return agreed(a.values < b.values); }
  friend bool operator>(const LanesOf& a, const LanesOf& b) { return b < a; }
  friend bool operator<=(const LanesOf& a, const LanesOf& b) {
    return agreed(a.values <= b.values);
  }
  friend bool operator>=(const LanesOf& a, const LanesOf& b) { return b <= a; }

  friend LanesOf abs(const LanesOf& x) { return LanesOf(x.values.abs()); }

  // The C library serves each lane: Eigen's vector versions are a few ulps less accurate.
#define SEMIEX_EACH_LANE(function)                                                 \
  friend LanesOf function(const LanesOf& x) {                                      \
    return LanesOf(x.values.unaryExpr([](double v) { return std::function(v); })); \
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

  friend LanesOf pow(const LanesOf& x, const LanesOf& y) {
    return LanesOf(
        x.values.binaryExpr(y.values, [](double a, double b) { return std::pow(a, b); }));
  }
  friend LanesOf atan2(const LanesOf& y, const LanesOf& x) {
    return LanesOf(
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

using Lanes = LanesOf<8>;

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
template <int Width>
double lane_sum(const LanesOf<Width>& pack) {
  return pack.values.sum();
}

template <Real T>
T lane_max(const T& pack) {
  return pack;
}
template <int Width>
double lane_max(const LanesOf<Width>& pack) {
  return pack.values.maxCoeff();
}

}  // namespace semiex::detail
