#pragma once

#include <string>
#include <vector>

namespace semiex::detail {

using Row = std::vector<std::string>;

/// One line of CSV as in RFC 4180, but ending in a bare newline.
std::string csv_line(const Row& cells);

/// UTF-8 text for LaTeX in which no character is a command. A lone 1.5e-7 is typeset as a number.
std::string latex_text(const std::string& text);

/// Rows of text under a heading. In each format, a cell stays text whatever it holds.
struct Table {
  Row heading;
  std::vector<Row> rows{};

  [[nodiscard]] std::string csv() const;
  [[nodiscard]] std::string markdown() const;
  /// A tabular for the package booktabs.
  [[nodiscard]] std::string latex() const;
  /// Aligned columns for a terminal. An empty heading is left out.
  [[nodiscard]] std::string aligned() const;
};

}  // namespace semiex::detail
