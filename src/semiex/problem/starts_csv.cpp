// Reads the starts of an ensemble from a CSV: once to check all of it, and then row by row.

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <string_view>

#include "semiex/formula/definitions.hpp"
#include "semiex/formula/unicode.hpp"
#include "semiex/numeric/checksum.hpp"
#include "semiex/problem/csv_record.hpp"
#include "semiex/problem/line_reader.hpp"
#include "semiex/problem/starts.hpp"

namespace semiex::detail {
namespace {

using IsKnown = std::function<bool(const std::string&)>;

Cells cells_of(std::u32string_view line, char32_t separator) {
  CsvRecord record(separator);
  record.add_line(line);
  return record.cells();
}

std::string with_points(std::string text) {
  std::ranges::replace(text, ',', '.');
  return text;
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

/// A column that is named after nothing in the problem.
struct Remarks {
  std::string name;
  std::int64_t texts = 0;
  std::int64_t numbers = 0;
};

class StartsFile {
 public:
  StartsFile(const std::string& path, const IsKnown& is_known) : path_(path), lines_(path) {
    find_heading(is_known);
    for (std::size_t k = 0; k < heading_.size(); ++k) {
      if (!heading_[k].empty() && !is_known(heading_[k])) {
        remarks_[k] = {std::exchange(heading_[k], "")};
      }
    }
    rewind();
  }

  [[nodiscard]] Cells names() const {
    Cells names = heading_;
    std::erase(names, "");
    return names;
  }

  std::optional<RuntimeParameters> next() {
    while (const std::optional<Cells> cells = next_row()) {
      if (std::ranges::all_of(*cells, &std::string::empty)) {
        continue;
      }
      if (!is_a_comment(cells->front())) {
        return values_of(*cells);
      }
      if (remarks_.contains(0) &&
          has_a_value_under_the_heading(*cells, [](const auto&) { return true; })) {
        fail(
            "this may be a comment, or a row whose remark begins with '#'; remove the '#' or the "
            "row");
      }
    }
    return std::nullopt;
  }

  /// Throws InputError if a heading is nearly one of `known`.
  void refuse_mistyped_names(const std::vector<std::string>& known) const {
    for (const auto& [column, remarks] : remarks_) {
      if (const std::string nearest = suggestion(remarks.name, known); !nearest.empty()) {
        refuse(remarks, nearest);
      }
      const std::string before_a_unit = as_keyword(remarks.name.substr(0, remarks.name.find(" (")));
      if (const auto same = std::ranges::find(known, before_a_unit, as_keyword);
          same != known.end()) {
        refuse(remarks, "; did you mean '" + *same + "'?");
      }
    }
  }

  /// When all rows have been read. A column that is mostly numbers was meant to be used.
  [[nodiscard]] std::vector<std::string> notes_on_remarks() const {
    std::vector<std::string> notes;
    for (const auto& [column, remarks] : remarks_) {
      if (remarks.numbers > remarks.texts) {
        refuse(remarks, "; only a column of remarks is passed over, and this has numbers");
      }
      notes.push_back(fmt::format(
          "in {}, the column {} is neither a parameter nor a variable, and is passed over", path_,
          quoted_briefly(remarks.name)));
    }
    return notes;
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
  /// It is the first row with nothing but known names, or else the one with most of them and no
  /// number. A title may stand above it. The search ends at the first row of values under one.
  void find_heading(const IsKnown& is_known) {
    constexpr std::int64_t furthest = 1000;
    const auto is_a_value = [](const std::string& cell) { return is_a_decimal(with_points(cell)); };
    std::ptrdiff_t most_known = 0;
    std::string doubt = "it has no heading; the first row must name parameters or variables";
    for (auto line = lines_.next(); line && lines_.number() < furthest; line = lines_.next()) {
      if (most_known > 0 && has_a_value_under_the_heading(cells_of(*line, separator_), is_known)) {
        return;
      }
      // With one column, a comma is a decimal one.
      for (const char32_t separator : {U';', U'\t', U','}) {
        const Cells cells = cells_of(*line, separator);
        Cells named = cells;
        std::erase(named, "");
        const auto known = std::ranges::count_if(named, is_known);
        const auto unknown = std::ranges::find_if_not(named, is_known);
        const bool may_head = known >= most_known && std::ranges::none_of(named, is_a_value) &&
                              !is_a_comment(cells[0]);
        if (known > 0 && (unknown == named.end() || may_head)) {
          most_known = known;
          heading_ = cells;
          separator_ = separator;
          heading_line_ = lines_.number();
          if (unknown == named.end()) {
            return;
          }
        } else if (unknown != named.end() && starts_name(decode_line(*unknown)[0])) {
          doubt = fmt::format("in line {}, {} is neither a parameter nor a variable",
                              lines_.number(), quoted_briefly(*unknown));
        }
      }
    }
    if (most_known == 0) {
      throw InputError(path_ + ": " + doubt);
    }
  }

  [[nodiscard]] bool has_a_value_under_the_heading(const Cells& cells,
                                                   const IsKnown& counts) const {
    for (std::size_t k = 0; k < std::min(cells.size(), heading_.size()); ++k) {
      if (!heading_[k].empty() && counts(heading_[k]) && is_a_decimal(with_points(cells[k]))) {
        return true;
      }
    }
    return false;
  }

  [[noreturn]] void refuse(const Remarks& remarks, const std::string& advice) const {
    throw InputError(fmt::format("{}: in line {}, {} is neither a parameter nor a variable{}",
                                 path_, heading_line_, quoted_briefly(remarks.name), advice));
  }

  std::optional<Cells> next_row() {
    constexpr std::int64_t most_lines = 1000;
    std::optional<std::u32string> line = lines_.next();
    if (!line) {
      return std::nullopt;
    }
    const std::int64_t first = lines_.number();
    CsvRecord record(separator_);
    record.add_line(*line);
    if (record.is_open() && is_a_comment(record.cells().front())) {
      return Cells{};
    }
    while (record.is_open() && lines_.number() - first < most_lines && (line = lines_.next())) {
      record.add_line(*line);
    }
    if (record.is_open() || record.is_torn()) {
      throw InputError(
          fmt::format("{}:{}: a quote is never closed at the end of its cell", path_, first));
    }
    return record.cells();
  }

  RuntimeParameters values_of(Cells cells) {
    cells.resize(std::max(cells.size(), heading_.size()));
    RuntimeParameters values;
    for (std::size_t k = 0; k < cells.size(); ++k) {
      if (k < heading_.size() && !heading_[k].empty()) {
        values.push_back(number_in(cells[k], heading_[k]));
      } else if (cells[k].empty()) {
        continue;
      } else if (const auto found = remarks_.find(k); found != remarks_.end()) {
        Remarks& remarks = found->second;
        ++(is_a_decimal(with_points(cells[k])) ? remarks.numbers : remarks.texts);
      } else {
        const char* const of_commas =
            separator_ == U',' ? "; with decimal commas, separate by semicolons" : "";
        fail(fmt::format("{} is in column {}, which has no heading{}", quoted_briefly(cells[k]),
                         k + 1, k == 0 ? "; save the table without its row numbers" : of_commas));
      }
    }
    return values;
  }

  Decimal number_in(const std::string& cell, const std::string& name) {
    const std::string text = with_points(cell);
    if (!is_a_decimal(text)) {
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
  Cells heading_;  // Empty over remarks.
  std::map<std::size_t, Remarks> remarks_;
  char32_t separator_ = U',';
  std::int64_t heading_line_ = 0;
  std::string with_a_comma_;  // Examples.
  std::string with_a_point_;
  bool marks_may_group_ = true;
};

}  // namespace

Starts starts_in(const std::string& path, const Scope& scope) {
  const auto file = std::make_shared<StartsFile>(path, [&scope](const std::string& name) {
    const std::string stem = stem_of(Snippet::of("", name));
    const bool is_one_name = name == stem || name.find(']') == name.size() - 1;
    return is_one_name && (scope.find(stem) != nullptr || scope.find_family(stem) != nullptr);
  });
  file->refuse_mistyped_names(scope.names());
  Starts starts{file->names()};
  Checksum checksum;
  for (; const std::optional<RuntimeParameters> values = file->next(); ++starts.count) {
    for (const Decimal& value : *values) {
      checksum.add(value.text() + ' ');
    }
  }
  starts.notes = file->notes_on_remarks();
  file->check_marks();
  if (starts.count == 0) {
    throw InputError(path + " has no row under its heading");
  }
  file->rewind();
  starts.checksum = checksum.value();
  starts.next = [file, path] {
    std::optional<RuntimeParameters> values = file->next();
    if (!values) {
      throw InputError(path + " has become shorter since the ensemble began");
    }
    return *std::move(values);
  };
  return starts;
}

}  // namespace semiex::detail
