#pragma once

#include <cstdint>
#include <random>
#include <sstream>
#include <string>

#include "semiex/numeric/archive.hpp"
#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

/// Seeded numbers that are the same on every platform and at every precision, which the standard
/// distributions do not promise.
class Random {
 public:
  explicit Random(std::uint32_t seed) : engine_(seed) {}

  /// From `low` to `high`, both included.
  int integer(int low, int high) {
    const std::int64_t count = std::int64_t{high} - low + 1;
    return static_cast<int>(low + static_cast<std::int64_t>(engine_()) % count);
  }

  /// From -1 to 1.
  template <Scalar T>
  T uniform() {
    constexpr int resolution = 1 << 29;
    return T(integer(-resolution, resolution)) / T(resolution);
  }

  template <Scalar T>
  Vector<T> vector(Index size) {
    Vector<T> values(size);
    for (T& value : writable(values)) {
      value = uniform<T>();
    }
    return values;
  }

  void persist(Archive& archive) {
    std::ostringstream written;
    written.imbue(std::locale::classic());
    written << engine_;
    std::string text = written.str();
    archive(text);
    std::istringstream(text) >> engine_;
  }

 private:
  std::mt19937 engine_;
};

}  // namespace semiex::detail
