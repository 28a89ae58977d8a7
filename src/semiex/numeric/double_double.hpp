#pragma once

// Double words as a number of Boost.Multiprecision, with infinities, text and limits; and eight of
// them in lanes.

#include <boost/functional/hash.hpp>
#include <boost/version.hpp>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>
#include <string>
#include <tuple>

#include "semiex/numeric/double_word_functions.hpp"
#include "semiex/numeric/double_word_text.hpp"

namespace semiex::detail {

#if BOOST_VERSION < 107600
template <class... Types>
using BackendTypes = boost::mpl::list<Types...>;
#else
template <class... Types>
using BackendTypes = std::tuple<Types...>;
#endif

/// A template, so that only what a file uses is compiled for it. Boost fixes the names.
// NOLINTBEGIN(readability-identifier-naming)
template <WordLike F>
struct WordBackend {
  using signed_types = BackendTypes<int, long long>;
  using unsigned_types = BackendTypes<unsigned, unsigned long long>;
  using float_types = BackendTypes<double, long double>;
  using exponent_type = int;
  using Self = WordBackend;

  DoubleWord<F> word;

  WordBackend() = default;
  explicit WordBackend(const DoubleWord<F>& value) : word(value) {}

  template <class Builtin>
    requires std::is_arithmetic_v<Builtin>
  WordBackend(Builtin value) : word(value) {}  // NOLINT(google-explicit-constructor)

  template <class Builtin>
    requires std::is_arithmetic_v<Builtin>
  WordBackend& operator=(Builtin value) {
    word = value;
    return *this;
  }
  WordBackend& operator=(const char* text) {
    word = read_words<F>(text);
    return *this;
  }

  [[nodiscard]] std::string str(std::streamsize digits, std::ios_base::fmtflags flags) const {
    return digits == 0 && (flags & std::ios_base::fixed) == 0 ? exact_text(word)
                                                              : write_words(word, digits, flags);
  }
  void swap(Self& other) noexcept { std::swap(word, other.word); }
  void negate() { word = -word; }
  [[nodiscard]] int compare(const Self& other) const {
    return int{word > other.word} - int{word < other.word};
  }
  template <class Builtin>
    requires std::is_arithmetic_v<Builtin>
  [[nodiscard]] int compare(Builtin other) const {
    return compare(Self(other));
  }

  /// `special` is the result in double, which knows the rules of infinities.
  void set(const DoubleWord<F>& result, F special) {
    word = std::isfinite(result.high) ? result : DoubleWord<F>(special, 0);
  }

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is an operator.
#define SEMIEX_DETAIL_ARITHMETIC(name, sign)                            \
  friend void eval_##name(Self& result, const Self& a, const Self& b) { \
    result.set(a.word sign b.word, a.word.high sign b.word.high);       \
  }                                                                     \
  friend void eval_##name(Self& result, const Self& b) { eval_##name(result, result, b); }
  SEMIEX_DETAIL_ARITHMETIC(add, +)
  SEMIEX_DETAIL_ARITHMETIC(subtract, -)
  SEMIEX_DETAIL_ARITHMETIC(multiply, *)
  SEMIEX_DETAIL_ARITHMETIC(divide, /)
#undef SEMIEX_DETAIL_ARITHMETIC
  // NOLINTEND(bugprone-macro-parentheses)

#define SEMIEX_DETAIL_EVAL(function)                               \
  friend void eval_##function(Self& result, const Self& x) {       \
    const DoubleWord<F> y = function(x.word);                      \
    const bool is_lost = std::isinf(x.word.high) && isnan(y.high); \
    result.word = is_lost ? function(x.word.high) : y;             \
  }
  SEMIEX_DETAIL_ELEMENTARY_FUNCTIONS(SEMIEX_DETAIL_EVAL)
