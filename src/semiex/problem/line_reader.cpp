#include "semiex/problem/line_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <system_error>
#include <utility>

#include "semiex/formula/unicode.hpp"
#include "semiex/numeric/input_error.hpp"

namespace semiex::detail {
namespace {

constexpr std::size_t block_size = std::size_t{1} << 16U;
constexpr std::size_t longest_line = std::size_t{16} << 20U;
constexpr std::size_t longest_pipe = std::size_t{256} << 20U;

/// False at the end.
bool append_block(std::istream& from, const std::string& path, std::string& to) {
  const std::size_t before = to.size();
  to.resize(before + block_size);
  to.resize(before + static_cast<std::size_t>(from.read(&to[before], block_size).gcount()));
  if (!from && !from.eof()) {
    throw InputError(
        fmt::format("cannot read {}: {}", path, std::generic_category().message(errno)));
  }
  return to.size() > before;
}

}  // namespace

LineReader::LineReader(std::string path)
    : path_(std::move(path)), bytes_(std::make_unique<std::ifstream>(path_, std::ios::binary)) {
  if (std::error_code ignored; std::filesystem::is_other(path_, ignored)) {
    std::string all;  // A pipe cannot be read twice.
    while (append_block(*bytes_, path_, all)) {
      if (all.size() > longest_pipe) {
        throw InputError(path_ +
                         " is past the size limit of 256 MiB for a pipe; save it as a file");
      }
    }
    bytes_ = std::make_unique<std::istringstream>(all);
  }
  append_block(*bytes_, path_, undecoded_);
  mark_ = wide_mark_of(undecoded_);
}

void LineReader::rewind() {
  bytes_->clear();
  bytes_->seekg(0);
  undecoded_.clear();
  text_.clear();
  at_ = 0;
  number_ = 0;
}

std::optional<std::u32string> LineReader::next() {
  if (at_ >= text_.size() && !refill()) {
    return std::nullopt;
  }
  const std::size_t end = std::min(text_.find(U'\n', at_), text_.size());
  const std::size_t first = std::exchange(at_, end + 1);
  ++number_;
  return text_.substr(first, end - first);
}

bool LineReader::refill() {
  std::size_t end = end_of_whole_lines();
  while (end == 0) {
    if (undecoded_.size() > longest_line) {
      throw InputError(path_ + " has a line past the size limit of 16 MiB");
    }
    if (!append_block(*bytes_, path_, undecoded_)) {
      end = undecoded_.size();
      break;
    }
    end = end_of_whole_lines();
  }
  const std::string lines = undecoded_.substr(0, end);
  undecoded_.erase(0, end);
  text_ = mark_.empty() ? decode_line(lines) : decode(mark_ + lines);
  at_ = 0;
  return end > 0;
}

/// A carriage return at the very end may have its line feed still to come.
std::size_t LineReader::end_of_whole_lines() const {
  const std::size_t width = std::max<std::size_t>(mark_.size(), 1);
  const auto unit = [&](char character) {
    std::string bytes(width, '\0');
    (mark_.starts_with('\xFF') ? bytes.front() : bytes.back()) = character;
    return bytes;
  };
  const std::size_t whole = undecoded_.size() / width * width;
  for (std::size_t end = whole; end > 0; end -= width) {
    const std::string last = undecoded_.substr(end - width, width);
    if (last == unit('\n') || (last == unit('\r') && end < whole)) {
      return end;
    }
  }
  return 0;
}

}  // namespace semiex::detail
