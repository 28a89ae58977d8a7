#include "semiex/formula/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <numeric>
#include <utility>

#include "semiex/formula/unicode.hpp"
#include "semiex/numeric/input_error.hpp"

namespace semiex::detail {
namespace {

/// Control characters would move the caret, or command the terminal.
std::string printable(std::u32string text) {
  std::ranges::replace_if(text, is_control, U' ');
  return to_utf8(text);
}

/// Insertions, deletions and replacements, of which a change of case counts for none.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto lower = [](char c) { return std::tolower(static_cast<unsigned char>(c)); };
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char from : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (lower(from) == lower(b[j - 1]) ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

void Source::fail(std::size_t offset, const std::string& message) const {
  throw InputError(located(offset, message));
}

std::string Source::located(std::size_t offset, const std::string& message) const {
  constexpr std::size_t context = 60;
  offset = std::min(offset, text.size());
  const std::u32string_view before = std::u32string_view(text).substr(0, offset);
  const std::size_t line_start = before.rfind(U'\n') + 1;  // npos + 1 is 0.
  const std::size_t line_end = std::min(text.find(U'\n', offset), text.size());
  const std::size_t shown = offset - std::min(offset - line_start, context);
  return fmt::format("{}:{}:{}: {}\n  {}\n  {}^", name, std::ranges::count(before, U'\n') + 1,
                     offset - line_start + 1, message,
                     printable(text.substr(shown, std::min(line_end, offset + context) - shown)),
                     std::string(offset - shown, ' '));
}

Snippet Snippet::of(std::string name, std::string_view utf8) {
  std::u32string text = decode_line(utf8);
  auto source = std::make_shared<const Source>(Source{std::move(name), text});
  std::ranges::transform(text, text.begin(), plain);
  return {.text = std::move(text), .source = std::move(source), .verbatim = std::string(utf8)};
}

std::string Snippet::utf8() const { return to_utf8(text); }

std::string Snippet::keyword() const { return as_keyword(utf8()); }

std::string as_keyword(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  std::string word(text.substr(0, text.find_last_not_of(' ') + 1));
  std::ranges::transform(word, word.begin(), [](unsigned char c) {
    return c == '_' || c == ' ' ? '-' : static_cast<char>(std::tolower(c));
  });
  return word;
}

Snippet Snippet::part(std::size_t from, std::size_t to) const {
  to = std::min(to, text.size());
  from = std::min(text.find_first_not_of(U' ', from), to);
  while (to > from && text[to - 1] == U' ') {
    --to;
  }
  return {text.substr(from, to - from), source, begin + from};
}

std::vector<Snippet> Snippet::split(char32_t separator) const {
  std::vector<Snippet> items;
  std::size_t from = 0;
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    depth += int{text[at] == U'(' || text[at] == U'['} - int{text[at] == U')' || text[at] == U']'};
    if (text[at] == separator && depth == 0) {
      items.push_back(part(std::exchange(from, at + 1), at));
    }
  }
  items.push_back(part(from));
  return items;
}

void Snippet::fail(const std::string& message, std::size_t offset) const {
  throw InputError(located(message, offset));
}

std::string Snippet::located(const std::string& message, std::size_t offset) const {
  const std::u32string& raw = source->text;
  std::size_t at = begin;
  while (at + 1 < raw.size()) {
    const bool escape = has_escapes && raw[at] == U'\\';
    if (escape && raw[at + 1] <= U' ') {  // A backslash that ends a line hides the space after it.
      at = std::min(raw.find_first_not_of(U" \t\n", at + 1), raw.size());
    } else if (offset == 0) {
      break;
    } else {
      const std::size_t digits = raw[at + 1] == U'u' ? 4 : 0;
      at += escape ? 2 + digits : 1;
      --offset;
    }
  }
  return source->located(at + offset, message);
}

std::string suggestion(std::string_view word, const std::vector<std::string>& known) {
  constexpr std::size_t longest_compared = 64;
  std::size_t least = std::min({2 + word.size() / 4, word.size(), std::size_t{4}});
  std::string nearest;
  for (const std::string& candidate : known) {
    if (std::max(word.size(), candidate.size()) <= longest_compared) {
      if (const std::size_t distance = edit_distance(word, candidate); distance < least) {
        least = distance;
        nearest = candidate;
      }
    }
  }
  return nearest.empty() ? "" : "; did you mean '" + nearest + "'?";
}

std::string quoted_briefly(std::string_view utf8) {
  constexpr std::size_t longest = 40;
  const std::u32string text = decode_line(utf8);
  return "'" + printable(text.substr(0, longest)) + (text.size() > longest ? "...'" : "'");
}

}  // namespace semiex::detail
