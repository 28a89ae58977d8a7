#pragma once

#include <boost/crc.hpp>
#include <cstdint>
#include <string_view>

namespace semiex::detail {

/// ECMA's 64-bit CRC.
class Checksum {
 public:
  Checksum& add(std::string_view bytes) {
    crc_.process_bytes(bytes.data(), bytes.size());
    return *this;
  }
  [[nodiscard]] std::uint64_t value() const { return crc_.checksum(); }

 private:
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~std::uint64_t{0}, ~std::uint64_t{0}, true, true> crc_;
};

}  // namespace semiex::detail
