#pragma once

// toml++ would round a bare number to double, and refuses one of many digits. So it is shown the
// file with each number replaced by a 0, and the digits are read from the same place in the source.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "semiex/formula/source.hpp"

namespace semiex::detail {

/// The length of the bare word, such as a key or a number, that starts the text.
std::size_t bare_length(std::u32string_view text);

/// toml++ 3.3 reaches undefined behaviour on many letters beyond ASCII, Greek among them. They are
/// masked by a move to an unassigned plane of Unicode, which this undoes.
char32_t unmasked(char32_t character);

/// Which typeset quotes end a string.
enum class Quotes : std::uint8_t {
  all,    ///< Each stands for the straight one, as where a word processor has changed some.
  paired  ///< Only one that answers a typeset quote, and is no apostrophe as in Kepler’s.
};

/// The source, character for character, with bare numbers and such letters masked, and comments and
/// Markdown fences blanked. Typeset characters are made plain, except within strings.
std::u32string mask_for_toml(const Source& source, Quotes quotes);

}  // namespace semiex::detail
