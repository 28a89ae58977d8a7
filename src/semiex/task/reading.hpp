#pragma once

#include <limits>
#include <string>

#include "semiex/numeric/decimal.hpp"

namespace semiex {

/// A computed number of any precision. Unlike a Decimal it need not be finite.
class Reading {
 public:
  template <Real T>
  explicit Reading(const T& value) : text_(to_text(value)) {}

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
