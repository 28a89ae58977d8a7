#pragma once

#include <boost/multiprecision/mpfr.hpp>
#include <mutex>
#include <string>

#include "semiex/numeric/input_error.hpp"
#include "semiex/numeric/scalar.hpp"
#include "semiex/numeric/wider.hpp"

namespace semiex {

/// An MPFR number with N decimal digits.
template <unsigned N>
using Digits = boost::multiprecision::number<boost::multiprecision::mpfr_float_backend<N>,
                                             boost::multiprecision::et_off>;

/// An MPFR number with the digits of the PrecisionScope in which it is made.
using Mpfr = Digits<0>;

/// Sets the digits of Mpfr until it is destroyed. Scopes nest.
///
/// Boost keeps one precision for the whole process, so a scope also holds a lock: a second thread
/// that opens one waits for the first, instead of silently changing its digits.
class PrecisionScope {
 public:
  explicit PrecisionScope(int digits) : lock_(mutex()), outer_digits_(Mpfr::default_precision()) {
    if (digits < 1) {
      throw InputError("the precision must be at least 1 digit, not " + std::to_string(digits));
    }
    Mpfr::default_precision(static_cast<unsigned>(digits));
  }
  ~PrecisionScope() { Mpfr::default_precision(outer_digits_); }

  PrecisionScope(const PrecisionScope&) = delete;
  PrecisionScope(PrecisionScope&&) = delete;
  PrecisionScope& operator=(const PrecisionScope&) = delete;
  PrecisionScope& operator=(PrecisionScope&&) = delete;

 private:
  static std::recursive_mutex& mutex() {
    static std::recursive_mutex instance;
    return instance;
  }

  std::scoped_lock<std::recursive_mutex> lock_;
  unsigned outer_digits_;
};

namespace detail {

template <>
struct PrecisionTraits<Mpfr> {
  static int bits() {
    const Mpfr sample;
    return static_cast<int>(mpfr_get_prec(sample.backend().data()));
  }
  static int digits() { return static_cast<int>(Mpfr::default_precision()); }

  static int digits_of(const Mpfr& value) { return static_cast<int>(value.precision()); }

  // Boost's conversions keep the precision of their source, so the rounding is done here.
  template <class From>
  static Mpfr round_from(const From& value) {
    Mpfr rounded;
    const Mpfr source(value);
    mpfr_set(rounded.backend().data(), source.backend().data(), MPFR_RNDN);
    return rounded;
  }
};

template <>
struct Wider<Mpfr> {
  using Type = Mpfr;
  PrecisionScope scope{PrecisionTraits<Mpfr>::digits() + guard_digits};
};

}  // namespace detail
}  // namespace semiex
