#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace semiex::detail {

struct ColumnHead {
  /// A number that is not known is an empty cell, or "nan".
  enum class Kind : std::uint8_t { number, count, truth, text };

  // NOLINTBEGIN(google-explicit-constructor): most columns are numbers, and so only a name.
  ColumnHead(std::string its_name, Kind its_kind = Kind::number)
      : name(std::move(its_name)), kind(its_kind) {}
  ColumnHead(const char* its_name) : ColumnHead(std::string(its_name)) {}
  // NOLINTEND(google-explicit-constructor)

  std::string name;
  Kind kind;
};

using Heading = std::vector<ColumnHead>;

}  // namespace semiex::detail
