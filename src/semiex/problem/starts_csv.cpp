// Reads the starts of an ensemble from a CSV: once to check all of it, and then row by row.

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <string_view>

#include "semiex/formula/unicode.hpp"
#include "semiex/numeric/checksum.hpp"
#include "semiex/problem/line_reader.hpp"
#include "semiex/problem/starts.hpp"

namespace semiex::detail {
namespace {

using Cells = std::vector<std::string>;
using IsKnown = std::function<bool(const std::string&)>;

Cells cells_of(std::u32string_view line, char32_t separator) {
  std::vector<std::u32string> cells(1);
  bool is_quoted = false;
  for (const char32_t written : line) {
    const char32_t character = plain(written);
    if (character == U'"') {
      is_quoted = !is_quoted;
    } else if (character == separator && !is_quoted) {
      cells.emplace_back();
    } else {
      cells.back() += character;
    }
  }
  Cells trimmed;
  for (const std::u32string& cell : cells) {
    const std::size_t first = std::min(cell.find_first_not_of(U" \t"), cell.size());
    trimmed.push_back(to_utf8(cell.substr(first, cell.find_last_not_of(U" \t") + 1 - first)));
  }
  return trimmed;
}

bool is_a_number(std::string_view text) {
  text.remove_prefix(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
  return !text.empty() && number_length(text) == text.size();
}

/// The space tells it from a spreadsheet's #DIV/0! or #N/A, whose row must not vanish.
bool is_a_comment(std::string_view cell) { return cell == "#" || cell.starts_with("# "); }

/// As in 1,234 or 1.234.
bool may_group_thousands(std::string_view text) {
  text.remove_prefix(text.starts_with('-') ? 1 : 0);
  const std::size_t mark = text.find_first_of(",.");
  return mark >= 1 && mark <= 3 && text[0] != '0' && text.size() == mark + 4 &&
         text.find_first_of("eE") == std::string_view::npos;
}

class StartsFile {
 public:
  StartsFile(const std::string& path, const IsKnown& is_known) : path_(path), lines_(path) {
    find_heading(is_known);
  }

  [[nodiscard]] Cells names() const {
    Cells names = heading_;
    std::erase(names, "");
    return names;
  }

  std::optional<Slots> next() {
    while (const std::optional<std::u32string> line = lines_.next()) {
      const Cells cells = cells_of(*line, separator_);
      if (!std::ranges::all_of(cells, &std::string::empty) && !is_a_comment(cells.front())) {
        return values_of(cells);
      }
    }
    return std::nullopt;
  }

  /// When all rows have been read.
  void check_marks() const {
    if (!with_a_comma_.empty() && !with_a_point_.empty()) {
      throw InputError(
          fmt::format("{} has numbers with a comma, as {}, and with a point, as {}; use "
                      "one for decimals, and nothing between thousands",
                      path_, with_a_comma_, with_a_point_));
    }
    // Semicolons between the columns go with decimal commas, and all else with points.
    const bool expects_commas = separator_ == U';' && heading_.size() > 1;
    const std::string& odd = expects_commas ? with_a_point_ : with_a_comma_;
    if (!odd.empty() && marks_may_group_) {
      throw InputError(
          fmt::format("in {}, the {} of {} may be a decimal one or stand between thousands; save "
                      "the numbers ungrouped, with a decimal point and commas between the columns",
                      path_, expects_commas ? "point" : "comma", odd));
    }
  }

  void rewind() {
    for (lines_.rewind(); lines_.number() < heading_line_ && lines_.next();) {
    }
  }

 private:
  /// It is the first row with nothing but known names. A title may stand above it.
  void find_heading(const IsKnown& is_known) {
    constexpr std::int64_t furthest = 1000;
    std::ptrdiff_t most_known = -1;
    std::string doubt = "it has no heading; the first row must name parameters or variables";
    for (auto line = lines_.next(); line && lines_.number() < furthest; line = lines_.next()) {
      // With one column, a comma is a decimal one.
      for (const char32_t separator : {U';', U'\t', U','}) {
        heading_ = cells_of(*line, separator);
        const Cells named = names();
        const auto unknown = std::ranges::find_if_not(named, is_known);
        if (!named.empty() && unknown == named.end()) {
          separator_ = separator;
          heading_line_ = lines_.number();
          return;
        }
        const auto known = std::ranges::count_if(named, is_known);
        if (!named.empty() && known >= most_known && starts_name(decode_line(*unknown)[0])) {
          most_known = known;
          doubt = fmt::format("in line {}, {} is neither a parameter nor a variable",
                              lines_.number(), quoted_briefly(*unknown));
        }
      }
    }
    throw InputError(path_ + ": " + doubt);
  }

  Slots values_of(Cells cells) {
    cells.resize(std::max(cells.size(), heading_.size()));
    Slots values;
    for (std::size_t k = 0; k < cells.size(); ++k) {
      if (k < heading_.size() && !heading_[k].empty()) {
        values.push_back(number_in(cells[k], heading_[k]));
      } else if (!cells[k].empty()) {
        const char* const of_commas =
            separator_ == U',' ? "; with decimal commas, separate by semicolons" : "";
        fail(fmt::format("{} is in column {}, which has no heading{}", quoted_briefly(cells[k]),
                         k + 1, k == 0 ? "; save the table without its row numbers" : of_commas));
      }
    }
    return values;
  }

  Decimal number_in(const std::string& cell, const std::string& name) {
    std::string text = cell;
    std::ranges::replace(text, ',', '.');
    if (!is_a_number(text)) {
      fail(cell.empty() ? "the value of " + name + " is missing"
                        : quoted_briefly(cell) + ", for " + name + ", is not a plain number");
    }
    if (text.find('.') != std::string::npos) {
      (text == cell ? with_a_point_ : with_a_comma_) = cell;
      marks_may_group_ = marks_may_group_ && may_group_thousands(cell);
    }
    return text;
  }

  [[noreturn]] void fail(const std::string& message) const {
    throw InputError(fmt::format("{}:{}: {}", path_, lines_.number(), message));
  }

  std::string path_;
  LineReader lines_;
  Cells heading_;
  char32_t separator_ = U',';
  std::int64_t heading_line_ = 0;
  std::string with_a_comma_;  // Examples.
  std::string with_a_point_;
  bool marks_may_group_ = true;
};

}  // namespace

Starts starts_in(const std::string& path, const IsKnown& is_known) {
  const auto file = std::make_shared<StartsFile>(path, is_known);
  Starts starts{file->names()};
  Checksum checksum;
  for (; const std::optional<Slots> values = file->next(); ++starts.count) {
    for (const Decimal& value : *values) {
      checksum.add(value.text() + ' ');
    }
  }
  file->check_marks();
  if (starts.count == 0) {
    throw InputError(path + " has no row under its heading");
  }
  file->rewind();
  starts.checksum = checksum.value();
  starts.next = [file, path] {
    std::optional<Slots> values = file->next();
    if (!values) {
      throw InputError(path + " has become shorter since the ensemble began");
    }
    return *std::move(values);
  };
  return starts;
}

}  // namespace semiex::detail
