#pragma once

// The values that an ensemble gives its members. They come one at a time, so that a million take no
// more memory than one. Everything here throws InputError, with the cause and its place.

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "semiex/problem/settings.hpp"

namespace semiex::detail {

struct GridAxis {
  Decimal first;
  Decimal last;
  std::int64_t count;
  bool is_logarithmic = false;
  std::vector<Decimal> list{};  ///< If the values are given one by one.

  /// From 0. With two digits more than a precision of so many shows, so that a tenth is 0.1.
  [[nodiscard]] Decimal value(std::int64_t k, int digits) const;
};

struct Starts {
  std::vector<std::string> names;
  std::int64_t count = 0;
  /// The values of each member in turn.
  std::function<RuntimeParameters()> next{};
  std::vector<GridAxis> grid{};  ///< For each name, if they are a grid.
  std::uint64_t checksum = 0;    ///< Of the values of a file.
  std::vector<std::string> notes{};
};

/// From the text of the option `vary`.
std::vector<std::pair<std::string, GridAxis>> axes_in(const Snippet& text,
                                                      const Settings& settings);

/// From the table, which must outlive them; if that is null, by the option `vary` or `starts`.
Starts starts_of(const Settings& settings, const StartTable* table);

/// From a CSV as spreadsheets save it, whose columns are headed by names of that scope.
Starts starts_in(const std::string& path, const Scope& scope);

}  // namespace semiex::detail
