#pragma once

#include <string>
#include <string_view>

namespace semiex::detail {

/// Reads bytes as people save them: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and
/// with any line ending. Bytes that are not UTF-8 are taken as Windows-1252, which covers Latin-1.
std::u32string decode(std::string_view bytes);

/// The byte-order mark of the UTF-16 or UTF-32 that a file begins in, whether it has one or not;
/// empty for any other encoding.
std::string wide_mark_of(std::string_view bytes);

/// Decodes a name or a value, which is never UTF-16 whatever its first bytes.
std::u32string decode_line(std::string_view bytes);

std::string to_utf8(std::u32string_view text);

/// The ASCII meaning of a typeset character, such as − × · “ or a no-break space; else itself.
char32_t plain(char32_t character);

bool is_digit(char32_t character);
bool starts_name(char32_t character);
bool continues_name(char32_t character);
bool is_control(char32_t character);

}  // namespace semiex::detail
