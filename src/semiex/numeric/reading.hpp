#pragma once

#include <cmath>
#include <limits>
#include <string>

#include "semiex/numeric/decimal.hpp"

namespace semiex {

/// A computed number of any precision. Unlike a Decimal it need not be finite.
class Reading {
 public:
  template <Real T>
  explicit Reading(const T& value) : text_(to_text(value)) {}

  template <Real T>
  static Reading detail_rounded(const T& value, int digits) {
    Reading reading(value);
    reading.text_ = detail::with_digits(value, digits);
    return reading;
  }

  static Reading detail_of(std::string text) {
    Reading reading(0.0);
    reading.text_ = std::move(text);
    return reading;
  }

  /// 10^x to two digits, rounded up.
  static Reading detail_power_of_ten(double x) {
    Reading reading(x < 0 ? 0.0 : std::numeric_limits<double>::infinity());
    if (std::isfinite(x)) {
      const auto tenths = std::lround(std::ceil(std::pow(10.0, x - std::floor(x) + 1)));
      const std::string figures = std::to_string(tenths);
      const auto exponent = std::lround(std::floor(x)) + (tenths < 100 ? 0 : 1);
      reading.text_ = figures.substr(0, 1) + '.' + figures[1] + (exponent < 0 ? "e-" : "e+") +
                      (std::abs(exponent) < 10 ? "0" : "") + std::to_string(std::abs(exponent));
    }
    return reading;
  }

  /// Every digit; or "inf", "-inf" or "nan".
  [[nodiscard]] const std::string& text() const { return text_; }

  /// Throws InputError if a finite number is out of the range of T.
  template <Real T>
  [[nodiscard]] T as() const {
    if (text_.ends_with("inf")) {
      return T((text_.starts_with('-') ? -1 : 1) * std::numeric_limits<double>::infinity());
    }
    return text_.find("nan") != std::string::npos ? detail::not_a_number<T>()
                                                  : Decimal(text_).as<T>();
  }

 private:
  std::string text_;
};

}  // namespace semiex
