#pragma once

// A long program in pieces, since a compiler's time grows faster than the length of a function. A
// chain or a sum over pairs repeats itself, and so do its pieces: each shape is compiled once, and
// reads from a table how far its values are shifted. That also keeps the code within the
// processor's cache.

#include <compare>
#include <cstdint>
#include <vector>

#include "semiex/formula/program.hpp"

namespace semiex::detail {

/// The arrays that a piece is given, in the order of its parameters.
enum class Place : std::uint8_t { time, state, outputs, registers };

/// Its operands `a` and `b` are earlier steps of the same shape.
struct ShapeStep {
  enum class Kind : std::uint8_t { operation, load, store };

  Kind kind;
  Place place = Place::registers;
  Op op = Op::add;
  std::int8_t halves = 0;
  bool paired = false;
  std::uint32_t a = 0;
  std::uint32_t b = 0;
  /// A load or a store is at this address, in doubles, plus one of the piece's shifts if it has
  /// one.
  std::int32_t address = 0;
  std::int32_t shift = -1;

  auto operator<=>(const ShapeStep&) const = default;
};

struct NativePlan {
  using Shape = std::vector<ShapeStep>;
  struct Piece {
    std::size_t shape;
    std::size_t first_shift;
  };

  /// A value takes so many doubles.
  NativePlan(const Program& program, int doubles_each);

  std::vector<Shape> shapes;
  std::vector<Piece> pieces;
  std::vector<std::int32_t> shifts;
};

}  // namespace semiex::detail
