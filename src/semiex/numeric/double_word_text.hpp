#pragma once

// Double words to and from decimal text. The two may lie far apart, as in 1 + 1e-100, so no fixed
// number of digits tells every value.

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <cmath>
#include <cstring>
#include <string>

#include "semiex/numeric/double_word.hpp"
#include "semiex/numeric/wider.hpp"

namespace semiex::detail {

/// Holds the sum of any two doubles. Wider is far quicker, and serves so many digits.
using AnyTwoDoubles = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<660>,
                                                    boost::multiprecision::et_off>;
inline constexpr int digits_by_wider = 44;

template <WordLike F>
DoubleWord<F> read_words(const char* text) {
  using Usual = typename Wider<F>::Type;
  using Long =
      std::conditional_t<WordLike<F>, AnyTwoDoubles, F>;  // Compiled only where it is used.
  return std::strlen(text) <= digits_by_wider ? DoubleWord<F>(Usual(text))
                                              : DoubleWord<F>(Long(text));
}

template <WordLike F>
std::string write_words(const DoubleWord<F>& x, std::streamsize digits,
                        std::ios_base::fmtflags flags = std::ios_base::dec) {
  using Usual = typename Wider<F>::Type;
  using Long = std::conditional_t<WordLike<F>, AnyTwoDoubles, F>;
  return digits <= digits_by_wider && (flags & std::ios_base::fixed) == 0
             ? (Usual(x.high) + Usual(x.low)).str(digits, flags)
             : (Long(x.high) + Long(x.low)).str(digits, flags);
}

/// Text that reads back as the same two words: 0.1 for one tenth, and some 35 digits for most.
template <WordLike F>
std::string exact_text(const DoubleWord<F>& x) {
  constexpr int most_digits = 1400;  // Every digit of both words.
  std::string text = write_words(x, 31);
  for (int count = 35; std::isfinite(x.high) && count < 2 * most_digits; count += count / 8) {
    if (read_words<F>(text.c_str()) == x) {
      break;
    }
    text = write_words(x, count);
  }
  return text;
}

}  // namespace semiex::detail
