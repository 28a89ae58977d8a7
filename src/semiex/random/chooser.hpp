#pragma once

#include <functional>
#include <initializer_list>
#include <utility>

#include "semiex/numeric/random.hpp"
#include "semiex/numeric/rational.hpp"

namespace semiex::detail {

/// The source of every random choice. Choice 0 is always the simplest, so a property-testing
/// library shrinks a case by lowering its choices.
class Chooser {
 public:
  /// `below(n)` gives a number from 0 to n − 1.
  explicit Chooser(std::function<int(int)> below) : below_(std::move(below)) {}
  explicit Chooser(std::uint32_t seed)
      : below_([random = Random(seed)](int n) mutable { return random.integer(0, n - 1); }) {}

  int below(Index n) { return below_(static_cast<int>(n)); }
  bool coin() { return below(2) == 1; }

  template <class Value>
  Value one_of(std::initializer_list<Value> values) {
    return values.begin()[below(std::ssize(values))];
  }

  /// ±1, ±1/2, ±3/2 or ±2.
  Rational coefficient() { return Rational(one_of({2, -2, 1, -1, 3, -3, 4, -4})) / 2; }

  /// A multiple of 1/16 from −1 to 1, and not zero.
  Rational coordinate() {
    const int choice = below(32);
    return Rational((choice % 2 == 0 ? 1 : -1) * (16 - choice / 2)) / 16;
  }

  Vector<Rational> point(Index size) {
    Vector<Rational> z(size);
    for (Rational& value : writable(z)) {
      value = coordinate();
    }
    return z;
  }

  /// (cos θ, sin θ), both rational and not zero.
  std::pair<Rational, Rational> angle() {
    const Rational tangent_of_half = Rational(one_of({1, -1, 3, -3, 4})) / 2;
    const Rational scale = 1 + square(tangent_of_half);
    return {(2 - scale) / scale, 2 * tangent_of_half / scale};
  }

 private:
  std::function<int(int)> below_;
};

}  // namespace semiex::detail
