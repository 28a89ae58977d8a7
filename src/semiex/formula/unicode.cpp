#include "semiex/formula/unicode.hpp"

#include <boost/locale/encoding_utf.hpp>
#include <boost/locale/utf.hpp>
#include <cstddef>

namespace semiex::detail {
namespace {

namespace utf = boost::locale::utf;
using namespace std::string_view_literals;

constexpr char32_t byte_order_mark = U'\uFEFF';
constexpr char32_t replacement = U'\uFFFD';

bool is_among(char32_t character, std::u32string_view set) {
  return set.find(character) != std::u32string_view::npos;
}

bool is_between(char32_t character, char32_t first, char32_t last) {
  return first <= character && character <= last;
}

template <class Unit>
std::basic_string<Unit> code_units(std::string_view bytes, bool big_endian) {
  std::basic_string<Unit> units;
  for (; bytes.size() >= sizeof(Unit); bytes.remove_prefix(sizeof(Unit))) {
    char32_t unit = 0;
    for (std::size_t k = 0; k < sizeof(Unit); ++k) {
      unit = unit << 8U | static_cast<unsigned char>(bytes[big_endian ? k : sizeof(Unit) - 1 - k]);
    }
    units.push_back(static_cast<Unit>(unit));
  }
  // Half a unit at the end must not vanish: the file was cut, perhaps within a number.
  units.append(bytes.empty() ? 0 : 1, static_cast<Unit>(replacement));
  return units;
}

char32_t from_windows_1252(char byte) {
  constexpr auto from_0x80 = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ"sv;
  const char32_t code = static_cast<unsigned char>(byte);
  return is_between(code, 0x80, 0x9F) ? from_0x80[code - 0x80] : code;
}

template <class Unit>
std::u32string code_points(std::basic_string_view<Unit> units) {
  std::u32string text;
  for (const auto* at = units.begin(); at != units.end();) {
    const auto* const start = at;
    char32_t character = utf::utf_traits<Unit>::decode(at, units.end());
    if (character == utf::illegal || character == utf::incomplete) {
      at = start + 1;
      character = sizeof(Unit) == 1 ? from_windows_1252(static_cast<char>(*start)) : replacement;
    }
    text.push_back(character);
  }
  return text;
}

std::u32string decode_any(std::string_view bytes) {
  const std::string mark = wide_mark_of(bytes);
  const bool is_big = !mark.starts_with('\xFF');
  if (mark.size() == 4) {
    return code_points<char32_t>(code_units<char32_t>(bytes, is_big));
  }
  return mark.empty() ? code_points<char>(bytes)
                      : code_points<char16_t>(code_units<char16_t>(bytes, is_big));
}

}  // namespace

std::string wide_mark_of(std::string_view bytes) {
  for (const std::string_view mark :
       {"\xFF\xFE\0\0"sv, "\0\0\xFE\xFF"sv, "\xFF\xFE"sv, "\xFE\xFF"sv}) {
    if (bytes.starts_with(mark)) {
      return std::string(mark);
    }
  }
  // Without a mark, UTF-16 shows by the zero byte of its first, ASCII, character.
  if (bytes.starts_with('\0')) {
    return "\xFE\xFF";
  }
  return bytes.size() > 1 && bytes[1] == '\0' ? "\xFF\xFE" : "";
}

std::u32string decode(std::string_view bytes) {
  std::u32string text;
  char32_t previous = 0;
  for (const char32_t character : decode_any(bytes)) {
    if (character != byte_order_mark && (character != U'\n' || previous != U'\r')) {
      text.push_back(character == U'\r' ? U'\n' : character);
    }
    previous = character;
  }
  if (text.ends_with(U'\x1A')) {  // The end-of-file mark of DOS.
    text.pop_back();
  }
  return text;
}

std::u32string decode_line(std::string_view bytes) {
  return decode("  " + std::string(bytes)).substr(2);
}

std::string to_utf8(std::u32string_view text) {
  return boost::locale::conv::utf_to_utf<char>(text.data(), text.data() + text.size());
}

char32_t plain(char32_t character) {
  if (character < 0x80) {
    return character;
  }
  constexpr char32_t italic_capital_a = U'\U0001D434';
  constexpr char32_t italic_small_a = U'\U0001D44E';
  if (is_between(character, italic_capital_a, italic_small_a + 25)) {
    return character < italic_small_a ? U'A' + (character - italic_capital_a)
                                      : U'a' + (character - italic_small_a);
  }
  if (is_between(character, U'\u2000', U'\u200B')) {
    return U' ';
  }
  // The first of each group is the meaning of the rest.
  for (const std::u32string_view group :
       {U"-−–‐‑"sv, U"*×·⋅∗∙"sv, U"/÷∕⁄"sv, U"\"“”„"sv, U"'‘’"sv, U" \u00A0\u202F\u205F\u3000"sv,
        U"^ˆ"sv, U"hℎ"sv, U"π\U0001D70B"sv}) {
    if (is_among(character, group)) {
      return group.front();
    }
  }
  return character;
}

bool is_digit(char32_t character) { return is_between(character, U'0', U'9'); }

bool starts_name(char32_t character) {
  const bool accented = is_between(character, U'À', U'ſ') && !is_among(character, U"×÷");
  return is_between(character, U'a', U'z') || is_between(character, U'A', U'Z') || accented ||
         is_between(character, U'Α', U'ϵ') || is_among(character, U"_µℏℓ");
}

bool continues_name(char32_t character) {
  return starts_name(character) || is_digit(character) || is_between(character, U'₀', U'₉');
}

bool is_control(char32_t character) {
  return character < U' ' || is_between(character, 0x7F, 0x9F);
}

}  // namespace semiex::detail