#undef SEMIEX_DETAIL_EVAL

  friend void eval_log10(Self& result, const Self& x) {
    const DoubleWord<F> natural = log(x.word);
    result.set(natural / log(DoubleWord<F>(10)), natural.high);
  }
  friend void eval_pow(Self& result, const Self& x, const Self& y) {
    result.word = pow(x.word, y.word);
  }
  friend void eval_atan2(Self& result, const Self& y, const Self& x) {
    result.word = atan2(y.word, x.word);
  }
  friend void eval_sin_cos(const Self& x, Self& sine, Self& cosine) {
    sin_cos(x.word, sine.word, cosine.word);
  }
  friend void eval_abs(Self& result, const Self& x) { result.word = abs(x.word); }
  friend void eval_fabs(Self& result, const Self& x) { result.word = abs(x.word); }

  friend void eval_floor(Self& result, const Self& x) {
    const F whole = std::floor(x.word.high);
    const F rest = whole == x.word.high ? std::floor(x.word.low) : 0;
    result.set(DoubleWord<F>::ordered_sum(whole, rest), whole);
  }
  friend void eval_ceil(Self& result, const Self& x) {
    eval_floor(result, Self(-x.word));
    result.negate();
  }
  friend void eval_ldexp(Self& result, const Self& x, int power) {
    const F high = std::ldexp(x.word.high, power);
    result.set({high, std::ldexp(x.word.low, power)}, high);
  }
  friend void eval_frexp(Self& result, const Self& x, int* power) {
    const F fraction = std::frexp(x.word.high, power);
    *power -= std::abs(fraction) == 0.5 && (fraction < 0 ? x.word.low > 0 : x.word.low < 0) ? 1 : 0;
    eval_ldexp(result, x, -*power);
  }

  friend bool eval_is_zero(const Self& x) { return x.word.high == 0; }
  friend int eval_get_sign(const Self& x) { return int{x.word.high > 0} - int{x.word.high < 0}; }
  friend int eval_fpclassify(const Self& x) { return std::fpclassify(x.word.high); }
  friend std::size_t hash_value(const Self& x) {
    return boost::hash_value(std::pair(x.word.high, x.word.low));
  }

  friend void eval_convert_to(double* result, const Self& x) { *result = x.word.high; }
  friend void eval_convert_to(long double* result, const Self& x) {
    *result = static_cast<long double>(x.word.high) + x.word.low;
  }
  friend void eval_convert_to(long long* result, const Self& x) {
    *result = x.toward_zero<long long>();
  }
  friend void eval_convert_to(unsigned long long* result, const Self& x) {
    *result = x.toward_zero<unsigned long long>();
  }

 private:
  /// Saturates.
  template <std::integral Whole>
  [[nodiscard]] Whole toward_zero() const {
    using Limits = std::numeric_limits<Whole>;
    if (!(word > Limits::min() && word < Limits::max())) {
      return word.high > 0 ? Limits::max() : Limits::min();
    }
    Self size;
    eval_floor(size, Self(abs(word)));
    const F upper = std::floor(size.word.high / 0x1p33) * 0x1p33 / 2;
    const F lower = (size.word - 2 * upper).high;
    const unsigned long long whole = 2 * static_cast<unsigned long long>(upper) +
                                     static_cast<unsigned long long>(static_cast<long long>(lower));
    return static_cast<Whole>(word.high < 0 ? 0 - whole : whole);
  }
};
// NOLINTEND(readability-identifier-naming)

}  // namespace semiex::detail

template <>
struct boost::multiprecision::number_category<semiex::detail::WordBackend<double>>
    : boost::multiprecision::number_category<double>::type {};

namespace semiex {

/// The sum of two doubles: 31 digits, with the range of double, at many times the speed of Quad.
/// Below 1e-292 it loses digits.
using DoubleDouble =
    boost::multiprecision::number<detail::WordBackend<double>, boost::multiprecision::et_off>;

}  // namespace semiex

