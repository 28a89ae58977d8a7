#pragma once

// A number as the unevaluated sum of two doubles, or of two packs of them. The algorithms and their
// bounds, in units of u² = 2⁻¹⁰⁶, are those of M. Joldes, J.-M. Muller and V. Popescu, Tight and
// rigorous error bounds for basic building blocks of double-word arithmetic, ACM TOMS 44 (2017),
// doi:10.1145/3121432.
//
// Nothing branches, and an infinity turns into NaN; DoubleDouble mends that.

#include <cmath>
#include <concepts>
#include <cstdint>

#include "semiex/numeric/input_error.hpp"
#include "semiex/numeric/lanes.hpp"

namespace semiex::detail {

using std::fma;  // NOLINT(misc-unused-using-decls)

/// A double, lanes of them, or what stands for either while native code is written.
template <class F>
concept WordLike = std::copyable<F> && requires(const F a) {
  { a + a - a* a / -a } -> std::convertible_to<F>;
  { fma(a, a, a) } -> std::convertible_to<F>;
};

/// A constant of the same kind as the first argument.
template <Scalar S>
S filled_like(const S& /*sample*/, double value) {
  return S(value);
}

// Its functions would hide those of built-in types, and so have a namespace of their own.
namespace words {

template <WordLike F>
struct DoubleWord {
  F high{};
  F low{};  // At most half an ulp of `high`.

  DoubleWord() = default;
  // NOLINTNEXTLINE(modernize-pass-by-value): to move lanes is to copy them.
  DoubleWord(const F& larger, const F& smaller) : high(larger), low(smaller) {}

  template <Number Constant>
  // NOLINTNEXTLINE(google-explicit-constructor): constants mix with these in formulas.
  DoubleWord(const Constant& value) {
    if constexpr (requires { value.backend().word; }) {
      *this = {value.backend().word.high, value.backend().word.low};
    } else if constexpr (std::integral<Constant> && sizeof(Constant) > 4) {
      const Constant rest = value % (Constant{1} << 32U);
      *this = exact_sum(static_cast<double>(value - rest), static_cast<double>(rest));
    } else if constexpr (std::integral<Constant> || sizeof(Constant) <= sizeof(double)) {
      high = static_cast<double>(value);
    } else {
      const auto first = static_cast<double>(value);
      *this = std::isfinite(first)
                  ? ordered_sum(first, static_cast<double>(value - static_cast<Constant>(first)))
                  : DoubleWord(first, 0.0);
    }
  }

  explicit DoubleWord(const Text auto& number)
      : DoubleWord(Decimal(number).template as<DoubleWord>()) {}

  /// Exact if |a| ≥ |b|.
  static DoubleWord ordered_sum(const F& a, const F& b) {
    const F sum = a + b;
    return {sum, b - (sum - a)};
  }
  static DoubleWord exact_sum(const F& a, const F& b) {
    const F sum = a + b;
    const F of_b = sum - a;
    return {sum, (a - (sum - of_b)) + (b - of_b)};
  }
  static DoubleWord exact_product(const F& a, const F& b) {
    // Not a * b, which a compiler may contract with a later sum. The low word would count twice.
    const F product = fma(a, b, filled_like(a, 0.0));
    return {product, fma(a, b, -product)};
  }

  /// Within 2u².
  [[nodiscard]] DoubleWord plus(const F& b) const {
    const DoubleWord sum = exact_sum(high, b);
    return ordered_sum(sum.high, low + sum.low);
  }
  /// Within 2u².
  [[nodiscard]] DoubleWord times(const F& b) const {
    const DoubleWord product = exact_product(high, b);
    return ordered_sum(product.high, fma(low, b, product.low));
  }

  friend DoubleWord operator+(const DoubleWord& a) { return a; }
  friend DoubleWord operator-(const DoubleWord& a) { return {-a.high, -a.low}; }

  /// Within 3u², however much cancels.
  friend DoubleWord operator+(const DoubleWord& a, const DoubleWord& b) {
    const DoubleWord highs = exact_sum(a.high, b.high);
    const DoubleWord lows = exact_sum(a.low, b.low);
    const DoubleWord sum = ordered_sum(highs.high, highs.low + lows.high);
    return ordered_sum(sum.high, lows.low + sum.low);
  }
  friend DoubleWord operator-(const DoubleWord& a, const DoubleWord& b) { return a + -b; }

  /// Within 5u².
  friend DoubleWord operator*(const DoubleWord& a, const DoubleWord& b) {
    const DoubleWord product = exact_product(a.high, b.high);
    const F crossed = fma(a.low, b.high, fma(a.high, b.low, a.low * b.low));
    return ordered_sum(product.high, product.low + crossed);
  }

  /// Within 15u².
  friend DoubleWord operator/(const DoubleWord& a, const DoubleWord& b) {
    const F quotient = a.high / b.high;
    const DoubleWord back = b.times(quotient);
    return ordered_sum(quotient, ((a.high - back.high) + (a.low - back.low)) / b.high);
  }

  DoubleWord& operator+=(const DoubleWord& other) { return *this = *this + other; }
  DoubleWord& operator-=(const DoubleWord& other) { return *this = *this - other; }
  DoubleWord& operator*=(const DoubleWord& other) { return *this = *this * other; }
  DoubleWord& operator/=(const DoubleWord& other) { return *this = *this / other; }

  friend bool operator==(const DoubleWord& a, const DoubleWord& b) {
    return a.high == b.high && a.low == b.low;
  }
  friend bool operator<(const DoubleWord& a, const DoubleWord& b) {
    return a.high == b.high ? a.low < b.low : a.high < b.high;
  }
  friend bool operator>(const DoubleWord& a, const DoubleWord& b) { return b < a; }
  friend bool operator<=(const DoubleWord& a, const DoubleWord& b) {
    return a.high == b.high ? a.low <= b.low : a.high <= b.high;
  }
  friend bool operator>=(const DoubleWord& a, const DoubleWord& b) { return b <= a; }

  /// a < b ? yes : no, in each lane by itself.
  static DoubleWord where(const F& a, const F& b, const DoubleWord& yes, const DoubleWord& no) {
    return {where_less(a, b, yes.high, no.high), where_less(a, b, yes.low, no.low)};
  }
  /// By the high words, which tell the sign.
  friend DoubleWord where_less(const DoubleWord& a, const DoubleWord& b, const DoubleWord& yes,
                               const DoubleWord& no) {
    return where(a.high, b.high, yes, no);
  }
  friend DoubleWord filled_like(const DoubleWord& sample, double value) {
    return {filled_like(sample.high, value), filled_like(sample.high, 0.0)};
  }

  friend DoubleWord abs(const DoubleWord& x) {
    return where(x.high, filled_like(x.high, 0.0), -x, x);
  }
  friend DoubleWord sqrt(const DoubleWord& x) {
    const F zero = filled_like(x.high, 0.0);
    const F root = sqrt(x.high);
    const F rest = (fma(-root, root, x.high) + x.low) / (root + root);
    return ordered_sum(root, where_less(zero, root, rest, zero));
  }
};

}  // namespace words

using words::DoubleWord;

/// Tried at run time, since Clang has no macro for the flags that reorder sums.
inline void require_sums_as_written() {
  const volatile double one = 1;
  const volatile double tiny = 0x1p-60;
  if (DoubleWord<double>::ordered_sum(double{one}, double{tiny}).low == 0) {
    throw InputError(
        "double-double would have only 16 digits in this program: compile it without "
        "-funsafe-math-optimizations and -fassociative-math");
  }
}

}  // namespace semiex::detail
