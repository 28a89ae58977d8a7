#pragma once

// A precision that is named at run time.

#include <cstdint>
#include <string>
#include <type_traits>

#include "semiex/numeric/double_double.hpp"
#include "semiex/numeric/mpfr.hpp"
#include "semiex/numeric/quad.hpp"

namespace semiex {

struct PrecisionChoice {
  enum class Kind : std::uint8_t { double_precision, long_double, quad, mpfr, double_double };

  Kind kind = Kind::double_precision;
  int mpfr_digits = 0;

  static constexpr PrecisionChoice of_digits(int count) { return {Kind::mpfr, count}; }

  /// The quickest that has so many digits.
  static PrecisionChoice detail_at_least(int count) {
    if (count <= semiex::digits<DoubleDouble>()) {
      return {count <= semiex::digits<double>() ? Kind::double_precision : Kind::double_double};
    }
    return count <= semiex::digits<Quad>() ? PrecisionChoice{Kind::quad} : of_digits(count);
  }

  /// Calls `work(T{})` with the chosen scalar T, and for MPFR inside its PrecisionScope.
  template <class Work>
  std::invoke_result_t<Work, double> visit(Work work) const {  // NOLINT(modernize-use-nodiscard)
    switch (kind) {
      case Kind::double_precision:
        return work(0.0);
      case Kind::long_double:
        return work(0.0L);
      case Kind::double_double:
        return work(DoubleDouble(0));
      case Kind::quad:
        return work(Quad(0));
      case Kind::mpfr:
        break;
    }
    const PrecisionScope scope(mpfr_digits);
    return work(Mpfr(0));
  }

  [[nodiscard]] int digits() const {
    return visit([]<Real T>(const T& /*zero*/) { return semiex::digits<T>(); });
  }

  [[nodiscard]] std::string name() const {
    switch (kind) {
      case Kind::double_precision:
        return "double";
      case Kind::long_double:
        return "long-double";
      case Kind::double_double:
        return "double-double";
      case Kind::quad:
        return "quad";
      case Kind::mpfr:
        break;
    }
    return std::to_string(mpfr_digits) + " digits";
  }
};

inline constexpr PrecisionChoice in_double{PrecisionChoice::Kind::double_precision};
inline constexpr PrecisionChoice in_long_double{PrecisionChoice::Kind::long_double};
inline constexpr PrecisionChoice in_double_double{PrecisionChoice::Kind::double_double};
inline constexpr PrecisionChoice in_quad{PrecisionChoice::Kind::quad};

}  // namespace semiex
