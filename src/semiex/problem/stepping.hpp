#pragma once

#include <cstdint>

namespace semiex {

enum class Stepping : std::uint8_t {
  fixed,
  chosen,  ///< As the run goes.
  scaled,  ///< Fixed in the time of a time scale.
};

}  // namespace semiex