// NOLINTBEGIN(bugprone-std-namespace-modification, cert-dcl58-cpp): the types are ours.
// NOLINTBEGIN(readability-identifier-naming)
// Boost's generic functions, such as log2, ask for those of the type with expression templates.
template <boost::multiprecision::expression_template_option Option>
class std::numeric_limits<
    boost::multiprecision::number<semiex::detail::WordBackend<double>, Option>>
    : public std::numeric_limits<double> {
  using Number = boost::multiprecision::number<semiex::detail::WordBackend<double>, Option>;
  using Double = std::numeric_limits<double>;

 public:
  static constexpr bool is_iec559 = false;
  // Two bits fewer than it holds, since its operations are not correctly rounded.
  static constexpr int digits = 105;
  static constexpr int digits10 = 31;
  static constexpr int max_digits10 = 34;
  static constexpr int min_exponent = -968;
  static constexpr int min_exponent10 = -291;

  static Number min() { return 0x1p-969; }
  static Number max() { return Double::max(); }
  static Number lowest() { return Double::lowest(); }
  static Number epsilon() { return 0x1p-104; }
  static Number round_error() { return 4; }
  static Number infinity() { return Double::infinity(); }
  static Number quiet_NaN() { return Double::quiet_NaN(); }
  static Number signaling_NaN() { return Double::signaling_NaN(); }
  static Number denorm_min() { return Double::denorm_min(); }
};
// NOLINTEND(readability-identifier-naming)

template <int Width>
class std::numeric_limits<semiex::detail::DoubleWord<semiex::detail::LanesOf<Width>>>
    : public std::numeric_limits<semiex::DoubleDouble> {};
// NOLINTEND(bugprone-std-namespace-modification, cert-dcl58-cpp)

template <int Width>
struct boost::multiprecision::number_category<
    semiex::detail::DoubleWord<semiex::detail::LanesOf<Width>>> : semiex::detail::NotAKindOfNumber {
};

namespace semiex::detail {

template <int Width>
struct StandsFor<DoubleWord<LanesOf<Width>>> {
  using Type = DoubleDouble;
};

inline DoubleDouble from_words(const DoubleWord<double>& words) {
  return {WordBackend<double>(words)};
}

template <>
struct Rounding<DoubleDouble> {
  template <class From>
  static DoubleDouble from(const From& value) {
    return from_words(value);
  }
};

using DoubleDoubleLanes = DoubleWord<Lanes>;

template <>
inline constexpr int pack_width<DoubleDoubleLanes> = Lanes::width;

/// Eight of T, if T has lanes, and else T itself.
template <Scalar T>
using LanesFor =
    std::conditional_t<std::same_as<T, double>, Lanes,
                       std::conditional_t<std::same_as<T, DoubleDouble>, DoubleDoubleLanes, T>>;

inline DoubleDouble lane(const DoubleDoubleLanes& pack, Index k) {
  return from_words({pack.high[k], pack.low[k]});
}
inline DoubleDouble lane(DoubleDoubleLanes& pack, Index k) { return lane(std::as_const(pack), k); }

inline void set_lane(DoubleDoubleLanes& pack, Index k, const DoubleDouble& value) {
  pack.high[k] = value.backend().word.high;
  pack.low[k] = value.backend().word.low;
}

template <int Width>
DoubleDouble lane_sum(const DoubleWord<LanesOf<Width>>& pack) {
  const auto pair = [&pack](Index k) {
    return DoubleWord<double>(pack.high[k], pack.low[k]) +
           DoubleWord<double>(pack.high[k + 4], pack.low[k + 4]);
  };
  return from_words((pair(0) + pair(2)) + (pair(1) + pair(3)));
}

template <Scalar Pack>
bool are_finite(std::span<const Pack> packs) {
  if constexpr (requires { packs[0].high; }) {
    decltype(Pack::high) sum(0);
    for (const Pack& pack : packs) {
      sum += pack.high;
    }
    return isfinite(lane_sum(sum));
  } else {
    return isfinite(lane_sum(std::accumulate(packs.begin(), packs.end(), Pack(0))));
  }
}

/// Whether an operation takes a few cycles, where Quad and MPFR take a hundred.
template <Real T>
inline constexpr bool is_quick = std::same_as<T, DoubleDouble> ||
                                 (std::floating_point<T> && std::numeric_limits<T>::digits < 113);

/// To the digits of a double, which serve a comparison of sizes.
template <int Width>
DoubleDouble lane_max(const DoubleWord<LanesOf<Width>>& pack) {
  return lane_max(pack.high);
}

}  // namespace semiex::detail
