#pragma once

#include <cstddef>
#include <cstdint>
#include <istream>
#include <memory>
#include <optional>
#include <string>

namespace semiex::detail {

/// The lines of a text file in any encoding that decode() knows, a block at a time.
class LineReader {
 public:
  /// Throws InputError, here and later, if the file cannot be read.
  explicit LineReader(std::string path);

  std::optional<std::u32string> next();
  /// Of the last line, from 1.
  [[nodiscard]] std::int64_t number() const { return number_; }
  void rewind();

 private:
  bool refill();
  [[nodiscard]] std::size_t end_of_whole_lines() const;

  std::string path_;
  std::unique_ptr<std::istream> bytes_;
  std::string mark_;  // Of the byte order, if the units are wider than a byte.
  std::string undecoded_;
  std::u32string text_;
  std::size_t at_ = 0;
  std::int64_t number_ = 0;
};

}  // namespace semiex::detail
