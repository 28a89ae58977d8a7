#include "semiex/formula/lexer.hpp"

#include <algorithm>
#include <string_view>
#include <utility>

#include "semiex/formula/unicode.hpp"
#include "semiex/numeric/decimal.hpp"

namespace semiex::detail {
namespace {

constexpr std::u32string_view superscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
constexpr std::string_view superscript_meanings = "0123456789-";

std::string one_byte_each(std::u32string_view text) {
  std::string bytes(text.size(), '?');
  std::ranges::transform(text, bytes.begin(),
                         [](char32_t c) { return c < 0x80 ? static_cast<char>(c) : '?'; });
  return bytes;
}

std::string advice_on(char32_t character) {
  if (std::u32string_view(U"[]{}").find(character) != std::u32string_view::npos) {
    return "; use round brackets";
  }
  if (character == U'=') {
    return "; write only the right-hand side";
  }
  if (character == U'|') {
    return "; write abs(x) for |x|";
  }
  return character == U'√' ? "; write sqrt(x)" : "";
}

}  // namespace

Lexer::Lexer(const Snippet& formula)
    : formula_(&formula), ascii_(one_byte_each(formula.text)), next_(scan()) {}

Token Lexer::take() { return std::exchange(next_, scan()); }

Token Lexer::scan() {
  const std::u32string_view text = formula_->text;
  at_ = std::min(ascii_.find_first_not_of(" \t\n\r", at_), text.size());
  const std::size_t start = at_;
  if (start == text.size()) {
    return {Token::Kind::end, "", text.find_last_not_of(U" \t\n\r") + 1};
  }
  const std::string_view rest = std::string_view(ascii_).substr(start);
  if (const std::size_t length = number_length(rest); length > 0) {
    at_ += length;
    return {Token::Kind::number, std::string(rest.substr(0, length)), start};
  }
  if (starts_name(text[start])) {
    while (at_ < text.size() && continues_name(text[at_])) {
      ++at_;
    }
    const std::string word = to_utf8(text.substr(start, at_ - start));
    return {Token::Kind::name, word == "π" ? "pi" : word, start};
  }
  if (superscripts.find(text[start]) != std::u32string_view::npos) {
    return {Token::Kind::superscript, scan_superscript(), start};
  }
  if (std::string_view("+-*/^(),").find(rest[0]) == std::string_view::npos) {
    formula_->fail("a formula cannot hold " + quoted_briefly(to_utf8(text.substr(start, 1))) +
                       advice_on(text[start]),
                   start);
  }
  const bool double_star = rest.starts_with("**");
  at_ += double_star ? 2 : 1;
  return {Token::Kind::symbol, double_star ? "^" : std::string(1, rest[0]), start};
}

std::string Lexer::scan_superscript() {
  const std::size_t start = at_;
  std::string exponent;
  for (; at_ < ascii_.size(); ++at_) {
    const std::size_t which = superscripts.find(formula_->text[at_]);
    if (which == std::u32string_view::npos) {
      break;
    }
    exponent += superscript_meanings[which];
  }
  if (exponent == "-" || exponent.find('-', 1) != std::string::npos) {
    formula_->fail("a superscript must be a whole number; write x^(...) for other powers", start);
  }
  return exponent;
}

}  // namespace semiex::detail
