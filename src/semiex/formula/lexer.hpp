#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "semiex/formula/source.hpp"

namespace semiex::detail {

struct Token {
  enum class Kind : std::uint8_t { number, name, superscript, symbol, end };

  Kind kind;
  std::string text;  ///< A superscript's is in ordinary digits, π is "pi", and ** is "^".
  std::uint32_t offset;

  [[nodiscard]] bool is(std::string_view symbol) const {
    return kind == Kind::symbol && text == symbol;
  }
};

/// Splits a formula into tokens, one at a time. Throws InputError at a character that has no place.
class Lexer {
 public:
  explicit Lexer(const Snippet& formula);

  [[nodiscard]] const Token& peek() const { return next_; }
  Token take();
  bool take_if(std::string_view symbol);

 private:
  Token scan();
  std::string scan_superscript();
  std::string scan_symbol();

  const Snippet* formula_;
  std::string ascii_;  // One byte for each character, with '?' for all that are not ASCII.
  std::size_t at_ = 0;
  Token next_;
};

}  // namespace semiex::detail
