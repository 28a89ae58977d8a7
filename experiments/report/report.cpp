#include "experiments/report/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace semiex::experiments {
namespace {

Table points_of(const Figure& figure) {
  Table table{{"panel", "series", "x_name", "x", "y_name", "y"}};
  for (const Panel& panel : figure.panels) {
    const auto text = [](const detail::Axis& axis, double value) {
      return axis.logarithmic ? power_text(value, 4) : fmt::format("{:.6g}", value);
    };
    for (const Series& series : panel.series) {
      for (const auto& [x, y] : series.points) {
        if (series.colour != detail::grey) {  // Grey lines only guide the eye.
          table.rows.push_back({panel.title, series.label, panel.x.label, text(panel.x, x),
                                panel.y.label, text(panel.y, y)});
        }
      }
    }
  }
  return table;
}

}  // namespace

std::string name(Verdict verdict) {
  constexpr std::array names{"confirmed", "corrected", "machine-dependent", "failed"};
  return names.at(static_cast<std::size_t>(verdict));
}

void require_figures() {
  detail::require_gnuplot({detail::ImageFormat::png, detail::ImageFormat::pdf});
}

std::string power_text(double logarithm, int digits) {
  if (!std::isfinite(logarithm)) {
    return logarithm < 0 ? "0" : "nan";
  }
  // The mantissa may round up to 10, so its own exponent is read back.
  const std::string mantissa =
      fmt::format("{:.{}e}", std::pow(10.0, logarithm - std::floor(logarithm)), digits - 1);
  const std::size_t e = mantissa.find('e');
  return fmt::format("{}e{}", mantissa.substr(0, e),
                     static_cast<int>(std::floor(logarithm)) + std::stoi(mantissa.substr(e + 1)));
}

void Report::store_table(const std::string& name, const Table& table) {
  file(name + ".csv", table.csv());
  Table printed = table;
  for (std::string& heading : printed.heading) {
    std::ranges::replace(heading, '_', ' ');
  }
  file(name + ".tex", printed.latex());
}

void Report::table(const std::string& name, const Table& table) {
  store_table(name, table);
  text(table.markdown() + fmt::format("\n[CSV]({0}.csv), [LaTeX]({0}.tex)", name));
}

void Report::figure(const std::string& name, const std::string& caption, const Figure& figure,
                    bool with_data) {
  file(name + ".png", render(figure, detail::ImageFormat::png));
  file(name + ".pdf", render(figure, detail::ImageFormat::pdf));
  if (with_data) {
    file(name + ".csv", points_of(figure).csv());
  }
  text(fmt::format("![{1}]({0}.png)\n\n{1} [PDF]({0}.pdf){2}", name, caption,
                   with_data ? ", [CSV](" + name + ".csv)" : ""));
}

std::string Report::number(const std::string& key, const std::string& value) {
  numbers_ += fmt::format("\\defresult{{{}}}{{{}}}\n", key, detail::latex_text(value));
  return value;
}

void Report::claim(Claim claim) { claims_.push_back(std::move(claim)); }

}  // namespace semiex::experiments
