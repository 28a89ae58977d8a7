#pragma once

// Numbers as decimal text: the one form that means the same at every precision.

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>
#include <locale>
#include <sstream>
#include <string>
#include <string_view>

#include "semiex/numeric/input_error.hpp"
#include "semiex/numeric/scalar.hpp"

namespace semiex {

namespace detail {

/// libc++ prints a long double by way of a double.
template <class T>
concept PrintedInFull =
#ifdef _LIBCPP_VERSION
    std::numeric_limits<T>::digits <= std::numeric_limits<double>::digits;
#else
    true;
#endif

template <Real T>
std::string with_digits(const T& value, int digits) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(digits);
  text << value;
  return text.str();
}

/// With its trailing zeros, which count as digits.
template <Real T>
std::string significant_digits(const T& value, int digits) {
  const std::string text = value.str(digits, std::ios_base::showpoint);
  return text.substr(0, text.size() - (text.ends_with('.') ? 1 : 0));
}

/// Three significant digits, for messages.
template <Real T>
std::string brief(const T& value) {
  return with_digits(value, 3);
}

/// For libraries without from_chars for this type. Zero if the number is out of range.
template <std::floating_point T>
T read_by_stream(std::string_view number) {
  std::istringstream text{std::string(number)};
  text.imbue(std::locale::classic());
  T value = 0;
  text >> value;
  return text || abs(value) < std::numeric_limits<T>::min() ? value : 0;  // A subnormal may "fail".
}

}  // namespace detail

/// Decimal text that reads back as exactly this value.
template <Real T>
std::string to_text(const T& value) {
  if constexpr (requires { value.backend().word; }) {
    return value.str();
  } else if constexpr (!std::floating_point<T>) {
    return value.str(detail::PrecisionTraits<T>::digits_of(value) + 3);
  } else if constexpr (detail::PrintedInFull<T>) {
    std::array<char, 64> buffer{};
    return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
  } else {
    // The fewest digits that do, or Decimal(0.1L) would not be one tenth.
    std::string text;
    for (int count = digits<T>(); count <= std::numeric_limits<T>::max_digits10; ++count) {
      text = detail::with_digits(value, count);
      if (detail::read_by_stream<T>(text) == value) {
        break;
      }
    }
    return text;
  }
}

namespace detail {

/// The length of the unsigned number, such as 12, .5 or 1.5e-3, that starts the text; 0 if none.
inline std::size_t number_length(std::string_view text) {
  const auto skip_digits = [text](std::size_t from) {
    return std::min(text.find_first_not_of("0123456789", from), text.size());
  };
  const auto is_one_of = [text](std::size_t at, std::string_view characters) {
    return at < text.size() && characters.find(text[at]) != std::string_view::npos;
  };
  const std::size_t whole = skip_digits(0);
  const std::size_t end = is_one_of(whole, ".") ? skip_digits(whole + 1) : whole;
  if (whole == 0 && end <= 1) {
    return 0;
  }
  if (!is_one_of(end, "eE")) {
    return end;
  }
  const std::size_t exponent = end + (is_one_of(end + 1, "+-") ? 2 : 1);
  return skip_digits(exponent) > exponent ? skip_digits(exponent) : end;
}

/// Whether the text is such a number, with or without a sign, and nothing else.
inline bool is_a_decimal(std::string_view text) {
  text.remove_prefix(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
  return !text.empty() && number_length(text) == text.size();
}

}  // namespace detail

/// A number that is rounded only when it is used. A double is taken as the shortest decimal that
/// denotes it, so `Decimal(0.1).as<Quad>()` is one tenth to 33 digits.
class Decimal {
 public:
  // NOLINTBEGIN(google-explicit-constructor): a Decimal stands wherever a literal would.
  Decimal(std::string text) : text_(std::move(text)) {
    if (!detail::is_a_decimal(text_)) {
      throw InputError("'" + text_ + "' is not a finite decimal number");
    }
  }
  Decimal(const char* text) : Decimal(std::string(text)) {}

  template <std::integral Whole>
  Decimal(Whole value) : text_(std::to_string(value)) {}

  template <Real T>
  Decimal(const T& value) : Decimal(to_text(value)) {}
  // NOLINTEND(google-explicit-constructor)

  /// Throws InputError if the number overflows T, or underflows to zero.
  template <Real T>
  [[nodiscard]] T as() const;

  /// For the numbers with which the library calls a model's templates.
  template <detail::StandIn S>
  [[nodiscard]] S as() const {
    return S(as<detail::Plain<S>>());
  }

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] bool is_zero() const {
    return text_.find_first_of("123456789") >= text_.find_first_of("eE");
  }
  [[nodiscard]] bool is_negative() const { return text_.starts_with('-') && !is_zero(); }

 private:
  [[nodiscard]] std::string_view magnitude() const {
    return std::string_view(text_).substr(text_.starts_with('-') || text_.starts_with('+') ? 1 : 0);
  }

  /// Beyond every scalar; Boost's readers would let it wrap around.
  [[nodiscard]] bool has_a_vast_exponent() const {
    const std::size_t first = text_.find_first_of("123456789", text_.find_first_of("eE"));
    return first != std::string::npos && text_.size() - first > 18;
  }

  template <Real T>
  [[nodiscard]] T parse_magnitude() const {
    if constexpr (!std::floating_point<T>) {
      return T(std::string(magnitude()).c_str());
    } else if constexpr (requires(const char* at, T value) { std::from_chars(at, at, value); }) {
      T value = 0;  // Stays zero when out of range.
      std::from_chars(magnitude().data(), magnitude().data() + magnitude().size(), value);
      return value;
    } else {
      return detail::read_by_stream<T>(magnitude());
    }
  }

  std::string text_;
};

template <Real T>
T Decimal::as() const {
  if (is_zero()) {
    return T(0);
  }
  const T value = has_a_vast_exponent() ? T(0) : parse_magnitude<T>();
  if (!isfinite(value) || value == 0) {
    throw InputError(text_ + " is out of range at this precision");
  }
  return is_negative() ? T(-value) : value;
}

/// A state from literals, each read as a decimal: `state<Quad>({0.1, -3})`.
template <Real T>
Vector<T> state(std::initializer_list<Decimal> values) {
  Vector<T> z(std::ssize(values));
  std::ranges::transform(values, z.data(), [](const Decimal& value) { return value.as<T>(); });
  return z;
}

}  // namespace semiex
