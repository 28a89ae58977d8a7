#pragma once

// Users' text with its origin, so that every error can show the file, the line and a caret.

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace semiex::detail {

/// A file, or the value of an option.
struct Source {
  std::string name;
  std::u32string text;

  /// With the line that holds `offset`, and a caret under it.
  [[nodiscard]] std::string located(std::size_t offset, const std::string& message) const;
  /// Throws that as an InputError.
  [[noreturn]] void fail(std::size_t offset, const std::string& message) const;
};

/// A key or a value within a source, with typeset characters made plain.
struct Snippet {
  std::u32string text;
  std::shared_ptr<const Source> source;
  std::size_t begin = 0;     ///< Where the text starts in the source.
  bool has_escapes = false;  ///< Whether backslashes in the source were resolved.
  /// In UTF-8, with nothing made plain: for text that is no formula, such as the name of a file.
  std::string verbatim{};

  /// The whole of a text that stands by itself.
  static Snippet of(std::string name, std::string_view utf8);

  [[nodiscard]] std::string utf8() const;
  /// As a choice among keywords: in lower case, with '-' for '_' or a space.
  [[nodiscard]] std::string keyword() const;
  /// A part of a text that has no escapes, less the spaces around it.
  [[nodiscard]] Snippet part(std::size_t from, std::size_t to = std::u32string::npos) const;
  /// The parts between those of the separators that are outside brackets.
  [[nodiscard]] std::vector<Snippet> split(char32_t separator = U',') const;

  /// The message after the file and the line, and then that line with a caret.
  [[nodiscard]] std::string located(const std::string& message, std::size_t offset = 0) const;
  /// Throws that as an InputError.
  [[noreturn]] void fail(const std::string& message, std::size_t offset = 0) const;
};

/// What Snippet::keyword() makes of a text.
std::string as_keyword(std::string_view text);

/// "; did you mean 'x'?" for the nearest of the known words, or nothing if none is near.
std::string suggestion(std::string_view word, const std::vector<std::string>& known);

/// The text in single quotes, shortened if it is long.
std::string quoted_briefly(std::string_view utf8);

}  // namespace semiex::detail
