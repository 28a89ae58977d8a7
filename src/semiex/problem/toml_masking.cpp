#include "semiex/problem/toml_masking.hpp"

#include <algorithm>
#include <utility>

#include "semiex/formula/unicode.hpp"
#include "semiex/numeric/decimal.hpp"

namespace semiex::detail {
namespace {

/// toml++ recurses once for each level of a dotted key, without a limit of its own.
constexpr int most_levels = 16;

constexpr char32_t spare_plane = 0xD0000;
constexpr char32_t plane_size = 0x10000;

bool is_bare_number(std::u32string_view word) {
  std::string digits =
      to_utf8(word.substr(word.starts_with(U'-') || word.starts_with(U'+') ? 1 : 0));
  if (digits.starts_with('_')) {
    return false;
  }
  std::erase(digits, '_');
  return !digits.empty() && number_length(digits) == digits.size();
}

class Masker {
 public:
  Masker(const Source& source, Quotes quotes)
      : text_(source.text), source_(&source), quotes_(quotes) {
    std::ranges::transform(text_, text_.begin(), plain);
  }

  std::u32string run() && {
    while (at_ < text_.size()) {
      const char32_t character = text_[at_];
      if (character == U'"' || character == U'\'') {
        skip_string();
      } else if (character == U'#' || is_at_fence()) {
        blank(std::min(text_.find(U'\n', at_), text_.size()) - at_);
      } else if (const std::size_t length = bare_length(rest()); length > 0) {
        bare_word(length);
      } else {
        punctuation(character);
      }
    }
    for (char32_t& character : text_) {
      character += character >= 0x80 && character < plane_size ? spare_plane : 0;
    }
    return std::move(text_);
  }

 private:
  [[nodiscard]] std::u32string_view rest() const { return std::u32string_view(text_).substr(at_); }

  void blank(std::size_t length) {
    text_.replace(at_, length, length, U' ');
    at_ += length;
  }

  /// A line such as ```toml, which comes along when a file is copied from a page.
  [[nodiscard]] bool is_at_fence() const {
    if (!rest().starts_with(U"```") && !rest().starts_with(U"~~~")) {
      return false;
    }
    const std::size_t before = std::u32string_view(text_).substr(0, at_).find_last_not_of(U" \t");
    return before == std::u32string::npos || text_[before] == U'\n';
  }

  [[nodiscard]] bool is_typeset(std::size_t at) const { return source_->text[at] != text_[at]; }

  [[nodiscard]] bool ends_string(std::u32string_view delimiter, bool opened_typeset) const {
    if (!rest().starts_with(delimiter)) {
      return false;
    }
    const bool in_a_word = rest().size() > 1 && continues_name(rest()[1]);
    return quotes_ == Quotes::all || !is_typeset(at_) || (opened_typeset && !in_a_word);
  }

  void skip_string() {
    const char32_t quote = text_[at_];
    const bool opened_typeset = is_typeset(at_);
    const std::u32string triple(3, quote);
    const std::u32string delimiter = rest().starts_with(triple) ? triple : triple.substr(2);
    at_ += delimiter.size();
    while (at_ < text_.size() && !ends_string(delimiter, opened_typeset)) {
      if (quote == U'"' && text_[at_] == U'\\') {
        // Any spaces too, which may stand before the end of the line.
        at_ = std::max(at_ + 2, std::min(text_.find_first_not_of(U' ', at_ + 1), text_.size()));
      } else {
        text_[at_] = source_->text[at_];
        ++at_;
      }
    }
    at_ = std::min(at_ + delimiter.size(), text_.size());
    // Up to two more quotes belong to a multi-line string.
    for (int extra = 0; extra < 2 && delimiter == triple && rest().starts_with(quote); ++extra) {
      ++at_;
    }
  }

  void bare_word(std::size_t length) {
    const std::u32string_view word = rest().substr(0, length);
    if (in_value_ && is_bare_number(word)) {
      text_[at_++] = U'0';
      blank(length - 1);
      return;
    }
    levels_ += static_cast<int>(std::ranges::count(word, U'.'));
    if (levels_ > most_levels) {
      source_->fail(at_, "too many dots: a key cannot be this deep, and a formula needs quotes");
    }
    at_ += length;
  }

  void punctuation(char32_t character) {
    if (character == U'=') {
      in_value_ = true;
    } else if (character == U'{' || (character == U'[' && in_value_)) {
      open_.push_back(character);
      in_value_ = character == U'[';
    } else if ((character == U'}' || character == U']') && !open_.empty()) {
      open_.pop_back();
    } else if (character == U',' || (character == U'\n' && open_.empty())) {
      in_value_ = open_.ends_with(U'[');
      levels_ = 0;
    }
    ++at_;
  }

  std::u32string text_;
  const Source* source_;
  Quotes quotes_;
  std::size_t at_ = 0;
  std::u32string open_;  // The brackets of lists and inline tables.
  bool in_value_ = false;
  int levels_ = 0;
};

}  // namespace

std::size_t bare_length(std::u32string_view text) {
  return std::min(text.find_first_of(U" \t\n\"'#=,[]{}"), text.size());
}

char32_t unmasked(char32_t character) {
  return character >= spare_plane && character < spare_plane + plane_size ? character - spare_plane
                                                                          : character;
}

std::u32string mask_for_toml(const Source& source, Quotes quotes) {
  return Masker(source, quotes).run();
}

}  // namespace semiex::detail
