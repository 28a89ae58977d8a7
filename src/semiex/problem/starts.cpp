#include "semiex/problem/starts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "semiex/numeric/checksum.hpp"

namespace semiex::detail {
namespace {

constexpr std::int64_t most_members = 1'000'000'000'000;
constexpr const char* limit_of_a_grid =
    "the count must be a whole number from 1 on, and the grid within the limit of 1e12";
constexpr const char* expected_of_vary =
    "expected NAME=FIRST:LAST:COUNT, such as x=0:1:11, with a point in decimals; or that and :log; "
    "or a list, NAME=A,B,C";

GridAxis range_of(const Snippet& text, const Snippet& values, const Settings& settings) {
  const std::vector<Snippet> range = values.split(U':');
  if (range.size() != 3 && (range.size() != 4 || range[3].keyword() != "log")) {
    text.fail(expected_of_vary);
  }
  const auto count = settings.value_of(range[2]).as<ExtendedRange>();
  if (count != floor(count) || count < 1 || count > most_members) {
    range[2].fail(limit_of_a_grid);
  }
  GridAxis axis{settings.value_of(range[0]), settings.value_of(range[1]),
                static_cast<std::int64_t>(count), range.size() == 4};
  if (axis.is_logarithmic && (axis.first.is_zero() || axis.last.is_zero() ||
                              axis.first.is_negative() != axis.last.is_negative())) {
    values.fail("the ends of a logarithmic range must have the same sign, and not be zero");
  }
  return axis;
}

Starts grid_of(const Snippet& text, const Settings& settings) {
  Starts starts{.names = {}, .count = 1};
  for (const auto& [name, axis] : axes_in(text, settings)) {
    if (axis.count > most_members / starts.count) {
      text.fail(limit_of_a_grid);
    }
    starts.names.push_back(name);
    starts.grid.push_back(axis);
    starts.count *= axis.count;
  }
  starts.next = [grid = starts.grid, digits = settings.precision().digits(),
                 values = RuntimeParameters(starts.grid.size(), 0),
                 member = std::int64_t{0}]() mutable {
    std::int64_t rest = member++;
    for (std::size_t j = grid.size(); j-- > 0; rest /= grid[j].count) {
      values[j] = grid[j].value(rest % grid[j].count, digits);
      if (rest % grid[j].count != 0) {  // The slower ones stay.
        break;
      }
    }
    return values;
  };
  return starts;
}

Starts rows_of(const StartTable& table, const Settings& settings) {
  if (table.empty() || table.front().second.empty()) {
    throw InputError("the table of starts is empty");
  }
  const auto value_of = [&settings](const std::string& name, const std::string& text,
                                    std::size_t row) -> Decimal {
    return is_a_decimal(text) ? text
                              : settings.value_of(Snippet::of(
                                    fmt::format("{} of member {}", name, row + 1), text));
  };
  Starts starts{.names = {}, .count = std::ssize(table.front().second)};
  Checksum checksum;
  for (const auto& [name, values] : table) {
    if (std::ssize(values) != starts.count) {
      throw InputError(fmt::format(
          "the starts have {} values of {}, and {} of {}; they must have as many", starts.count,
          quoted_briefly(table.front().first), values.size(), quoted_briefly(name)));
    }
    starts.names.push_back(name);
    for (std::size_t row = 0; row < values.size(); ++row) {
      checksum.add(value_of(name, values[row], row).text() + ' ');
    }
  }
  starts.checksum = checksum.value();
  starts.next = [&table, value_of, row = std::size_t{0}]() mutable {
    RuntimeParameters member;
    for (const auto& [name, values] : table) {
      member.push_back(value_of(name, values[row], row));
    }
    ++row;
    return member;
  };
  return starts;
}

Starts unchecked_starts(const Settings& settings) {
  if (const Snippet* const grid = settings.find("vary")) {
    if (settings.find("starts") != nullptr) {
      grid->fail("give vary or starts, not both");
    }
    return grid_of(*grid, settings);
  }
  const Snippet* const file = settings.find("starts");
  if (file == nullptr) {
    throw InputError("an ensemble needs --vary NAME=FIRST:LAST:COUNT, or --starts FILE.csv");
  }
  return starts_in(file->verbatim, settings.problem().scope);
}

}  // namespace

Decimal GridAxis::value(std::int64_t k, int digits) const {
  const PrecisionScope scope(digits + guard_digits);
  if (!list.empty()) {
    return with_digits(list[k].as<Mpfr>(), digits + 2);
  }
  const std::int64_t gaps = std::max<std::int64_t>(count - 1, 1);
  if (is_logarithmic) {
    return with_digits(
        Mpfr(first.as<Mpfr>() * pow(last.as<Mpfr>() / first.as<Mpfr>(), Mpfr(k) / gaps)),
        digits + 2);
  }
  // Weighted, so that the smaller end is not lost in the round-off of the larger.
  const Mpfr of_first = first.as<Mpfr>() * (gaps - k) / gaps;
  const Mpfr sum = of_first + last.as<Mpfr>() * k / gaps;
  return is_rounded_zero(Op::add, sum, of_first) ? "0" : with_digits(sum, digits + 2);
}

std::vector<std::pair<std::string, GridAxis>> axes_in(const Snippet& text,
                                                      const Settings& settings) {
  std::vector<std::pair<std::string, GridAxis>> axes;
  for (const Snippet& part : text.split()) {
    const std::vector<Snippet> sides = part.split(U'=');
    const bool is_a_range = sides.back().split(U':').size() > 1;
    // Only a list goes on after a comma.
    if (sides.size() > 2 ||
        (sides.size() == 1 && (axes.empty() || is_a_range || axes.back().second.list.empty()))) {
      part.fail(expected_of_vary);
    }
    if (sides.size() == 2) {
      axes.emplace_back(sides[0].utf8(), is_a_range ? range_of(part, sides[1], settings)
                                                    : GridAxis{settings.value_of(sides[1]), 0, 0});
    }
    if (GridAxis& axis = axes.back().second; !is_a_range) {
      axis.last = axis.list.emplace_back(settings.value_of(sides.back()));
      ++axis.count;
    }
  }
  return axes;
}

Starts starts_of(const Settings& settings, const StartTable* table) {
  Starts starts = table != nullptr ? rows_of(*table, settings) : unchecked_starts(settings);
  std::set<std::string> seen;
  for (std::string name : starts.names) {
    std::erase_if(name, [](char c) { return c == '[' || c == ']' || c == ' '; });
    if (!seen.insert(name).second) {
      throw InputError(quoted_briefly(name) + " is varied twice; remove one");
    }
  }
  return starts;
}

}  // namespace semiex::detail
