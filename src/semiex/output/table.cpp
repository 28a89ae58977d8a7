#include "semiex/output/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <optional>
#include <string_view>

#include "semiex/formula/unicode.hpp"

namespace semiex::detail {
namespace {

using Escape = std::string (*)(const std::string&);

std::string join_cells(const Row& cells, Escape escape, std::string_view separator) {
  Row escaped(cells.size());
  std::ranges::transform(cells, escaped.begin(), escape);
  return fmt::format("{}", fmt::join(escaped, separator));
}

std::string prefix_each(const std::string& text, std::string_view special, char prefix) {
  std::string escaped;
  for (const char character : text) {
    escaped.append(special.find(character) == std::string_view::npos ? 0 : 1, prefix);
    escaped += character;
  }
  return escaped;
}

std::string csv_cell(const std::string& text) {
  return text.find_first_of(",\"\n\r") == std::string::npos
             ? text
             : '"' + prefix_each(text, "\"", '"') + '"';
}

std::string markdown_cell(const std::string& text) { return prefix_each(text, "\\|*<`[", '\\'); }

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

/// Of text such as -1.5e-07, and nothing of any other.
std::optional<std::string> latex_number(std::string_view text) {
  const std::size_t e = text.find('e');
  if (e == std::string_view::npos) {
    return std::nullopt;
  }
  const std::string_view mantissa = text.substr(0, e);
  const std::string_view size = mantissa.substr(mantissa.starts_with('-') ? 1 : 0);
  std::string_view exponent = text.substr(e + 1);
  const bool negative = exponent.starts_with('-');
  exponent.remove_prefix(negative || exponent.starts_with('+') ? 1 : 0);
  if (!is_digits(size.substr(0, 1)) || !is_digits(exponent) ||
      (size.size() > 1 && (size[1] != '.' || !is_digits(size.substr(2))))) {
    return std::nullopt;
  }
  exponent.remove_prefix(std::min(exponent.find_first_not_of('0'), exponent.size() - 1));
  return fmt::format(R"(\ensuremath{{{}10^{{{}{}}}}})",
                     mantissa == "1" ? "" : std::string(mantissa) + "{\\times}",
                     negative ? "-" : "", exponent);
}

}  // namespace

std::string csv_line(const Row& cells) { return join_cells(cells, csv_cell, ",") + '\n'; }

std::string latex_text(const std::string& text) {
  if (std::optional<std::string> number = latex_number(text)) {
    return *std::move(number);
  }
  static const std::map<char32_t, std::string_view> symbols{
      {U'✓', "\\surd"}, {U'✗', "\\times"}, {U'ε', "\\epsilon"}, {U'κ', "\\kappa"},
      {U'ν', "\\nu"},   {U'ω', "\\omega"}, {U'ᵀ', "{}^T"},      {U'‖', "\\|"},
      {U'<', "<"},      {U'>', ">"},       {U'|', "|"}};
  std::string escaped;
  for (const char32_t character : decode(text)) {
    if (const auto symbol = symbols.find(character); symbol != symbols.end()) {
      escaped += fmt::format("\\ensuremath{{{}}}", symbol->second);
    } else if (std::u32string_view(U"\\{}$&#^_%~[").find(character) != std::u32string_view::npos) {
      escaped += fmt::format("\\texttt{{\\symbol{{{}}}}}", static_cast<int>(character));
    } else {
      escaped += to_utf8({&character, 1});
    }
  }
  return escaped;
}

std::string Table::csv() const {
  std::string text = csv_line(heading);
  for (const Row& row : rows) {
    text += csv_line(row);
  }
  return text;
}

std::string Table::markdown() const {
  const auto line = [](const Row& row) {
    return "| " + join_cells(row, markdown_cell, " | ") + " |\n";
  };
  std::string text = line(heading) + line(Row(heading.size(), "---"));
  for (const Row& row : rows) {
    text += line(row);
  }
  return text;
}

std::string Table::latex() const {
  const auto line = [](const Row& row) { return join_cells(row, latex_text, " & ") + " \\\\\n"; };
  std::string text = "\\begin{tabular}{" + std::string(heading.size(), 'l') + "}\n\\toprule\n" +
                     line(heading) + "\\midrule\n";
  for (const Row& row : rows) {
    text += line(row);
  }
  return text + "\\bottomrule\n\\end{tabular}\n";
}

std::string Table::aligned() const {
  // One very long cell overflows its column instead of widening every row.
  constexpr std::size_t widest = 56;
  std::vector<Row> lines = rows;
  if (!heading.empty()) {
    lines.insert(lines.begin(), heading);
  }
  const auto length_of = [](const std::string& cell) {
    return std::ranges::all_of(cell, [](char c) { return c >= ' ' && c <= '~'; })
               ? cell.size()
               : decode(cell).size();
  };
  std::vector<std::size_t> widths;
  for (const Row& row : lines) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::clamp(length_of(row[i]), widths[i], widest);
    }
  }
  std::string text;
  for (const Row& row : lines) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      line += row[i] + std::string(2 + widths[i] - std::min(widths[i], length_of(row[i])), ' ');
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

}  // namespace semiex::detail
