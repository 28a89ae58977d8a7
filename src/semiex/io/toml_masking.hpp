#pragma once

// toml++ would round a bare number to double, and refuses one of many digits. So it is shown the
// file with each number replaced by a 0, and the digits are read from the same place in the source.

#include <cstddef>
#include <string>
#include <string_view>

#include "semiex/formula/source.hpp"

namespace semiex::detail {

/// The length of the bare word, such as a key or a number, that starts the text.
std::size_t bare_length(std::u32string_view text);

/// The same text, character for character, but with bare numbers masked and comments blanked.
/// `source` is for errors.
std::u32string mask_numbers(std::u32string text, const Source& source);

}  // namespace semiex::detail
